package civic

import (
	"encoding/json"
	"slices"

	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// MatchesEntity reports whether an entity has the subscription's jurisdiction,
// its type and one of its topics, as far as it asks for each. Strings are
// compared exactly. For the threshold, see [Subscription.MeetsThreshold].
func (s Subscription) MatchesEntity(e Entity) bool {
	return s.covers(e.Jurisdiction, e.Type) && s.topicTest()(e.Topics)
}

// MeetsThreshold reports whether so many voices, a tally's total, are enough.
func (s Subscription) MeetsThreshold(voices int) bool {
	return s.Threshold == nil || voices >= *s.Threshold
}

// MatchesNotification is [Subscription.MatchesEntity] for a notification. about is
// the entity that n names, or zero if you do not have it. It supplies the type, and
// adds to the notification's own "topics".
//
// The threshold applies only to a [NotificationVoiceThresholdReached]. It is
// compared with the notification's "voice_count", or else with voices.
func (s Subscription) MatchesNotification(n Notification, about Entity, voices int) bool {
	wanted := s.topicTest()
	return s.matchesNews(n, wanted, about.Type, wanted(about.Topics), voices)
}

func (s Subscription) matchesNews(n Notification, wanted func([]string) bool, typ EntityType, onTopic bool, voices int) bool {
	if !s.covers(n.Jurisdiction, typ) {
		return false
	}
	stated, _ := wire.ParseJSON("content", n.Content, (*payload).table) // content that is not an object has neither member
	if stated.voices != nil {
		voices = *stated.voices
	}
	return (onTopic || wanted(stated.topics)) && (n.Type != NotificationVoiceThresholdReached || s.MeetsThreshold(voices))
}

func (s Subscription) covers(jurisdiction string, typ EntityType) bool {
	return (s.Jurisdiction == "" || s.Jurisdiction == jurisdiction) && (s.Type == "" || s.Type == typ)
}

// topicTest uses a set, since both lists come from strangers and may be long.
func (s Subscription) topicTest() func(topics []string) bool {
	wanted := input.Set(s.Topics...)
	return func(topics []string) bool {
		return len(wanted) == 0 || slices.ContainsFunc(topics, func(topic string) bool { return wanted[topic] })
	}
}

// A payload is what matching reads of a notification's content.
type payload struct {
	topics []string
	voices *int
}

// Not wire.List, in which one bad topic would hide the others.
var topicsJSON = wire.Plain[[]json.RawMessage]("must be an array", nil)

func (p *payload) table(j *wire.JSON) {
	var items []json.RawMessage
	wire.OptionalMember(j, "topics", &items, topicsJSON)
	for _, item := range items {
		var topic string
		if json.Unmarshal(item, &topic) == nil && topic != "" {
			p.topics = append(p.topics, topic)
		}
	}
	wire.OptionalMember(j, "voice_count", &p.voices, countJSON)
}
