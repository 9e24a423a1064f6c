package blobbi

import (
	"slices"
	"sort"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Profile is an owner, or "Blobbonaut" (kind 11125, and the older 31125). The
// zero value is a new one. Build writes kind 11125, with the "d" tag by which
// apps ask for it.
type Profile struct {
	moot.Meta
	Name         string
	Companion    string   // the slug of the selected pet
	Pets         []string // slugs; no evidence of ownership, for which see [Resolve]
	Onboarded    bool
	PettingLevel int
	XP           int // see [Profile.Level]
	Room         Room
	Daily        Daily

	// Today's apps carry the rest along without using them.
	Coins        *int
	Inventory    []Holding
	Achievements []string
	LifetimePets int
	FavoritePet  string // a slug
	StarterPet   string // a slug
	Style        string
	Background   string
	Title        string

	Dialect Dialect
}

// A Room is where an owner left their pet. Any text is allowed.
type Room string

// The rooms of Ditto.
const (
	RoomHome    Room = "home"
	RoomKitchen Room = "kitchen"
	RoomCare    Room = "care"
	RoomRest    Room = "rest"
	RoomCloset  Room = "closet"
)

// A Holding is a quantity, 1 or more, of an [Item].
type Holding struct {
	Item     string
	Quantity int
}

var (
	roomType    = wire.Open[Room]()
	holdingType = counted(ordinalType, "must be <item>:<quantity of 1 or more>",
		func(item string, n int) Holding { return Holding{item, n} }, func(h Holding) (string, int) { return h.Item, h.Quantity })
)

func (p *Profile) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProfile, KindOldProfile)
	ev, isNew := t.Event(), p.Event == nil
	slug := profilePrefix + ownerPart(ev.PubKey)
	wire.Required(t, "d", &slug, wire.Text)
	t.Fixed("b", ecosystem)
	text(t, "name", &p.Name)
	renamed(t, "blobbi_onboarding_done", "onboarding_done", &p.Onboarded, boolType, isNew)
	renamed(t, "pettingLevel", "petting_level", &p.PettingLevel, countType, isNew)
	p.petsTable(t)
	text(t, "current_companion", &p.Companion)
	p.levelTable(t)
	optional(t, "room", &p.Room, roomType)
	wire.Optional(t, "coins", &p.Coins, optionalCount)
	wire.Repeated(t, "storage", &p.Inventory, holdingType)
	wire.Repeated(t, "achievements", &p.Achievements, wire.Text)
	renamed(t, "lifetimeBlobbis", "lifetime_blobbis", &p.LifetimePets, countType, false)
	renamed(t, "favoriteBlobbi", "favorite_blobbi", &p.FavoritePet, wire.Text, false)
	renamed(t, "starterBlobbi", "starter_blobbi", &p.StarterPet, wire.Text, false)
	text(t, "style", &p.Style)
	text(t, "background", &p.Background)
	text(t, "title", &p.Title)
	member(openContent(t), "missions", &p.Daily, dailyType)

	if t.Reading() {
		p.Onboarded = p.Onboarded || wire.Value(ev.Tags, "onboarding_done") == "true"
		if p.Daily.Evolution != nil {
			p.Dialect = DialectAgora
		}
		if ev.Kind == KindOldProfile {
			p.Dialect = DialectLegacy
		} else {
			requireEcosystem(t)
		}
	}
}

// petsTable writes each pet once, and no empty one.
func (p *Profile) petsTable(t *wire.Table) {
	if !t.Reading() {
		seen := map[string]bool{"": true}
		p.Pets = slices.DeleteFunc(slices.Clone(p.Pets), func(slug string) bool {
			again := seen[slug]
			seen[slug] = true
			return again
		})
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "has" && wire.At(tag, 1) == "" })
	}
	wire.Repeated(t, "has", &p.Pets, wire.Text)
}

// levelTable binds the XP, and the level that is written anew whenever that changes.
func (p *Profile) levelTable(t *wire.Table) {
	optional(t, "xp", &p.XP, countType)
	level, _ := readTag(t.Old("level"), ordinalType)
	if was, _ := readTag(t.Old("xp"), countType); p.XP != was {
		level = p.Level()
	}
	optional(t, "level", &level, ordinalType)
}

// Level returns the level, from 1 to 20, that the XP has reached.
func (p Profile) Level() int {
	thresholds := []int{ // of levels 2 to 20
		100, 250, 500, 850, 1300, 1900, 2650, 3600, 4800,
		6300, 8100, 10200, 12700, 15600, 19000, 23000, 27600, 33000, 39200,
	}
	return 1 + sort.Search(len(thresholds), func(i int) bool { return thresholds[i] > p.XP })
}

// EvolutionOf returns the missions of a pet's hatching or evolution: its own, or
// if it has none those that [DialectAgora] kept in the profile.
func (p Profile) EvolutionOf(pet Pet) Missions {
	if pet.lacksMissions() {
		return p.Daily.Evolution.clone()
	}
	return pet.Evolution.clone()
}

func (p *Pet) lacksMissions() bool { return p.Evolution == nil && p.Progression.underWay() }

func profileAddress(owner string) moot.Address { return moot.Address{Kind: KindProfile, PubKey: owner} }

// Copies returns the addresses at which apps look for a parsed profile, of both kinds,
// for moot.DeleteAll.
func (p Profile) Copies() []moot.Address {
	if p.Author == "" {
		return nil
	}
	long, short := ownerPart(p.Author), p.Author[:min(len(p.Author), 8)]
	copies := []moot.Address{profileAddress(p.Author)}
	for _, slug := range []string{profilePrefix + long, profilePrefix + short, "Blobbonaut-" + long, "Blobbonaut-" + short, profilePrefix + "profile"} {
		copies = append(copies, moot.Address{Kind: KindOldProfile, PubKey: p.Author, Identifier: slug})
	}
	return copies
}

// ParseProfile reads a kind 11125 or 31125 event.
func ParseProfile(ev *nostr.Event) (Profile, error) { return wire.Parse(ev, (*Profile).table) }

// Validate implements [moot.Model].
func (p Profile) Validate() error { return wire.Validate(p, (*Profile).table) }

// Build implements [moot.Model].
func (p Profile) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Profile).table)
}
