package dm

import (
	"context"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// maxCopyGap is the most seconds between a wrapped message and its NIP-04 copy.
const maxCopyGap = 60

// An opener decrypts an inbox. It turns a NIP-04 message into a rumor too, with
// the id of its event and the plain text as content.
type opener struct {
	cipher      *model.Reader
	reader      string
	input       *input.Events
	opts        []moot.Option
	outerEvents map[*nostr.Event]*nostr.Event // by rumor, the event that it came in
	copies      map[string]copies             // by the id of a wrapped rumor
	expired     map[string]bool               // the ids of rumors whose seals have expired
}

// rumors returns the rumors to show: not repeated, retracted, expired, or outside the
// time from moot.Since to now. Retractions apply whatever their dates.
func (o *opener) rumors(ctx context.Context) []*nostr.Event {
	wrapped := o.openWraps(ctx)
	// Pair the copies first, or a hidden message would return as its NIP-04 copy.
	all := o.withoutHidden(slices.Concat(wrapped, o.withoutLegacyCopies(o.openLegacy(ctx), wrapped)))
	kept, dropped := moot.Current(all, moot.AssumeVerified(), moot.At(o.input.Now()))
	for _, r := range dropped {
		o.reject(r.Event, r.Reason, nil)
	}
	// A NIP-04 copy shares its message's fate.
	isKept := map[string]bool{}
	for _, rumor := range kept {
		isKept[rumor.ID] = true
	}
	for id, c := range o.copies {
		if c.legacy != nil && isKept[id] {
			o.input.Reject(c.legacy, moot.ReasonDuplicate, nil)
		} else if c.legacy != nil {
			o.input.Reject(c.legacy, moot.ReasonDeleted, nil)
		}
	}
	return slices.DeleteFunc(kept, func(rumor *nostr.Event) bool {
		switch {
		case rumor.Kind == moot.KindDeletion: // it has had its effect
		case o.input.IsFuture(rumor):
			o.reject(rumor, moot.ReasonFuture, nil)
		case rumor.CreatedAt < o.input.Options().Since:
			o.reject(rumor, moot.ReasonStale, nil)
		default:
			return false
		}
		return true
	})
}

func (o *opener) reject(rumor *nostr.Event, reason moot.Reason, err error) {
	o.input.Reject(o.outerEvents[rumor], reason, err)
}

func (o *opener) isLegacy(rumor *nostr.Event) bool {
	return o.outerEvents[rumor].Kind == KindLegacyMessage
}

func (o *opener) copiesOf(rumor *nostr.Event) copies {
	if o.isLegacy(rumor) {
		return copies{legacy: o.outerEvents[rumor]}
	}
	return o.copies[rumor.ID]
}

func (o *opener) openWraps(ctx context.Context) (rumors []*nostr.Event) {
	var wraps, seals []*nostr.Event
	for _, wrap := range o.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf((ev.Kind == KindWrap || ev.Kind == KindEphemeralWrap) && wire.Has(ev.Tags, "p", o.reader))
	}) {
		if ctx.Err() != nil {
			return nil
		}
		if seal, err := openWrap(ctx, o.cipher, wrap); err != nil {
			o.input.Reject(wrap, moot.ReasonUnreadable, err)
		} else {
			wraps = append(wraps, wrap)
			seals = append(seals, seal)
		}
	}
	for i, verifyErr := range moot.VerifyAll(seals) {
		if ctx.Err() != nil {
			return nil
		}
		if rumor, err := openSeal(ctx, o.cipher, seals[i], verifyErr); err != nil {
			o.input.Reject(wraps[i], moot.ReasonUnreadable, err)
		} else {
			rumors = append(rumors, rumor)
			o.outerEvents[rumor] = wraps[i]
			o.copies[rumor.ID] = copies{wraps: append(o.copies[rumor.ID].wraps, wraps[i])}
			if o.hasExpired(seals[i]) {
				o.expired[rumor.ID] = true
			}
		}
	}
	return rumors
}

func (o *opener) openLegacy(ctx context.Context) (rumors []*nostr.Event) {
	selected := o.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindLegacyMessage && (ev.PubKey == o.reader || wire.Value(ev.Tags, "p") == o.reader))
	})
	cipher, capable := o.cipher.Cipher.(moot.LegacyCipher)
	for ev, m := range input.Each(o.input, selected, ParseLegacyMessage) {
		if ctx.Err() != nil {
			return nil
		}
		text, err := "", ErrNoLegacyCipher
		if capable {
			text, err = o.cipher.DecryptLegacy(ctx, cipher, m.Payload, others([]string{m.Author, m.Recipient}, o.reader)[0])
		}
		if err != nil {
			o.input.Reject(ev, moot.ReasonUnreadable, err)
			continue
		}
		rumor := &nostr.Event{ID: ev.ID, PubKey: ev.PubKey, CreatedAt: ev.CreatedAt, Kind: ev.Kind, Content: text, Tags: nostr.Tags{{"p", m.Recipient}, {"e", m.ReplyTo}}}
		rumors = append(rumors, rumor)
		o.outerEvents[rumor] = ev
	}
	return rumors
}

// withoutLegacyCopies drops each NIP-04 message that repeats a wrapped message. Only
// author, members, text and time link the two, so each is paired once.
func (o *opener) withoutLegacyCopies(legacy, wrapped []*nostr.Event) []*nostr.Event {
	key := func(rumor *nostr.Event) [3]string {
		return [3]string{rumor.PubKey, strings.Join(membersOf(rumor), ""), rumor.Content}
	}
	unpaired := map[[3]string][]*nostr.Event{}
	wrapped = slices.SortedFunc(slices.Values(wrapped), wire.NewestFirst)
	for _, rumor := range slices.CompactFunc(wrapped, func(a, b *nostr.Event) bool { return a.ID == b.ID }) {
		if rumor.Kind == KindMessage {
			k := key(rumor)
			unpaired[k] = append(unpaired[k], rumor)
		}
	}
	// Both lists are newest first.
	return slices.DeleteFunc(legacy, func(rumor *nostr.Event) bool {
		k := key(rumor)
		for len(unpaired[k]) > 0 && unpaired[k][0].CreatedAt-rumor.CreatedAt > maxCopyGap {
			unpaired[k] = unpaired[k][1:]
		}
		if len(unpaired[k]) == 0 || rumor.CreatedAt-unpaired[k][0].CreatedAt > maxCopyGap {
			return false
		}
		id := unpaired[k][0].ID
		unpaired[k] = unpaired[k][1:]
		o.copies[id] = copies{o.copies[id].wraps, o.outerEvents[rumor]}
		return true
	})
}
