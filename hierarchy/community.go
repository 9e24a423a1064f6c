package hierarchy

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Community is the definition of a community (kind 34550). Its author is the
// founder. Tiers and Agora decide its [Sort].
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

	Agora   bool     // has the Agora app's marker, the "t" tag "agora"
	Topics  []string // the other "t" tags
	Country string   // an ISO 3166-1 code in upper case, such as "KE"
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
	}

	// markedModerator adds the marker to a tag that has none.
	markedModerator = wire.Type[string]{
		Read:  moderatorType.Read,
		Write: moderatorType.Write,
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
	ranked := c.Sort() == SortRanked
	if t.Reading() {
		ranked = slices.ContainsFunc(t.Event().Tags, claimsTier)
	}
	c.nameTable(t, ranked)
	wire.Optional(t, "description", &c.Description, wire.Text)
	wire.Optional(t, "image", &c.Image, wire.URL)
	if ranked {
		c.tierTable(t)
		wire.Repeated(t, "p", &c.Moderators, markedModerator)
	} else {
		wire.Repeated(t, "p", &c.Moderators, moderatorType)
	}
	wire.Repeated(t, "relay", &c.Relays, relayType)
	countryTable(t, c.Event, &c.Country)
	wire.Repeated(t, "t", &c.Topics, topicType)
	markerTable(t, &c.Agora)
	t.Alt("Community: " + c.Name)

	// An edit in Agora takes the founder off the moderators, and may leave none.
	t.Check(!ranked || c.Flat || c.Agora || len(c.Moderators) > 0, "p", "", "must name at least one moderator")
}

// nameTable binds Slug and Name. Real definitions may have neither, and gain neither in an edit.
func (c *Community) nameTable(t *wire.Table, ranked bool) {
	if ranked || c.Event == nil {
		wire.Required(t, "d", &c.Slug, wire.Text)
		wire.Required(t, "name", &c.Name, wire.Text)
	} else {
		slugTable(t, c.Event, &c.Slug)
		if !t.Reading() && c.Name == c.Slug && wire.Value(c.Event.Tags, "name") == "" {
			return
		}
		wire.Optional(t, "name", &c.Name, wire.Text)
	}
	if t.Reading() {
		c.Name = cmp.Or(c.Name, c.Slug)
	}
}

// slugTable binds a "d" that may be empty only if it was so in the parsed event.
func slugTable(t *wire.Table, source *nostr.Event, slug *string) {
	if source != nil && wire.Value(source.Tags, "d") == "" {
		wire.Optional(t, "d", slug, wire.Text)
	} else {
		wire.Required(t, "d", slug, wire.Text)
	}
}

func (c *Community) tierTable(t *wire.Table) {
	for _, tag := range t.Unread() {
		c.Flat = c.Flat || claimsTier(tag) && tag[3] == flatMarker
	}
	if c.Flat {
		wire.Repeated(t, "a", &c.Tiers, flatTier)
	} else {
		wire.Repeated(t, "a", &c.Tiers, rankedTier)
	}
	t.Check(len(c.Tiers) > 0, "a", "", "must name at least one badge")
	t.Check(!c.Flat || len(c.Tiers) <= 1, "a", "", "must name exactly one badge in a flat community")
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

// leaders returns the keys of rank 0, each once.
func (c Community) leaders() []string {
	return slices.Compact(slices.Sorted(slices.Values(append([]string{c.Author}, c.Moderators...))))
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
