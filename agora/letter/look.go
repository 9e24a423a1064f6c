package letter

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/agora/internal/emoji"
	"github.com/nostrmoot/moot/internal/wire"
)

const (
	kindMoment = 3367
	kindTheme  = 36767
	cream      = "#F5E6D3"
)

// A Look is stationery with its embedded event, older members and defaults applied.
// Colours are "#RRGGBB". Only Background is always set.
type Look struct {
	Background string
	Text       string
	Primary    string
	Palette    []string // two or more colours to draw in place of Background
	Layout     string   // of the palette, spelt as a colormoment.Layout
	Emoji      string   // one emoji
	Image      string   // an http or https URL
	TileImage  bool     // repeat the image rather than cover the card with it
}

// Look returns how to draw the stationery.
func (s Stationery) Look() Look {
	look := s.olderLook()
	look.Background, look.Emoji = color(s.Color), s.Emoji
	switch {
	case s.Event == nil:
	case s.Event.Kind == kindMoment:
		look.applyMoment(s.Event)
	case s.Event.Kind == kindTheme:
		look.applyTheme(s.Event)
	}
	look.Background = cmp.Or(look.Background, cream)
	if !emoji.Is(look.Emoji) {
		look.Emoji = ""
	}
	if len(look.Palette) < 2 {
		look.Palette = nil
	}
	switch look.Layout {
	case "horizontal", "vertical", "grid", "star", "checkerboard", "diagonalStripes":
	default:
		look.Layout = ""
	}
	return look
}

// olderLook reads the members that apps no longer write.
func (s Stationery) olderLook() Look {
	var old struct {
		TextColor, PrimaryColor, Layout, ImageURL, ImageMode string
		Colors                                               []string
	}
	_ = json.Unmarshal([]byte(s.rest), &old) // a member of the wrong type stays empty
	look := Look{Text: color(old.TextColor), Primary: color(old.PrimaryColor), Layout: old.Layout, TileImage: old.ImageMode == "tile"}
	look.Image, _ = wire.ParseURL(old.ImageURL)
	for _, c := range old.Colors {
		if c = color(c); c != "" {
			look.Palette = append(look.Palette, c)
		}
	}
	return look
}

func (l *Look) applyMoment(ev *nostr.Event) {
	var palette []string
	for tag := range ev.Tags.FindAll("c") {
		if c, err := wire.ParseColor[string](tag[1]); err == nil {
			palette = append(palette, c)
			l.Background = cmp.Or(l.Background, c)
		}
	}
	if len(palette) >= 2 {
		l.Palette = palette
	}
	l.Layout = cmp.Or(l.Layout, wire.Value(ev.Tags, "layout"))
	l.Emoji = cmp.Or(l.Emoji, strings.TrimSpace(ev.Content))
}

func (l *Look) applyTheme(ev *nostr.Event) {
	role := func(name string) string {
		for tag := range ev.Tags.FindAll("c") {
			if wire.At(tag, 2) == name {
				return color(tag[1])
			}
		}
		return ""
	}
	l.Background = cmp.Or(role("background"), l.Background)
	l.Text, l.Primary = cmp.Or(role("text"), l.Text), cmp.Or(role("primary"), l.Primary)

	picture := wire.Value(ev.Tags, "image")
	for _, item := range wire.First(ev.Tags, "bg") {
		switch name, value, _ := strings.Cut(item, " "); name {
		case "url":
			picture = value
		case "mode":
			l.TileImage = value == "tile"
		}
	}
	if url, _ := wire.ParseURL(picture); url != "" {
		l.Image = url
	}
}

func color(s string) string {
	c, _ := parseColor(s)
	return c
}
