package moot

import (
	"encoding/hex"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/crypto/batch"
	"github.com/nostrmoot/moot/internal/wire"
)

// Verify checks an event's size, shape, id and signature, in that order. The
// error is [ErrTooLarge], [ErrInvalid], [ErrBadID] or [ErrBadSignature].
func Verify(ev *nostr.Event) error {
	var item batch.Item
	if err := checkID(ev, &item); err != nil {
		return err
	}
	if !item.IsValid() {
		return ErrBadSignature
	}
	return nil
}

// VerifyAll gives what [Verify] would for each event, several times faster: it
// checks the signatures as one batch, on every core.
func VerifyAll(events []*nostr.Event) []error {
	errs, items := make([]error, len(events)), make([]batch.Item, len(events))
	batch.Parallel(len(events), 64, func(i int) { errs[i] = checkID(events[i], &items[i]) })

	// Copies of an event, as several relays send them, are checked once.
	slots, index, distinct := make([]int, len(events)), make(map[[2]string]int, len(events)), items[:0]
	for i, ev := range events {
		if errs[i] != nil {
			continue
		}
		slot, known := index[[2]string{ev.ID, ev.Sig}]
		if !known {
			slot = len(distinct)
			index[[2]string{ev.ID, ev.Sig}], distinct = slot, append(distinct, items[i])
		}
		slots[i] = slot
	}
	holds := batch.Verify(distinct)
	for i := range events {
		if errs[i] == nil && !holds[slots[i]] {
			errs[i] = ErrBadSignature
		}
	}
	return errs
}

// checkID does all but the curve arithmetic, and fills in what that needs.
func checkID(ev *nostr.Event, item *batch.Item) error {
	if err := wire.CheckShape(ev); err != nil {
		return err
	}
	if !ev.CheckID() {
		return ErrBadID
	}
	if !wire.IsHex(ev.Sig, 128) {
		return fmt.Errorf("%w: it must be 128 lower-case hex digits", ErrBadSignature)
	}
	// All three are known by now to be hex of the right length.
	_, _ = hex.Decode(item.Key[:], []byte(ev.PubKey))
	_, _ = hex.Decode(item.Message[:], []byte(ev.ID))
	_, _ = hex.Decode(item.Sig[:], []byte(ev.Sig))
	return nil
}
