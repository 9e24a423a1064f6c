package dm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// twoDays is how far a seal and a wrap may be backdated, in seconds.
const twoDays = 2 * 24 * 60 * 60

// ErrNoLegacyCipher means that the cipher is not a moot.LegacyCipher, so it cannot do NIP-04.
var ErrNoLegacyCipher = errors.New("the cipher cannot do NIP-04")

// A Protocol is the choice of how to send.
type Protocol string

// The choices.
const (
	// ProtocolNIP17 sends only wraps. The zero value does the same.
	ProtocolNIP17 Protocol = "nip17"
	// ProtocolBoth adds a NIP-04 copy for old apps, which shows everyone who
	// wrote to whom. Only text to a single recipient gets one.
	ProtocolBoth Protocol = "both"
)

// Outgoing is a message ready to publish.
type Outgoing struct {
	Rumor     *nostr.Event // never to be published; replies name its id
	Envelopes []Envelope
}

// An Envelope is an event to publish to one person's relays.
type Envelope struct {
	Recipient string
	Event     *nostr.Event
}

// Compose wraps a [Message], a [File], a [Reaction] or a retraction once for each
// recipient, and once for the sender, who would otherwise have no history. An
// "expiration" tag in the model's Extra goes on every layer.
//
// The same text to the same people in one second is one message. To send it twice,
// pass moot.After with the first rumor.
func Compose(ctx context.Context, sender nostr.Keyer, m moot.Model, protocol Protocol, opts ...moot.Option) (*Outgoing, error) {
	if wire.IsNil(sender) || wire.IsNil(m) {
		return nil, errors.New("cannot compose: the sender or the message is nil")
	}
	if protocol != "" && protocol != ProtocolNIP17 && protocol != ProtocolBoth {
		return nil, wire.Invalid("protocol", string(protocol), "must be one of nip17, both")
	}
	author, err := sender.GetPublicKey(ctx)
	if err != nil {
		return nil, fmt.Errorf("asking the signer for its key: %w", err)
	}
	rumor, err := m.Build(author, dateOf(m, option.Apply(opts)))
	if err != nil {
		return nil, err
	}
	if !wire.Has(rumor.Tags, "p") {
		return nil, wire.Invalid("p", "", "is required")
	}
	rumor.ID = rumor.GetID()

	out, members := &Outgoing{Rumor: rumor}, membersOf(rumor)
	for _, recipient := range members {
		wrap, err := wrapFor(ctx, sender, rumor, recipient)
		if err != nil {
			return nil, fmt.Errorf("wrapping for %s: %w", recipient, err)
		}
		out.Envelopes = append(out.Envelopes, Envelope{recipient, wrap})
	}
	if protocol == ProtocolBoth && rumor.Kind == KindMessage && len(members) <= 2 {
		recipient := others(members, author)[0]
		legacy, err := legacyCopy(ctx, sender, rumor, recipient)
		if err != nil {
			return nil, fmt.Errorf("NIP-04 copy: %w", err)
		}
		out.Envelopes = append(out.Envelopes, Envelope{recipient, legacy})
	}
	return out, nil
}

// dateOf dates a retraction no earlier than its message, whatever the clock says, so
// that a load of a window that has the one also has the other.
func dateOf(m moot.Model, set option.Set) nostr.Timestamp {
	at := set.Now()
	if set.After > 0 {
		at = max(at, set.After+1)
	}
	if retraction, ok := m.(moot.Deletion); ok {
		at = max(at, retraction.CreatedAt)
	}
	return at
}

func wrapFor(ctx context.Context, sender nostr.Keyer, rumor *nostr.Event, recipient string) (*nostr.Event, error) {
	payload, err := sender.Encrypt(ctx, rumor.String(), recipient)
	if err != nil {
		return nil, err
	}
	seal, err := moot.Sign(ctx, sender, Seal{Meta: expiryOf(rumor), Payload: payload}, backdated(rumor.CreatedAt))
	if err != nil {
		return nil, err
	}
	throwaway := moot.GenerateKey()
	if payload, err = throwaway.Encrypt(ctx, seal.String(), recipient); err != nil {
		return nil, err
	}
	return moot.Sign(ctx, throwaway, Wrap{Meta: expiryOf(rumor), Recipient: recipient, Payload: payload}, backdated(rumor.CreatedAt))
}

// legacyCopy leaves out the subject and what the message answers, which would be public.
func legacyCopy(ctx context.Context, sender nostr.Keyer, rumor *nostr.Event, recipient string) (*nostr.Event, error) {
	cipher, ok := sender.(moot.LegacyCipher)
	if !ok {
		return nil, ErrNoLegacyCipher
	}
	payload, err := cipher.EncryptNIP04(ctx, rumor.Content, recipient)
	if err != nil {
		return nil, err
	}
	return moot.Sign(ctx, sender, LegacyMessage{Meta: expiryOf(rumor), Recipient: recipient, Payload: payload}, moot.At(rumor.CreatedAt))
}

func expiryOf(rumor *nostr.Event) moot.Meta {
	if tag := wire.First(rumor.Tags, "expiration"); tag != nil {
		return moot.Meta{Extra: nostr.Tags{tag}}
	}
	return moot.Meta{}
}

func backdated(at nostr.Timestamp) moot.Option {
	back, _ := rand.Int(rand.Reader, big.NewInt(twoDays+1)) // the system's reader does not fail
	return moot.At(max(0, int64(at)-back.Int64()))
}

// others returns the members except self, or only self if there are no others.
func others(members []string, self string) []string {
	if rest := slices.DeleteFunc(slices.Clone(members), func(key string) bool { return key == self }); len(rest) > 0 {
		return rest
	}
	return []string{self}
}
