package communikey

import (
	"slices"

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
	// EventAddress says the same as those two, in the tag that Budabit goes by.
	EventAddress moot.Address
	Branch       moot.Address // a community of kind 32222, in place of Community
}

// Hide returns the ban of an event in a section of a community, which is given by its
// key, or for a branch by its address as text.
func Hide(community, section string, ev *nostr.Event) ContentBan {
	target := moot.TargetOf(ev)
	branch := parseBranch(community)
	if !branch.IsZero() {
		community = ""
	}
	return ContentBan{
		Community: community, Branch: branch, Section: section, EventAddress: target.Address,
		EventID: target.ID, Offender: target.Author, EventKind: &target.Kind, EventSlug: target.Address.Identifier,
	}
}

func bansContent(tags nostr.Tags) bool { return hasMarked(tags, "e") }

var bannedAddressType = wire.Type[moot.Address]{
	Read: func(tag nostr.Tag) (moot.Address, error) {
		if a, err := wire.ParseAddress[moot.Address](wire.At(tag, 1)); err == nil && isMarked(tag) && a.Kind != KindCommunity {
			return a, nil
		}
		return moot.Address{}, wire.Foreign("is not an address that is marked as banned")
	},
	Write: func(a moot.Address) []string {
		if a.IsZero() {
			return nil
		}
		return []string{a.String(), banMarker}
	},
}

func (b ContentBan) address() moot.Address { return either(b.Community, b.Branch) }

func (b *ContentBan) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBan)
	wire.Essential(t, "e", &b.EventID, bannedType)
	wire.Optional(t, "p", &b.Offender, wire.Hex)
	banTable(t, &b.Community, &b.Branch, b.Event, bansContent)
	wire.Optional(t, "a", &b.EventAddress, bannedAddressType)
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
	if r := (reference{address: b.EventAddress}); !r.address.IsZero() && !slices.Contains(list, r) {
		list = append(list, r)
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
