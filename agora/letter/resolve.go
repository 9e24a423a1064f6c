package letter

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Mailbox is a user's letters, unopened and newest first. A letter to oneself is in both lists.
type Mailbox struct {
	Received []Letter
	Sent     []Letter

	pile *pile.Pile
}

// Ignored returns the events that did not count, and why.
func (m *Mailbox) Ignored() []moot.Rejection { return m.pile.Ignored() }

// Resolve lists the letters to and from the reader that their senders have not deleted.
func Resolve(reader string, events []*nostr.Event, opts ...moot.Option) (*Mailbox, error) {
	if err := model.CheckKeys("reader", reader); err != nil {
		return nil, err
	}
	m := &Mailbox{pile: pile.New(events, opts)}
	taken := m.pile.Take(func(ev *nostr.Event) moot.Reason {
		return pile.WantIf(ev.Kind == KindLetter && (ev.PubKey == reader || wire.Value(ev.Tags, "p") == reader))
	})
	for _, l := range pile.Each(m.pile, taken, ParseLetter) {
		if l.Recipient == reader {
			m.Received = pile.Append(m.Received, l)
		}
		if l.Author == reader {
			m.Sent = pile.Append(m.Sent, l)
		}
	}
	return m, nil
}
