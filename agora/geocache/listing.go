package geocache

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/geo"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Listing describes a cache (kind 37516). One of the old kind 37515 is read
// too, and an edit keeps its kind, so that it replaces it.
type Listing struct {
	moot.Meta
	Slug       string // the "d" tag
	Name       string
	Geohash    string // 8 characters find a cache, 9 a micro one; see agora.Geohash
	Difficulty int    // 1 to 5
	Terrain    int    // 1 to 5
	Size       Size
	Type       Type // empty is TypeTraditional

	Archived    bool
	Maintenance bool
	Hidden      bool // kept out of feeds, but public all the same

	FirstToFind bool   // only the first verified find claims it; needs VerificationKey
	FirstFinder string // whose claim the owner has confirmed
	Art         bool   // the prize is a work of art

	Hint            string // as written; whether to ROT13 it is up to the app
	Mission         string // a task for finders, who should hold the cache's key to log a find
	Images          []string
	Relays          []string // where logs should go
	VerificationKey string   // the public half of the key kept at the site
	Content         string
}

// A Size is how big the container is.
type Size string

// The sizes.
const (
	SizeMicro   Size = "micro"
	SizeSmall   Size = "small"
	SizeRegular Size = "regular"
	SizeLarge   Size = "large"
	SizeOther   Size = "other"
)

// A Type is the sort of hunt. The set is open.
type Type string

// The known types.
const (
	TypeTraditional Type = "traditional"
	TypeMulti       Type = "multi"
	TypeMystery     Type = "mystery"
)

var (
	searchPrecisions = []int{3, 4, 5, 6, 7, 8, 9}

	sizeType   = wire.Enum(SizeMicro, SizeSmall, SizeRegular, SizeLarge, SizeOther)
	ratingType = wire.OmitZero(wire.Scalar(func(s string) (int, error) {
		if len(s) != 1 || s[0] < '1' || s[0] > '5' {
			return 0, wire.Rule("must be a whole number from 1 to 5")
		}
		return int(s[0] - '0'), nil
	}, strconv.Itoa))
	typeType = wire.String(func(s string) (Type, error) {
		if s == "archived" || s == "maintenance" || s == "hidden" {
			return "", wire.Foreign("is a flag, not a type of cache")
		}
		return Type(s), nil
	})
)

func (l *Listing) table(t *wire.Table) {
	kind := KindListing
	if l.Event != nil && l.Event.Kind == KindOldListing {
		kind = KindOldListing
	}
	model.Kind(t, &l.Meta, kind, KindOldListing)
	difficulty, terrain, size := "D", "T", "S"
	if ev := t.Event(); ev.Kind == KindOldListing {
		difficulty, terrain, size = "difficulty", "terrain", "size"
		if t.Reading() && isPlace(ev) {
			t.NotMine("a kind 37515 without difficulty or terrain is a place, not a cache")
		}
	}
	wire.Essential(t, "d", &l.Slug, wire.Text)
	wire.Required(t, "name", &l.Name, wire.Text)
	t.Need(model.Location(t, l.Event, &l.Geohash, searchPrecisions...), "g", "", "is required")
	wire.Required(t, difficulty, &l.Difficulty, ratingType)
	wire.Required(t, terrain, &l.Terrain, ratingType)
	wire.Required(t, size, &l.Size, sizeType)
	l.bindType(t)
	t.Flag(&l.Archived, "t", "archived")
	t.Flag(&l.Maintenance, "t", "maintenance")
	t.Flag(&l.Hidden, "t", "hidden")
	t.Flag(&l.FirstToFind, "n", "first-to-find")
	t.Flag(&l.Art, "n", "art")
	wire.Optional(t, "F", &l.FirstFinder, wire.Hex)
	wire.Optional(t, "hint", &l.Hint, wire.Text)
	wire.Optional(t, "mission", &l.Mission, wire.Text)
	wire.Repeated(t, "image", &l.Images, wire.URL)
	wire.Repeated(t, "r", &l.Relays, wire.Relay)
	verified := wire.Optional(t, "verification", &l.VerificationKey, wire.Hex)
	t.Check(verified || !l.FirstToFind, "verification", "", "is required for first-to-find")
	t.Content(&l.Content)
}

// isPlace recognises the other use of the old kind.
func isPlace(ev *nostr.Event) bool {
	return ev.Kind == KindOldListing && !wire.Has(ev.Tags, "difficulty") && !wire.Has(ev.Tags, "terrain")
}

// bindType binds the first "t" that is not a flag. The default is left out, unless a
// later "t" would then be read as the type.
func (l *Listing) bindType(t *wire.Table) {
	if t.Reading() {
		wire.Optional(t, "t", &l.Type, typeType)
	}
	l.Type = cmp.Or(l.Type, TypeTraditional)
	isType := func(tag nostr.Tag) bool {
		typ, _ := typeType.Read(tag)
		return wire.At(tag, 0) == "t" && typ != ""
	}
	if !t.Reading() && (l.Type != TypeTraditional || t.Old("t", string(l.Type)) != nil || slices.ContainsFunc(l.Extra, isType)) {
		wire.Put(t, "t", l.Type, typeType)
	}
}

// Copies returns the addresses of a parsed listing under both kinds, for moot.DeleteAll.
func (l Listing) Copies() []moot.Address { return bothKinds(l.Address()) }

// Coordinates returns the centre of the geohash, in degrees.
func (l Listing) Coordinates() (lat, lon float64, err error) { return geo.Decode(l.Geohash) }

// ParseListing reads a kind 37516 or 37515 event.
func ParseListing(ev *nostr.Event) (Listing, error) { return wire.Parse(ev, (*Listing).table) }

// Validate implements [moot.Model].
func (l Listing) Validate() error { return wire.Validate(l, (*Listing).table) }

// Build implements [moot.Model].
func (l Listing) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*Listing).table)
}
