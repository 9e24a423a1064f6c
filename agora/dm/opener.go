package dm

import (
	"context"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
)

// twinSeconds is how far apart the two copies of a message sent by both protocols may be dated.
const twinSeconds = 60

// An opener decrypts an inbox. It turns a NIP-04 message into a rumor too, with
// the id of its event and the plain text as content.
type opener struct {
	cipher   nostr.Cipher
	reader   string
	pile     *pile.Pile
	opts     []moot.Option
	carriers map[*nostr.Event]*nostr.Event // by rumor, the event that it came in
}

// rumors returns those that stand, after repeats, retractions and expiry.
func (o *opener) rumors(ctx context.Context) []*nostr.Event {
	wrapped := o.openWraps(ctx)
	all := slices.Concat(wrapped, o.withoutTwins(o.openLegacy(ctx), wrapped))
	kept, dropped := moot.Current(all, moot.AssumeVerified(), moot.At(o.pile.Now()))
	for _, r := range dropped {
		o.reject(r.Event, r.Reason, nil)
	}
	return kept
}

func (o *opener) reject(rumor *nostr.Event, reason moot.Reason, err error) {
	o.pile.Reject(o.carriers[rumor], reason, err)
}

func (o *opener) isLegacy(rumor *nostr.Event) bool {
	return o.carriers[rumor].Kind == KindLegacyMessage
}

func (o *opener) openWraps(ctx context.Context) (rumors []*nostr.Event) {
	discarded := o.discarded()
	var wraps, seals []*nostr.Event
	for _, wrap := range o.pile.Take(func(ev *nostr.Event) moot.Reason {
		return pile.WantIf((ev.Kind == KindWrap || ev.Kind == KindEphemeralWrap) && wire.Has(ev.Tags, "p", o.reader))
	}) {
		if ctx.Err() != nil {
			return nil
		}
		if discarded[wrap.ID] {
			o.pile.Reject(wrap, moot.ReasonDeleted, nil)
		} else if seal, err := openWrap(ctx, o.cipher, wrap); err != nil {
			o.pile.Reject(wrap, moot.ReasonUnreadable, err)
		} else {
			wraps, seals = append(wraps, wrap), append(seals, seal)
		}
	}
	for i, verdict := range moot.VerifyAll(seals) {
		if ctx.Err() != nil {
			return nil
		}
		if rumor, err := openSeal(ctx, o.cipher, seals[i], verdict); err != nil {
			o.pile.Reject(wraps[i], moot.ReasonUnreadable, err)
		} else {
			rumors, o.carriers[rumor] = append(rumors, rumor), wraps[i]
		}
	}
	return rumors
}

// discarded returns the ids that the reader has deleted: NIP-59 lets a wrap's
// recipient do that, since its author's key is gone.
func (o *opener) discarded() map[string]bool {
	requests, _ := moot.Current(slices.DeleteFunc(slices.Clone(o.pile.Claims()), func(ev *nostr.Event) bool {
		return ev.Kind != moot.KindDeletion || ev.PubKey != o.reader
	}), o.opts...)
	ids := map[string]bool{}
	for _, request := range requests {
		for tag := range request.Tags.FindAll("e") {
			ids[tag[1]] = true
		}
	}
	return ids
}

func (o *opener) openLegacy(ctx context.Context) (rumors []*nostr.Event) {
	taken := o.pile.Take(func(ev *nostr.Event) moot.Reason {
		return pile.WantIf(ev.Kind == KindLegacyMessage && (ev.PubKey == o.reader || wire.Value(ev.Tags, "p") == o.reader))
	})
	cipher, capable := o.cipher.(moot.LegacyCipher)
	for ev, m := range pile.Each(o.pile, taken, ParseLegacyMessage) {
		if ctx.Err() != nil {
			return nil
		}
		text, err := "", ErrNoLegacyCipher
		if capable {
			text, err = cipher.DecryptNIP04(ctx, m.Payload, others([]string{m.Author, m.Recipient}, o.reader)[0])
		}
		if err != nil {
			o.pile.Reject(ev, moot.ReasonUnreadable, err)
			continue
		}
		rumor := &nostr.Event{ID: ev.ID, PubKey: ev.PubKey, CreatedAt: ev.CreatedAt, Kind: ev.Kind, Content: text, Tags: nostr.Tags{{"p", m.Recipient}, {"e", m.ReplyTo}}}
		rumors, o.carriers[rumor] = append(rumors, rumor), ev
	}
	return rumors
}

// withoutTwins drops each NIP-04 message that repeats a wrapped one. Nothing
// links the two but author, room, text and time, so each is paired only once.
func (o *opener) withoutTwins(legacy, wrapped []*nostr.Event) []*nostr.Event {
	if len(legacy) == 0 {
		return nil
	}
	key := func(rumor *nostr.Event) [3]string {
		return [3]string{rumor.PubKey, strings.Join(room(rumor), ""), rumor.Content}
	}
	times := map[[3]string][]nostr.Timestamp{}
	wrapped = slices.SortedFunc(slices.Values(wrapped), wire.NewestFirst)
	for _, rumor := range slices.CompactFunc(wrapped, func(a, b *nostr.Event) bool { return a.ID == b.ID }) {
		if rumor.Kind == KindMessage {
			k := key(rumor)
			times[k] = append(times[k], rumor.CreatedAt)
		}
	}
	// Both lists are newest first.
	return slices.DeleteFunc(legacy, func(rumor *nostr.Event) bool {
		k := key(rumor)
		for len(times[k]) > 0 && times[k][0]-rumor.CreatedAt > twinSeconds {
			times[k] = times[k][1:]
		}
		if len(times[k]) == 0 || rumor.CreatedAt-times[k][0] > twinSeconds {
			return false
		}
		times[k] = times[k][1:]
		o.reject(rumor, moot.ReasonDuplicate, nil)
		return true
	})
}
