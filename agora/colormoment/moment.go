package colormoment

import (
	"cmp"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/emoji"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Moment is a palette with an optional emoji (kind 3367).
type Moment struct {
	moot.Meta
	Colors  []Color // 3 to 6, in order; Parse needs only one
	Layout  Layout
	Name    string
	Geohash string
	Content string // usually empty or one emoji
}

// A Layout is how the colours are arranged.
type Layout string

// The layouts.
const (
	LayoutHorizontal      Layout = "horizontal"
	LayoutVertical        Layout = "vertical"
	LayoutGrid            Layout = "grid"
	LayoutStar            Layout = "star"
	LayoutCheckerboard    Layout = "checkerboard"
	LayoutDiagonalStripes Layout = "diagonalStripes"
)

var layoutType = wire.Enum(LayoutHorizontal, LayoutVertical, LayoutGrid, LayoutStar, LayoutCheckerboard, LayoutDiagonalStripes)

func (m *Moment) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindMoment)
	wire.Repeated(t, "c", &m.Colors, colorType)
	t.Need(len(m.Colors) > 0, "c", "", "must give 3 to 6 colours")
	t.Check(len(m.Colors) >= 3 && len(m.Colors) <= 6, "c", "", "must give 3 to 6 colours")
	wire.Optional(t, "layout", &m.Layout, layoutType)
	wire.Optional(t, "name", &m.Name, wire.Text)
	model.Location(t, m.Event, &m.Geohash)
	t.Alt(m.summary())
	t.Content(&m.Content)
}

func (m *Moment) summary() string {
	names := make([]string, len(m.Colors))
	for i, c := range m.Colors {
		names[i] = string(c)
	}
	return "Color moment: " + strings.Join(names, ", ")
}

// DisplayLayout returns the layout, or [LayoutHorizontal] if the event has none that is known.
func (m Moment) DisplayLayout() Layout { return cmp.Or(m.Layout, LayoutHorizontal) }

// Emoji returns the emoji to draw over the palette, or "" if the content is anything else.
func (m Moment) Emoji() string {
	if content := strings.TrimSpace(m.Content); emoji.Is(content) {
		return content
	}
	return ""
}

// ParseMoment reads a kind 3367 event.
func ParseMoment(ev *nostr.Event) (Moment, error) { return wire.Parse(ev, (*Moment).table) }

// Validate implements [moot.Model].
func (m Moment) Validate() error { return wire.Validate(m, (*Moment).table) }

// Build implements [moot.Model].
func (m Moment) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*Moment).table)
}
