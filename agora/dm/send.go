package dm

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// deliveriesAtOnce keeps one recipient's slow relay from using up everyone's time.
const deliveriesAtOnce = 8

// A Client is what [Send] needs of a *relays.Client. That dials a recipient's relays
// only if it was made with relays.WithDiscovery.
type Client interface {
	moot.Source
	// Deliver publishes ev to those relays and no others, and fails if none accepts
	// it. It is called concurrently.
	Deliver(ctx context.Context, ev *nostr.Event, urls []string) error
}

// Sent is a message, and what became of it.
type Sent struct {
	Outgoing              // to deliver an envelope again without making a second message
	Deliveries []Delivery // one for each recipient and one for the sender, in the order of the envelopes
}

// A Delivery is what became of one person's copy.
type Delivery struct {
	Recipient string
	Relays    []string // the inbox relays that they list
	// Err is nil if one of those accepted the wrap. It is [ErrNoInbox] if they list
	// none, and moot.ErrIncomplete instead if a list may exist but could not be fetched.
	Err error
	// LegacyErr is Err for the NIP-04 copy, if they have one.
	LegacyErr error
}

// Send composes a message, looks up the inbox relays of each recipient and of the
// sender, and delivers each envelope only there. The client's own relays learn whose
// lists were looked up.
//
// If the result is nil, nothing was sent. Otherwise the error joins those of all the
// deliveries, the sender's own too, and one failure does not stop the others: read
// [Sent.Deliveries] before sending again. It is also moot.ErrIncomplete if a list
// that was used may not be the newest.
func Send(ctx context.Context, client Client, sender nostr.Keyer, m moot.Model, protocol Protocol, opts ...moot.Option) (*Sent, error) {
	if wire.IsNil(client) {
		return nil, errors.New("cannot send: the client is nil")
	}
	out, err := Compose(ctx, sender, m, protocol, opts...)
	if err != nil {
		return nil, err
	}
	members := membersOf(out.Rumor)
	routes, errLoad := LoadRoutes(ctx, client, members, opts...)
	if routes == nil {
		return nil, errLoad
	}

	sent := &Sent{Outgoing: *out, Deliveries: make([]Delivery, len(members))}
	byRecipient := map[string]*Delivery{}
	for i, key := range members {
		d := &sent.Deliveries[i]
		d.Recipient, byRecipient[key] = key, d
		d.Relays, _ = routes.To(key) // whether none means no inbox depends on the load
	}
	page.Each(out.Envelopes, deliveriesAtOnce, func(e Envelope) {
		d, err := byRecipient[e.Recipient], ErrNoInbox
		if d.Relays != nil {
			err = client.Deliver(ctx, e.Event, d.Relays)
		} else if errLoad != nil {
			err = fmt.Errorf("looking for inbox relays: %w", errLoad)
		}
		if e.Event.Kind == KindLegacyMessage {
			d.LegacyErr = err
		} else {
			d.Err = err
		}
	})
	return sent, errors.Join(append(sent.failures(), errLoad)...)
}

func (s *Sent) failures() (errs []error) {
	for _, d := range s.Deliveries {
		whom := d.Recipient
		if whom == s.Rumor.PubKey {
			whom = "the sender"
		}
		if d.Err != nil {
			errs = append(errs, fmt.Errorf("to %s: %w", whom, d.Err))
		}
		if d.LegacyErr != nil {
			errs = append(errs, fmt.Errorf("NIP-04 copy to %s: %w", whom, d.LegacyErr))
		}
	}
	return errs
}
