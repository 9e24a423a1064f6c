package mootest

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

var bubbles sync.Map

// Bubble runs a test under synctest, with the clock at 30 days after [Epoch] so
// that fixtures are in the past. Inside it, t.Run and t.Parallel are not allowed.
func Bubble(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		bubbles.Store(t, true)
		t.Cleanup(func() { bubbles.Delete(t) })
		time.Sleep(time.Until(Epoch.Time().Add(30 * 24 * time.Hour)))
		test(t)
	})
}

// InBubble reports whether tb is from [Bubble]. A fixture must then open no
// socket, since the clock stands still while a goroutine waits on one.
func InBubble(tb testing.TB) bool {
	_, ok := bubbles.Load(tb)
	return ok
}
