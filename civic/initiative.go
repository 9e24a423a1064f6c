package civic

import (
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Initiative is what CivicOS's client signs to start an initiative. It has
// the kind of a [Voice] (30800) but takes no stance, and is never counted. The
// title and description go to the HTTP API unsigned; for a signed record,
// publish an [Entity].
type Initiative struct {
	moot.Meta
	Jurisdiction string
	Topic        string
}

// InitiativeID returns the identifier that the HTTP API gives an initiative
// started at that time, by which voices and actions name it. It is not the "d"
// tag of the [Initiative].
func InitiativeID(jurisdiction, title string, started time.Time) string {
	return "initiative:" + jurisdiction + ":" + started.UTC().Format(time.DateOnly) + ":" + digest(title, 8)
}

func (i *Initiative) table(t *wire.Table) {
	model.Kind(t, &i.Meta, KindVoice)
	if t.Reading() {
		if !contentHasPrefix(t.Event(), initiativePrefix) {
			t.NotMine("it does not announce an initiative")
		}
		prefix := "initiative:" + wire.At(t.Old("j"), 1) + ":"
		if topic, ok := strings.CutPrefix(wire.At(t.Old("d"), 1), prefix); ok {
			i.Topic = topic
		}
	}
	wire.Essential(t, "d", new("initiative:"+i.Jurisdiction+":"+i.Topic), wire.Text)
	wire.Essential(t, "j", &i.Jurisdiction, wire.Text)
	t.Need(i.Topic != "", "d", wire.At(t.Old("d"), 1), "must be initiative:{jurisdiction}:{topic}, with a topic")
	t.NoConflicts("d", "j")
	statement(t, initiativePrefix, i.Jurisdiction, i.Topic, createdAtText(t))
}

// ParseInitiative reads a kind 30800 event that announces an initiative.
func ParseInitiative(ev *nostr.Event) (Initiative, error) { return wire.Parse(ev, (*Initiative).table) }

// Validate implements [moot.Model].
func (i Initiative) Validate() error { return wire.Validate(i, (*Initiative).table) }

// Build implements [moot.Model].
func (i Initiative) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(i, author, at, (*Initiative).table)
}
