package hierarchy

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ProfileBadges lists the badges that its author shows (kind 10008, NIP-58).
// It is their own choice, and has no bearing on membership.
type ProfileBadges struct {
	moot.Meta
	Badges []AcceptedBadge // in display order
	Sets   []moot.Address  // badge sets, kind 30008
}

// An AcceptedBadge is a badge and the award that gave it.
type AcceptedBadge struct {
	Badge   moot.Address
	AwardID string
}

const oldProfileBadgesSlug = "profile_badges"

var (
	badgeType    = model.AddressOf(KindBadge)
	badgeSetType = model.AddressOf(KindOldProfileBadges)
)

func (p *ProfileBadges) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProfileBadges, KindOldProfileBadges)
	if t.Reading() {
		p.readPairs(t)
	} else {
		// After an unpaired "a", an unpaired "e" would make a pair.
		t.Carry(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "e" })
		for _, accepted := range p.Badges {
			wire.Put(t, "a", accepted.Badge, badgeType)
			wire.Put(t, "e", accepted.AwardID, wire.Hex)
		}
	}
	wire.Repeated(t, "a", &p.Sets, badgeSetType)
}

func (p *ProfileBadges) readPairs(t *wire.Table) {
	tags := t.Event().Tags
	if t.Event().Kind == KindOldProfileBadges {
		if wire.Value(tags, "d") != oldProfileBadgesSlug {
			t.NotMine("a kind 30008 event is a badge set unless its d is profile_badges")
		}
		t.Fixed("d", oldProfileBadgesSlug)
	}
	for i, tag := range t.Unread() {
		if tag[0] != "a" || i+1 == len(tags) || wire.At(tags[i+1], 0) != "e" {
			continue
		}
		badge, isBadge := wire.Peek(t, i, badgeType)
		award, isAward := wire.Peek(t, i+1, wire.Hex)
		if isBadge && isAward {
			p.Badges = append(slices.Grow(p.Badges, (len(tags)-i)/2), AcceptedBadge{badge, award})
			t.Use(i)
			t.Use(i + 1)
		}
	}
}

// Copies returns the addresses of a parsed list in both forms, for moot.DeleteAll.
func (p ProfileBadges) Copies() []moot.Address {
	if p.Author == "" {
		return nil
	}
	current, old := profileBadgesAt(p.Author)
	return []moot.Address{current, old}
}

func profileBadgesAt(user string) (current, old moot.Address) {
	return moot.Address{Kind: KindProfileBadges, PubKey: user},
		moot.Address{Kind: KindOldProfileBadges, PubKey: user, Identifier: oldProfileBadgesSlug}
}

// ParseProfileBadges reads a kind 10008 event, or the old kind 30008 form. Build writes 10008.
func ParseProfileBadges(ev *nostr.Event) (ProfileBadges, error) {
	return wire.Parse(ev, (*ProfileBadges).table)
}

// Validate implements [moot.Model].
func (p ProfileBadges) Validate() error { return wire.Validate(p, (*ProfileBadges).table) }

// Build implements [moot.Model].
func (p ProfileBadges) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*ProfileBadges).table)
}
