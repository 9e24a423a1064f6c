package communikey

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Community is the definition of a community, in any of its three forms.
//
// Without a Slug it is of kind 10222, in either draft. Its author is the community, and
// the name and picture are in that key's profile: see [State.Profile].
//
// With a Slug it is of kind 32222, the only form that Budabit reads now, and is called a
// branch. Its author is its owner, who may have many. It needs a Name, wss relays and a section.
type Community struct {
	moot.Meta
	Relays      []Relay  // the main one first
	Blossom     []string // media servers
	Mints       []Mint
	Terms       Terms
	Location    string
	Geohash     string
	Description string      // overrides the profile's
	Retention   []Retention // the rules that belong to no section
	Sections    []Section   // with none, anyone may publish anything

	// These are only in kind 32222.
	Slug            string // the "d" tag: the community's id, from [NewID]
	Name            string
	Picture, Banner string // https URLs
	Website         string
}

// A Relay is where a community's events go.
type Relay struct {
	URL      string
	Enforced bool // the relay itself admits only those on the lists
}

// A Mint is an ecash mint.
type Mint struct {
	URL      string
	Protocol string // such as "cashu"; may be empty
}

// Terms points to a posting policy, in exactly one of three ways.
type Terms struct {
	ID      string
	Address moot.Address
	URL     string
	Relay   string // a hint for ID or Address
}

const sectionRelayMarker = "content"

var (
	relayType = wire.Type[Relay]{
		Read: func(tag nostr.Tag) (Relay, error) {
			if wire.At(tag, 2) == sectionRelayMarker {
				return Relay{}, wire.Foreign("belongs to a section")
			}
			url, err := wire.ParseRelay(wire.At(tag, 1))
			return Relay{url, wire.At(tag, 2) == "enforced"}, err
		},
		Write: func(r Relay) []string {
			if r.Enforced {
				return []string{r.URL, "enforced"}
			}
			return []string{r.URL}
		},
	}

	mintType = wire.Type[Mint]{
		Read: func(tag nostr.Tag) (Mint, error) {
			url, err := wire.ParseURL(wire.At(tag, 1))
			return Mint{url, wire.At(tag, 2)}, err
		},
		Write: func(m Mint) []string { return []string{m.URL, m.Protocol} },
	}

	termsType = wire.Type[Terms]{
		Read: func(tag nostr.Tag) (terms Terms, err error) {
			if value := wire.At(tag, 1); wire.IsHex(value, 64) {
				terms.ID = value
			} else if terms.URL, err = wire.ParseURL(value); err != nil {
				if terms.Address, err = wire.ParseAddress[moot.Address](value); err != nil {
					return Terms{}, wire.Rule("must be an event id, an address, or an http or https URL")
				}
			}
			terms.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			return terms, err
		},
		Write: func(terms Terms) []string {
			// With two of them set this is none of the three, and is refused.
			return []string{terms.ID + terms.Address.String() + terms.URL, terms.Relay}
		},
	}
)

func (c *Community) table(t *wire.Table) {
	if c.Slug != "" || t.Reading() && t.Event().Kind == KindBranch {
		c.branchTable(t)
		return
	}
	model.Kind(t, &c.Meta, KindCommunity)
	t.Check(c.Name+c.Picture+c.Banner+c.Website == "", "d", "", "is required beside a name, picture, banner or website; see NewID")
	wire.Repeated(t, "r", &c.Relays, relayType)
	wire.Repeated(t, "blossom", &c.Blossom, wire.URL)
	wire.Repeated(t, "mint", &c.Mints, mintType)
	wire.Optional(t, "tos", &c.Terms, termsType)
	wire.Optional(t, "location", &c.Location, wire.Text)
	wire.Optional(t, "g", &c.Geohash, wire.Geohash)
	wire.Optional(t, "description", &c.Description, wire.Text)
	// A retention tag after a "content" tag belongs to that section. So the community's
	// rules are written first and read last.
	if !t.Reading() {
		wire.Repeated(t, "retention", &c.Retention, retentionType)
	}
	wire.Sections(t, "content", &c.Sections, isCommunityWide, (*Section).table)
	if t.Reading() {
		wire.Repeated(t, "retention", &c.Retention, retentionType)
	}
	t.Check(len(c.Relays) > 0, "r", "", "must name at least one relay")
	t.Check(c.Terms.URL == "" || c.Terms.Address.IsZero(), "tos", c.Terms.URL, "must be a URL or an address, not both")
}

