package civic

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Feedback is a user's report about the platform itself (kind 1804).
type Feedback struct {
	moot.Meta
	Type         FeedbackType
	Jurisdiction string
	// Content is trimmed by Build, and must then have 10 to 2,000 characters,
	// or the HTTP API would refuse it. What others wrote may have any length.
	Content string
}

// A FeedbackType is what a [Feedback] is about.
type FeedbackType string

// The feedback types.
const (
	FeedbackBug     FeedbackType = "bug"
	FeedbackFeature FeedbackType = "feature"
	FeedbackGeneral FeedbackType = "general"
)

var feedbackTypeType = wire.Enum(FeedbackBug, FeedbackFeature, FeedbackGeneral)

func (f *Feedback) table(t *wire.Table) {
	model.Kind(t, &f.Meta, KindFeedback)
	wire.Required(t, "t", &f.Type, feedbackTypeType)
	wire.Required(t, "j", &f.Jurisdiction, wire.Text)
	t.Derived("v", "1")
	t.NoConflicts("t", "j", "v")
	if rewritten(t, f.Event, f.Content) {
		// The API trims as Python does, and verifies the signature afterwards.
		f.Content = strings.TrimFunc(f.Content, func(r rune) bool { return unicode.IsSpace(r) || r >= 0x1c && r <= 0x1f })
		n := utf8.RuneCountInString(f.Content)
		t.Check(n >= 10 && n <= 2000, "content", f.Content, "must have 10 to 2000 characters")
	}
	t.Content(&f.Content)
}

// ParseFeedback reads a kind 1804 event.
func ParseFeedback(ev *nostr.Event) (Feedback, error) { return wire.Parse(ev, (*Feedback).table) }

// Validate implements [moot.Model].
func (f Feedback) Validate() error { return wire.Validate(f, (*Feedback).table) }

// Build implements [moot.Model].
func (f Feedback) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(f, author, at, (*Feedback).table)
}
