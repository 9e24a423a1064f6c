package mootest

import (
	"testing"
	"testing/synctest"
	"time"
)

// Bubble runs a test under synctest, with the clock at 30 days after [Epoch] so
// that fixtures are in the past. Inside it, t.Run and t.Parallel are not allowed.
func Bubble(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(Epoch.Time().Add(30 * 24 * time.Hour)))
		test(t)
	})
}
