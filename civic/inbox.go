package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Inbox is the notifications that match one subscription.
type Inbox struct {
	Notifications []Notification // newest first

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (i *Inbox) Ignored() []moot.Rejection { return i.input.Ignored() }

// ResolveInbox lists the notifications that match a subscription. signers are the
// public keys of the relays you trust. The entities and voices that
// [Subscription.MatchesNotification] needs come from the same events.
func ResolveInbox(s Subscription, signers []string, events []*nostr.Event, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckKeys("signers", signers...); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	n := selectNews(in, s, signers)

	type facts struct {
		typ     EntityType
		onTopic bool
	}
	wanted, named := s.topicTest(), input.Set(n.entities...)
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(named[moot.AddressOf(ev)]) })
	known := make(map[moot.Address]facts, len(selected))
	for _, e := range input.Each(in, in.Due(selected), ParseEntity) {
		known[e.Address()] = facts{e.Type, wanted(e.Topics)}
	}
	tallies := selectTallies(in, n.counted)

	inbox := &Inbox{Notifications: n.notifications[:0], input: in}
	for i, notification := range n.notifications {
		about, voices := known[notification.About], 0
		if tally := tallies[notification.About.Identifier]; tally != nil {
			voices = tally.All.Total()
		}
		if s.matchesNews(notification, wanted, about.typ, about.onTopic, voices) {
			inbox.Notifications = append(inbox.Notifications, notification)
		} else {
			in.Reject(n.events[i], moot.ReasonUnrelated, nil)
		}
	}
	return inbox, nil
}

// news is the trusted notifications, and what a subscription needs to judge them.
type news struct {
	events        []*nostr.Event
	notifications []Notification
	entities      []moot.Address
	counted       []string // entities whose voices are compared with the threshold
}

func selectNews(in *input.Events, s Subscription, signers []string) news {
	trusted := input.Set(signers...)
	selected := input.SelectFrom(in, trusted, moot.ReasonUntrusted, func(ev *nostr.Event) bool {
		return ev.Kind == KindNotification && (s.Jurisdiction == "" || wire.Value(ev.Tags, "j") == s.Jurisdiction)
	})
	n := news{notifications: make([]Notification, 0, len(selected))}
	for ev, notification := range input.Each(in, in.Due(selected), ParseNotification) {
		n.events = append(n.events, ev)
		n.notifications = append(n.notifications, notification)
		about := notification.About
		if about.Kind != KindEntity {
			continue
		}
		if s.Type != "" || len(s.Topics) > 0 {
			n.entities = append(n.entities, about)
		}
		if notification.Type == NotificationVoiceThresholdReached && !s.MeetsThreshold(0) {
			n.counted = append(n.counted, about.Identifier)
		}
	}
	return n
}