// isCommunityWide reports whether a tag belongs to no section, wherever it appears.
// Removing a section keeps these tags.
func isCommunityWide(tag nostr.Tag) bool {
	switch tag[0] {
	case "r":
		return wire.At(tag, 2) != sectionRelayMarker
	case "blossom", "mint", "tos", "location", "g", "description", "name", "alt", "client", "expiration", "nonce", "-",
		"t", "l", "L", "grasp", "service", "livekit", "strict", "membership", "group", "application", "concord":
		return true
	}
	return false
}

// Link returns the text by which to share a parsed community: an naddr for a branch, and
// otherwise an ncommunity:// link. moot.ParseLink reads both.
func (c Community) Link() (string, error) {
	p := c.Pointer()
	if c.Slug != "" {
		return c.Address().Naddr(p.Relays[:min(len(p.Relays), 3)]...)
	}
	text, err := p.MarshalText()
	return string(text), err
}

// Ref returns a parsed branch as a [Targeting] names it, with its main relay.
func (c Community) Ref() Ref { return Ref{c.Address(), c.Destination().Relay} }

// Pointer returns the key and relays of a parsed community. A branch has no key: see [Community.Link].
func (c Community) Pointer() (p Pointer) {
	if c.Slug == "" {
		p.PubKey = c.Author
	}
	for _, r := range c.Relays {
		p.Relays = append(p.Relays, r.URL)
	}
	return p
}

// Destination returns a parsed community as a [Targeting] names it, with its main relay.
// A branch has no key: see [Community.Ref].
func (c Community) Destination() Destination {
	d := Destination{Community: c.Pointer().PubKey}
	if len(c.Relays) > 0 {
		d.Relay = c.Relays[0].URL
	}
	return d
}

// address also serves a definition that was not parsed.
func (c Community) address() moot.Address {
	if c.Slug != "" {
		return moot.Address{Kind: KindBranch, PubKey: c.Author, Identifier: c.Slug}
	}
	return addressOf(c.Author)
}

func (c Community) lists() (all []moot.Address) {
	for _, s := range c.Sections {
		all = append(all, addresses(s.Lists)...)
	}
	return distinct(all)
}

func (c Community) badges() (all []moot.Address) {
	for _, s := range c.Sections {
		all = append(all, addresses(s.Badges)...)
	}
	return distinct(all)
}

// namedBadges returns the badges for publishing and for reading.
func (c Community) namedBadges() []moot.Address {
	all := c.badges()
	for _, s := range c.Sections {
		all = append(all, addresses(s.ReadBadges)...)
	}
	return distinct(all)
}

// followsBudabit reports whether the definition is a branch, or has that app's subtypes.
func (c Community) followsBudabit() bool {
	return c.Slug != "" || slices.ContainsFunc(c.Sections, func(s Section) bool { return slices.ContainsFunc(s.Kinds, SectionKind.isBudabits) })
}

func distinct(list []moot.Address) []moot.Address {
	slices.SortFunc(list, moot.Address.Compare)
	return slices.Compact(list)
}

// ParseCommunity reads an event of kind 10222 or 32222. Another app's of the latter is moot.ErrWrongKind.
func ParseCommunity(ev *nostr.Event) (Community, error) { return wire.Parse(ev, (*Community).table) }

// Validate implements [moot.Model].
func (c Community) Validate() error { return wire.Validate(c, (*Community).table) }

// Build implements [moot.Model].
func (c Community) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Community).table)
}
