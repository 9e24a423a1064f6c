package civic

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Delivery is the private part of a [Subscription]. One that was decrypted
// keeps the members it has no field for.
type Delivery struct {
	// Endpoint is where to deliver, such as a webhook or an email address. It
	// is the subscriber's free text: vet it before you dial it or show it as a link.
	Endpoint    string
	Preferences json.RawMessage // any JSON; the spec gives it no shape

	rest string
}

var rawJSON = wire.Plain[json.RawMessage]("must be JSON", nil)

func (d *Delivery) table(j *wire.JSON) {
	j.Rest(&d.rest)
	wire.OptionalMember(j, "endpoint", &d.Endpoint, wire.JSONText)
	wire.OptionalMember(j, "preferences", &d.Preferences, rawJSON)
}

// Encrypt returns the subscription with d as its Payload, which only the
// cipher's key and peer can read. The event does not say who peer is: pass the
// key of the relay that is to deliver, or your own.
func (s Subscription) Encrypt(ctx context.Context, cipher nostr.Cipher, peer string, d Delivery) (Subscription, error) {
	if err := model.CheckCipher(cipher, "peer", peer); err != nil {
		return Subscription{}, err
	}
	text, err := wire.BuildJSON(d, (*Delivery).table)
	if err != nil {
		return Subscription{}, err
	}
	if s.Payload, err = cipher.Encrypt(ctx, text, peer); err != nil {
		return Subscription{}, fmt.Errorf("encrypting the delivery settings: %w", err)
	}
	return s, nil
}

// Decrypt opens the delivery settings. The subscriber passes the peer that they
// encrypted for, and that peer passes the subscription's Author. With no Payload
// it fails with moot.ErrNotFound. Verify the event first.
func (s Subscription) Decrypt(ctx context.Context, cipher nostr.Cipher, peer string) (Delivery, error) {
	if err := model.CheckCipher(cipher, "peer", peer); err != nil {
		return Delivery{}, err
	}
	if s.Payload == "" {
		return Delivery{}, fmt.Errorf("%w: the subscription has no delivery settings", moot.ErrNotFound)
	}
	text, err := model.Decrypt(ctx, cipher, s.Payload, peer)
	if err != nil {
		return Delivery{}, fmt.Errorf("decrypting the delivery settings: %w", err)
	}
	return wire.ParseJSON("delivery", text, (*Delivery).table)
}
