package hierarchy

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ContentBan takes one event out of the feed (kind 1984). It holds if its
// author outranks Offender, and Offender is really the event's author.
type ContentBan struct {
	moot.Meta
	Community moot.Address
	EventID   string
	Offender  string
	Reason    string
}

// A MemberBan removes one key from the community (kind 1984). It holds if its
// author outranks Offender, or Offender is no member. It does not cascade.
type MemberBan struct {
	moot.Meta
	Community moot.Address
	Offender  string
	Reason    string
}

// isBan demands both labels. With only one, the event is a report.
func isBan(ev *nostr.Event) bool {
	return wire.Has(ev.Tags, "L", "moderation") && wire.Has(ev.Tags, "l", "ban", "moderation")
}

// A content ban with a broken "e" must never turn into a member ban, so any "e" counts.
func namesEvent(ev *nostr.Event) bool { return wire.Has(ev.Tags, "e") }

var bannedType = wire.Type[string]{
	Read:  wire.Hex.Read,
	Write: func(value string) []string { return accusedType.Write(accused{value: value}) },
}

func (b *ContentBan) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindModeration)
	if t.Reading() && (!isBan(t.Event()) || !namesEvent(t.Event())) {
		t.NotMine("a content ban has both ban labels and an e tag")
	}
	wire.Essential(t, "e", &b.EventID, bannedType)
	banTable(t, &b.Offender, &b.Community, &b.Reason)
}

func (b *MemberBan) table(t *wire.Table) {
	model.Kind(t, &b.Meta, KindModeration)
	if t.Reading() && (!isBan(t.Event()) || namesEvent(t.Event())) {
		t.NotMine("a member ban has both ban labels and no e tag")
	}
	banTable(t, &b.Offender, &b.Community, &b.Reason)
}

func banTable(t *wire.Table, offender *string, community *moot.Address, reason *string) {
	wire.Essential(t, "p", offender, bannedType)
	wire.Required(t, "A", community, communityType)
	t.Fixed("L", "moderation")
	t.Fixed("l", "ban", "moderation")
	t.Content(reason)
}

// ParseContentBan reads a kind 1984 event that bans an event.
func ParseContentBan(ev *nostr.Event) (ContentBan, error) { return wire.Parse(ev, (*ContentBan).table) }

// Validate implements [moot.Model].
func (b ContentBan) Validate() error { return wire.Validate(b, (*ContentBan).table) }

// Build implements [moot.Model].
func (b ContentBan) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*ContentBan).table)
}

// ParseMemberBan reads a kind 1984 event that bans a key.
func ParseMemberBan(ev *nostr.Event) (MemberBan, error) { return wire.Parse(ev, (*MemberBan).table) }

// Validate implements [moot.Model].
func (b MemberBan) Validate() error { return wire.Validate(b, (*MemberBan).table) }

// Build implements [moot.Model].
func (b MemberBan) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(b, author, at, (*MemberBan).table)
}
