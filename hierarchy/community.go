package hierarchy

import (
	"cmp"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Community is the definition of a community (kind 34550). Its author is the founder.
type Community struct {
	moot.Meta
	Slug        string // the "d" tag; a UUID is recommended
	Name        string // read as Slug when absent
	Description string
	Image       string
	Tiers       []Tier
	Moderators  []string // rank 0, like the founder
	Relays      []Relay

	// Flat is the later design with one tier, marked "member", in which
	// moderators are optional.
	Flat bool
}

// A Tier ties a badge to the rank that it grants, from 1. A greater number is less authority.
type Tier struct {
	Rank  int
	Badge moot.Address
}

// A Relay is where a community's events go.
type Relay struct {
	URL string
	Use RelayUse // empty for everything
}

// A RelayUse says which events a [Relay] is for (NIP-72).
type RelayUse string

// The uses that NIP-72 names.
const (
	UseAuthor    RelayUse = "author"
	UseRequests  RelayUse = "requests"
	UseApprovals RelayUse = "approvals"
)

const flatMarker = "member"

var (
	rankedTier = tierType(false)
	flatTier   = tierType(true)

	parseBadgeAddress = model.ParseAddressOf(KindBadge)

	moderatorType = wire.Type[string]{
		Read: func(tag nostr.Tag) (string, error) {
			if wire.At(tag, 3) != "moderator" {
				return "", wire.Foreign("is marked as something other than a moderator")
			}
			return wire.ParseHex(tag[1])
		},
		Write: func(key string) []string { return []string{key, "", "moderator"} },
		Canon: func(tag nostr.Tag) nostr.Tag {
			if wire.At(tag, 3) != "" {
				return tag
			}
			return append(nostr.Tag{"p", wire.At(tag, 1), wire.At(tag, 2), "moderator"}, tag[min(4, len(tag)):]...)
		},
	}

	relayType = wire.Type[Relay]{
		Read: func(tag nostr.Tag) (Relay, error) {
			url, err := wire.ParseRelay(wire.At(tag, 1))
			return Relay{url, RelayUse(wire.At(tag, 2))}, err
		},
		Write: func(r Relay) []string { return []string{r.URL, string(r.Use)} },
	}
)

func tierType(flat bool) wire.Type[Tier] {
	return wire.Type[Tier]{
		Read: func(tag nostr.Tag) (tier Tier, err error) {
			tier.Badge = wire.Item(tag, 1, parseBadgeAddress, &err)
			tier.Rank = wire.Item(tag, 3, parseRank, &err)
			return tier, err
		},
		Write: func(tier Tier) []string {
			if flat && tier.Rank == 1 {
				return []string{tier.Badge.String(), "", flatMarker}
			}
			return []string{tier.Badge.String(), "", strconv.Itoa(tier.Rank)}
		},
		Canon: func(tag nostr.Tag) nostr.Tag {
			// So that changing Flat changes the tag.
			if rank, _ := parseRank(wire.At(tag, 3)); rank != 1 || (tag[3] == flatMarker) == flat {
				return tag
			}
			marker := "1"
			if flat {
				marker = flatMarker
			}
			return append(nostr.Tag{tag[0], tag[1], tag[2], marker}, tag[4:]...)
		},
	}
}

func parseRank(s string) (int, error) {
	if s == flatMarker {
		return 1, nil
	}
	rank, err := wire.ParseInt(s)
	if err != nil || rank < 1 {
		return 0, wire.Rule("must have a rank of 1 or more as its fourth item")
	}
	return rank, nil
}

func (c *Community) table(t *wire.Table) {
	model.Kind(t, &c.Meta, KindCommunity)
	wire.Required(t, "d", &c.Slug, wire.Text)
	wire.Required(t, "name", &c.Name, wire.Text)
	wire.Optional(t, "description", &c.Description, wire.Text)
	wire.Optional(t, "image", &c.Image, wire.URL)
	if t.Reading() {
		c.Name = cmp.Or(c.Name, c.Slug)
		for _, tag := range t.Unread() {
			c.Flat = c.Flat || tag[0] == "a" && wire.At(tag, 3) == flatMarker
		}
	}
	if c.Flat {
		wire.Repeated(t, "a", &c.Tiers, flatTier)
	} else {
		wire.Repeated(t, "a", &c.Tiers, rankedTier)
	}
	wire.Repeated(t, "p", &c.Moderators, moderatorType)
	wire.Repeated(t, "relay", &c.Relays, relayType)
	t.Alt("Community: " + c.Name)

	t.Check(len(c.Tiers) > 0, "a", "", "must name at least one badge")
	t.Check(!c.Flat || len(c.Tiers) <= 1, "a", "", "must name exactly one badge in a flat community")
	t.Check(c.Flat || len(c.Moderators) > 0, "p", "", "must name at least one moderator")
	if t.Strict() {
		c.checkTiers(t)
	}
}

func (c *Community) checkTiers(t *wire.Table) {
	ranks, badges := map[int]bool{0: true}, map[moot.Address]bool{}
	for _, tier := range c.Tiers {
		t.Check(!badges[tier.Badge], "a", tier.Badge.String(), "must be listed once")
		ranks[tier.Rank], badges[tier.Badge] = true, true
	}
	for _, tier := range c.Tiers {
		t.Check(tier.Rank < 1 || ranks[tier.Rank-1], "a", strconv.Itoa(tier.Rank), "ranks must run from 1 without a gap")
	}
}

// BadgeAddress returns the badge that grants a rank, or zero if none does.
func (c Community) BadgeAddress(rank int) moot.Address {
	ranks := c.ranks()
	for _, tier := range c.Tiers {
		if tier.Rank == rank && ranks[tier.Badge] == rank {
			return tier.Badge
		}
	}
	return moot.Address{}
}

// Award returns the award of a rank to the recipients. If the community has no
// such rank it names no badge, and signing it fails.
func (c Community) Award(rank int, recipients ...string) Award {
	return Award{Badge: c.BadgeAddress(rank), Recipients: recipients}
}

// ranks gives each badge's rank. One that is listed twice has the weaker.
func (c Community) ranks() map[moot.Address]int {
	ranks := make(map[moot.Address]int, len(c.Tiers))
	for _, tier := range c.Tiers {
		ranks[tier.Badge] = max(ranks[tier.Badge], tier.Rank)
	}
	return ranks
}

func (c Community) badges() []moot.Address {
	badges := make([]moot.Address, len(c.Tiers))
	for i, tier := range c.Tiers {
		badges[i] = tier.Badge
	}
	return badges
}

func (c Community) badgeOwners() map[string]bool {
	owners := map[string]bool{}
	for _, tier := range c.Tiers {
		owners[tier.Badge.PubKey] = true
	}
	return owners
}

// ParseCommunity reads a kind 34550 event.
func ParseCommunity(ev *nostr.Event) (Community, error) { return wire.Parse(ev, (*Community).table) }

// Validate implements [moot.Model].
func (c Community) Validate() error { return wire.Validate(c, (*Community).table) }

// Build implements [moot.Model].
func (c Community) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Community).table)
}
