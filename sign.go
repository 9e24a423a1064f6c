package moot

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

const (
	kindFileMessage = 15
	lastSecond      = 253402300799 // of the year 9999
)

// Sign builds m and has signer sign it: a [Key], a bunker, a browser extension.
//
// The event is dated now, or as [At] says. An edit is dated after the version
// it was parsed from, so that it replaces it even within one second; see
// also [After]. Only its author's edit replaces an event: anyone else's is a new
// one. [Edit] refuses that. An edit drops the old version's proof of work.
//
// A signer may date the event later, by the time that it took and [MaxClockSkew], as
// some bunkers do. Any other change is an error.
func Sign(ctx context.Context, signer nostr.Signer, m Model, opts ...Option) (*nostr.Event, error) {
	return sign(ctx, signer, m, "", opts)
}

// sign refuses any signer but only, if that is set.
func sign(ctx context.Context, signer nostr.Signer, m Model, only string, opts []Option) (*nostr.Event, error) {
	if wire.IsNil(signer) || wire.IsNil(m) {
		return nil, errors.New("cannot sign: the signer or the model is nil")
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	author, err := signer.GetPublicKey(ctx)
	if err != nil {
		return nil, fmt.Errorf("asking the signer for its key: %w", err)
	}
	if only != "" && author != only {
		return nil, fmt.Errorf("%w: it is by %s, and the signer is %s", ErrNotAuthor, wire.Quote(only), wire.Quote(author))
	}
	set := option.Apply(opts)
	at, err := dateOf(m, set)
	if err != nil {
		return nil, err
	}
	ev, err := m.Build(author, at)
	if err != nil {
		return nil, err
	}
	if wire.IsRumor(m) || ev.Kind == nostr.KindDirectMessage || ev.Kind == kindFileMessage {
		return nil, wire.Invalid("sig", "", "must never be put on a private message, or it could be published; see dm.Compose")
	}
	if source := sourceOf(m); source != nil { // a proof of work (NIP-13) is for one id
		spent := wire.First(source.Tags, "nonce")
		ev.Tags = slices.DeleteFunc(ev.Tags, func(tag nostr.Tag) bool { return spent != nil && slices.Equal(tag, spent) })
	}
	if set.Unsigned {
		return ev, nil
	}
	if key, ok := signer.(Key); ok {
		err = key.SignEvent(ctx, ev)
	} else {
		err = signRemotely(ctx, signer, ev)
	}
	if err != nil {
		return nil, err
	}
	return ev, nil
}

func dateOf(m Model, set option.Set) (nostr.Timestamp, error) {
	at, before := set.Now(), set.After
	if at > lastSecond {
		return 0, wire.Invalid("created_at", wire.FormatInt64(int64(at)), "must be Unix seconds, not milliseconds")
	}
	if edit, ok := m.(interface{ follows() nostr.Timestamp }); ok {
		before = max(before, edit.follows())
	}
	switch {
	case before == math.MaxInt64:
		return 0, wire.Invalid("created_at", wire.FormatInt64(int64(before)), "leaves no later time for an edit")
	case before > 0:
		return max(at, before+1), nil
	}
	return at, nil
}

// signRemotely checks the work of a signer that is not ours.
func signRemotely(ctx context.Context, signer nostr.Signer, ev *nostr.Event) error {
	id, at, began := ev.GetID(), ev.CreatedAt, time.Now()
	if err := signer.SignEvent(ctx, ev); err != nil {
		return fmt.Errorf("signing: %w", err)
	}
	if err := Verify(ev); err != nil {
		return fmt.Errorf("the signer's answer: %w", err)
	}
	asked := *ev
	asked.CreatedAt = at
	switch {
	case ev.ID == id:
	case asked.GetID() != id:
		return errors.New("the signer changed the event or signed with another key")
	case ev.CreatedAt < at || ev.CreatedAt-at > nostr.Timestamp((time.Since(began)+MaxClockSkew).Seconds()):
		return fmt.Errorf("the signer changed the event's date from %d to %d", at, ev.CreatedAt)
	case wire.Has(ev.Tags, "nonce"):
		return errors.New("the signer changed the event's date, which undoes its proof of work")
	}
	return nil
}
