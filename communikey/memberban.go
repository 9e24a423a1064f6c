package communikey

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A MemberBan shuts a key out of a community and hides all its posts (kind 1984, as
// Budabit writes it). It counts from the community's key, or from a moderator of every
// section. Only the community's key can ban a moderator.
type MemberBan struct {
	moot.Meta
	Community string
	Offender  string
	Reason    string
	Branch    moot.Address // a community of kind 32222, in place of Community
}

// banMarker is the report type that makes a report a ban, whatever the real reason.
const banMarker = "spam"

// isMarked allows for a relay hint before the marker.
func isMarked(tag nostr.Tag) bool {
	return wire.At(tag, 2) == banMarker || wire.At(tag, 3) == banMarker
}

func hasMarked(tags nostr.Tags, name string) bool {
	return slices.ContainsFunc(tags, func(tag nostr.Tag) bool { return wire.At(tag, 0) == name && isMarked(tag) })
}

// In NIP-56, a report with an "e" is about that event and not about its author.
func bansMember(tags nostr.Tags) bool { return hasMarked(tags, "p") && !wire.Has(tags, "e") }

var bannedType = wire.Type[string]{
	Read: func(tag nostr.Tag) (string, error) {
		if !isMarked(tag) {
			return "", wire.Foreign("is not marked as banned")
		}
		return wire.Hex.Read(tag)
	},
	Write: func(value string) []string { return []string{value, banMarker} },
}

// banTable binds the community of a ban. isBan tells that sort from other reports.
func banTable(t *wire.Table, community *string, branch *moot.Address, source *nostr.Event, isBan func(nostr.Tags) bool) {
	if tags := t.Event().Tags; t.Reading() && (!isBan(tags) || addressedCommunity(tags).IsZero()) {
		t.NotMine("it is not that sort of ban in a Communikey")
	}
	if branchTable(t, branch, source) {
		t.Check(*community == "", "a", *community, "must be either a Community or a Branch")
		return
	}
	moved := !t.Reading() && t.Old("a", addressOf(*community).String()) == nil
	wire.Essential(t, "a", community, communityByAddress)
	// Only "a" decides, so an "h" that is absent or says otherwise stays as it is.
	if named := t.Old("h", *community) != nil; named || moved {
		if moved {
			t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "h" })
		}
		t.Fixed("h", *community)
	}
}

func (b *MemberBan) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindBan)
	wire.Essential(t, "p", &b.Offender, bannedType)
	banTable(t, &b.Community, &b.Branch, b.Event, bansMember)
	t.Content(&b.Reason)
}

func (b MemberBan) address() moot.Address { return either(b.Community, b.Branch) }

// ParseMemberBan reads a kind 1984 event that bans a key. Any other report is moot.ErrWrongKind.
func ParseMemberBan(ev *nostr.Event) (MemberBan, error) { return wire.Parse(ev, (*MemberBan).table) }

// Validate implements [moot.Model].
func (b MemberBan) Validate() error { return wire.Validate(b, (*MemberBan).table) }

// Build implements [moot.Model].
func (b MemberBan) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*MemberBan).table)
}
