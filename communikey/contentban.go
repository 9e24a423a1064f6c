package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ContentBan hides one event (kind 1984, as Budabit writes it). From a moderator
// it hides the event in their section, and from the community's key in all. Only the
// community's key can hide a moderator's event. [Hide] makes one.
type ContentBan struct {
	moot.Meta
	Community string
	Section   string // its name
	EventID   string
	Offender  string // the event's author
	// EventKind and EventSlug give the event's address, if it has one. Its later
	// versions are then hidden too.
	EventKind *int
	EventSlug string
	Reason    string
}

// Hide returns the ban of an event in a section of a community.
func Hide(community, section string, ev *nostr.Event) ContentBan {
	target := moot.TargetOf(ev)
	return ContentBan{
		Community: community, Section: section,
		EventID: target.ID, Offender: target.Author, EventKind: &target.Kind, EventSlug: target.Address.Identifier,
	}
}

func bansContent(tags nostr.Tags) bool { return hasMarked(tags, "e") }

func (b *ContentBan) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBan)
	wire.Essential(t, "e", &b.EventID, bannedType)
	wire.Optional(t, "p", &b.Offender, wire.Hex)
	banTable(t, &b.Community, bansContent)
	wire.Optional(t, "content", &b.Section, wire.Text)
	wire.Optional(t, "target-kind", &b.EventKind, wire.Pointer(wire.KindNumber))
	wire.Optional(t, "target-d", &b.EventSlug, wire.Text)
	t.Content(&b.Reason)
	if !t.Reading() && b.Event == nil { // Budabit ignores a ban without these
		t.Check(b.Offender != "", "p", "", "is required")
		t.Check(b.Section != "", "content", "", "is required: name the section")
	}
}

func (b ContentBan) references() []reference {
	list := []reference{{id: b.EventID}}
	if kind := b.EventKind; kind != nil && (nostr.IsReplaceableKind(*kind) || nostr.IsAddressableKind(*kind) && b.EventSlug != "") {
		list = append(list, reference{address: moot.Address{Kind: *kind, PubKey: b.Offender, Identifier: b.EventSlug}})
	}
	return list
}

// ParseContentBan reads a kind 1984 event that hides an event. Any other report is moot.ErrWrongKind.
func ParseContentBan(ev *nostr.Event) (ContentBan, error) { return wire.Parse(ev, (*ContentBan).table) }

// Validate implements [moot.Model].
func (b ContentBan) Validate() error { return wire.Validate(b, (*ContentBan).table) }

// Build implements [moot.Model].
func (b ContentBan) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*ContentBan).table)
}
