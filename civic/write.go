package civic

import (
	"errors"
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// MaxClockSkew is the largest difference from the relay's clock that [CheckWrite]
// allows. It is also how far in the future a valid [Attestation] may be dated.
const MaxClockSkew = 300 * time.Second

// CheckWrite is the check that a relay makes of each civic event it is sent:
// [Validate], and a date within [MaxClockSkew] of now. It is not for stored
// events, which are all old, and does not ask who is attested.
//
// An event of any other kind is not examined, and gives moot.ErrWrongKind. The
// text of every other error starts with "invalid:", ready for an OK message.
func CheckWrite(ev *nostr.Event, now time.Time) error {
	if ev != nil && parsers[ev.Kind] == nil {
		return fmt.Errorf("%w: %d is not a civic kind", moot.ErrWrongKind, ev.Kind)
	}
	err := Validate(ev)
	if ev != nil {
		err = model.Join(err, checkDate(ev.CreatedAt, now))
	}
	if err != nil && !errors.Is(err, moot.ErrInvalid) {
		return fmt.Errorf("invalid: %w", err)
	}
	return err
}

func checkDate(at nostr.Timestamp, now time.Time) error {
	if int64(at) >= now.Add(-MaxClockSkew).Unix() && int64(at) <= now.Add(MaxClockSkew).Unix() {
		return nil
	}
	return wire.Invalid("created_at", wire.FormatInt64(int64(at)),
		fmt.Sprintf("must be within %.0f seconds of the relay's clock, which reads %d", MaxClockSkew.Seconds(), now.Unix()))
}
