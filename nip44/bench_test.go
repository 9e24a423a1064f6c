package nip44_test

import (
	"fmt"
	"strings"
	"testing"

	peer "github.com/nbd-wtf/go-nostr/nip44"

	"github.com/nostrmoot/moot/internal/test/mootest"
)

func BenchmarkAgainstGoNostr(b *testing.B) {
	theirs := key.Bytes()
	for _, size := range []int{100, 60_000} {
		text := strings.Repeat("x", size)
		payload := mootest.Must(key.Encrypt(text))
		run := func(name string, ours, peers func() (string, error)) {
			b.Run(fmt.Sprintf("%s/%d", name, size), func(b *testing.B) {
				mootest.Cores(b, 1)
				const times = 200
				repeat := func(work func() (string, error)) func() {
					return func() {
						for range times {
							mootest.Must(work())
						}
					}
				}
				costs := mootest.Race(b, repeat(ours), repeat(peers))
				b.ReportMetric(float64(costs[0].Time)/float64(costs[1].Time), "x-time")
				b.ReportMetric(costs[0].Allocs/times, "allocs")
				b.ReportMetric(costs[1].Allocs/times, "their-allocs")
			})
		}
		run("encrypt", func() (string, error) { return key.Encrypt(text) }, func() (string, error) { return peer.Encrypt(text, theirs) })
		run("decrypt", func() (string, error) { return key.Decrypt(payload) }, func() (string, error) { return peer.Decrypt(payload, theirs) })
	}
}
