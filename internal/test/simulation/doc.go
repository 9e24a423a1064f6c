// Package simulation runs live views, a subscription and a bot through seeded
// days of faults, on a fake clock, and checks what docs/live.md promises.
//
//	go test ./internal/test/simulation -seeds 2000
//	go test ./internal/test/simulation -seeds 1 -from 17
//
// A seed fixes what happens and when. It does not fix the order of goroutines, so
// a failure that rests on a race may need -count to come again.
package simulation
