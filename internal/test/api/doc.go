// Package api tests that the exported API still has everything in api.txt, at
// the root of the module.
package api
