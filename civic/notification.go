package civic

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Notification is a relay's announcement of a civic event (kind 1801). Anyone can
// sign it, so [ResolveInbox] accepts only the relays that you name.
type Notification struct {
	moot.Meta
	Type         NotificationType
	Jurisdiction string
	About        moot.Address // usually an [Entity]
	Content      string       // JSON, to which the spec gives no shape
}

// A NotificationType is what happened. Types other than those listed are valid.
type NotificationType string

// The types that the spec lists.
const (
	NotificationAgendaPublished       NotificationType = "agenda_published"
	NotificationDecisionMade          NotificationType = "decision_made"
	NotificationMeetingScheduled      NotificationType = "meeting_scheduled"
	NotificationPublicCommentOpened   NotificationType = "public_comment_opened"
	NotificationPublicCommentClosing  NotificationType = "public_comment_closing"
	NotificationVoiceThresholdReached NotificationType = "voice_threshold_reached"
	NotificationInitiativeCreated     NotificationType = "initiative_created"
)

var notificationTypeType = wire.Open[NotificationType]()

func (n *Notification) table(t *wire.Table) {
	model.Kind(t, &n.Meta, KindNotification)
	wire.Essential(t, "event-type", &n.Type, notificationTypeType)
	wire.Required(t, "j", &n.Jurisdiction, wire.Text)
	wire.Optional(t, "a", &n.About, model.Address)
	t.NoConflicts("event-type", "j", "a")
	t.Content(&n.Content)
	t.Check(!t.Strict() || n.Content == "" || json.Valid([]byte(n.Content)), "content", n.Content, "must be JSON")
}

// ParseNotification reads a kind 1801 event.
func ParseNotification(ev *nostr.Event) (Notification, error) {
	return wire.Parse(ev, (*Notification).table)
}

// Validate implements [moot.Model].
func (n Notification) Validate() error { return wire.Validate(n, (*Notification).table) }

// Build implements [moot.Model].
func (n Notification) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(n, author, at, (*Notification).table)
}
