// Package manual tests that the README, the pages under docs and the godoc
// examples keep in step with the code.
package manual
