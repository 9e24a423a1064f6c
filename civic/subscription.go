package civic

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
	"github.com/nostrmoot/moot/nip44"
)

// A Subscription asks to be told about some entities (kind 30802). What it asks
// for is public, and an empty field matches everything. Only its [Delivery] is
// encrypted.
type Subscription struct {
	moot.Meta
	// Slug is the "d" tag. If empty it is made from the jurisdiction, the type
	// and the topics. Reusing one replaces its subscription.
	Slug         string
	Jurisdiction string
	Topics       []string // any one of them
	Type         EntityType
	Threshold    *int   // the voices that a [NotificationVoiceThresholdReached] must report
	Payload      string // a NIP-44 payload; see [Subscription.Encrypt]
}

var (
	countType = wire.Pointer(wire.Count)

	// An unknown type is kept, since without it the subscription would match every type.
	wantedTypeType = wire.String(func(s string) (EntityType, error) {
		if _, err := parseEntityType(s); err != nil {
			return EntityType(s), wire.Flaw(err.Error())
		}
		return EntityType(s), nil
	})
)

func (s *Subscription) table(t *wire.Table) {
	model.Kind(t, &s.Meta, KindSubscription)
	if t.Reading() && isClientResponse(t.Event()) {
		t.NotMine("it is a legacy completion, not a subscription")
		return
	}
	if !t.Reading() && s.Slug == "" {
		s.Slug = s.defaultSlug()
	}
	wire.Essential(t, "d", &s.Slug, wire.Text)
	wire.Optional(t, "j", &s.Jurisdiction, wire.Text)
	wire.Repeated(t, "t", &s.Topics, wire.Text)
	wire.Optional(t, "type", &s.Type, wantedTypeType)
	wire.Optional(t, "threshold", &s.Threshold, countType)
	t.NoConflicts("d", "j", "type", "threshold")
	t.Content(&s.Payload)
	// What others wrote stays opaque, but we never publish an endpoint in the clear.
	if rewritten(t, s.Event, s.Payload) && s.Payload != "" {
		t.Check(nip44.CheckPayload(s.Payload) == nil, "content", "", "must be a NIP-44 payload; see Subscription.Encrypt")
	}
}

// defaultSlug escapes its parts, since two subscriptions that shared a slug
// would replace each other.
func (s Subscription) defaultSlug() string {
	topics := slices.Compact(slices.Sorted(slices.Values(s.Topics)))
	for i, topic := range topics {
		topics[i] = url.QueryEscape(topic)
	}
	slug := "sub:" + cmp.Or(url.QueryEscape(s.Jurisdiction), "*") + ":" + cmp.Or(strings.Join(topics, ","), "*")
	if s.Type != "" {
		slug += ":" + string(s.Type)
	}
	return slug
}

// ParseSubscription reads a kind 30802 event that is not a legacy [Completion].
func ParseSubscription(ev *nostr.Event) (Subscription, error) {
	return wire.Parse(ev, (*Subscription).table)
}

// Validate implements [moot.Model].
func (s Subscription) Validate() error { return wire.Validate(s, (*Subscription).table) }

// Build implements [moot.Model].
func (s Subscription) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*Subscription).table)
}
