package geocache

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A List is a trail or a choice of caches, by any owners (kind 37517). See
// [ResolveList] for their listings.
type List struct {
	moot.Meta
	Slug        string // the "d" tag
	Title       string
	Caches      []moot.Address // in order; at least one
	Description string
	Image       string
	Geohash     string // the area, in 3 to 6 characters
	Theme       Theme
	Map         MapStyle
	Content     string // a longer description
}

// A Theme is how an app styles a list's page. The set is open.
type Theme string

// The known themes.
const (
	ThemeAdventure Theme = "adventure"
	ThemeMojave    Theme = "mojave"
)

// A MapStyle is how an app draws a list's map. The set is open.
type MapStyle string

// The known map styles.
const (
	MapOriginal  MapStyle = "original"
	MapDark      MapStyle = "dark"
	MapSatellite MapStyle = "satellite"
	MapAdventure MapStyle = "adventure"
)

var (
	themeType    = wire.Open[Theme]()
	mapStyleType = wire.Open[MapStyle]()
)

func (l *List) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindList)
	wire.Essential(t, "d", &l.Slug, wire.Text)
	wire.Required(t, "title", &l.Title, wire.Text)
	wire.Optional(t, "description", &l.Description, wire.Text)
	wire.Optional(t, "image", &l.Image, wire.URL)
	model.Location(t, l.Event, &l.Geohash, 3, 4, 5, 6)
	wire.Optional(t, "theme", &l.Theme, themeType)
	wire.Optional(t, "map", &l.Map, mapStyleType)
	wire.Repeated(t, "a", &l.Caches, cacheType)
	t.Check(len(l.Caches) > 0, "a", "", "must name a cache")
	t.Content(&l.Content)
}

// ParseList reads a kind 37517 event.
func ParseList(ev *nostr.Event) (List, error) { return wire.Parse(ev, (*List).table) }

// Validate implements [moot.Model].
func (l List) Validate() error { return wire.Validate(l, (*List).table) }

// Build implements [moot.Model].
func (l List) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*List).table)
}
