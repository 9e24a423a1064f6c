package letter

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Mailbox is a user's letters, unopened and newest first. A letter to oneself is in both lists.
type Mailbox struct {
	Received []Letter
	Sent     []Letter

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (m *Mailbox) Ignored() []moot.Rejection { return m.input.Ignored() }

// Resolve lists the letters to and from the reader that their senders have not deleted.
// A letter dated in the future waits until its time.
func Resolve(reader string, events []*nostr.Event, opts ...moot.Option) (*Mailbox, error) {
	if err := model.CheckKeys("reader", reader); err != nil {
		return nil, err
	}
	m := &Mailbox{input: input.New(events, opts)}
	selected := m.input.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindLetter && (ev.PubKey == reader || wire.Value(ev.Tags, "p") == reader))
	})
	for _, l := range input.Each(m.input, m.input.Due(selected), ParseLetter) {
		if l.Recipient == reader {
			m.Received = input.Append(m.Received, l)
		}
		if l.Author == reader {
			m.Sent = input.Append(m.Sent, l)
		}
	}
	return m, nil
}
