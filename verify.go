package moot

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Verify checks an event's size, shape, id and signature, in that order. The
// error is [ErrTooLarge], [ErrInvalid], [ErrBadID] or [ErrBadSignature].
func Verify(ev *nostr.Event) error {
	if err := wire.CheckShape(ev); err != nil {
		return err
	}
	if !ev.CheckID() {
		return ErrBadID
	}
	if !wire.IsHex(ev.Sig, 128) {
		return fmt.Errorf("%w: it must be 128 lower-case hex digits", ErrBadSignature)
	}
	if ok, _ := ev.CheckSignature(); !ok {
		return ErrBadSignature
	}
	return nil
}

// VerifyAll gives what [Verify] would for each event, using every core.
func VerifyAll(events []*nostr.Event) []error {
	errs := make([]error, len(events))
	workers := min(runtime.GOMAXPROCS(0), len(events))
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			for i := w; i < len(events); i += workers {
				errs[i] = Verify(events[i])
			}
		})
	}
	wg.Wait()
	return errs
}
