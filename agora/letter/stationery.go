package letter

import (
	"encoding/json"
	"regexp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Stationery is the paper of a letter. Draw the result of [Stationery.Look].
type Stationery struct {
	Color      string // the background, "#RRGGBB"; if empty, that of Event or else cream
	Emoji      string
	EmojiMode  EmojiMode // empty is EmojiTile
	FontFamily string    // a CSS font list, of names alone
	Frame      Frame     // empty is none
	FrameTint  bool      // only with a frame
	// Event is a colour moment (kind 3367) or a theme (36767) to take colours
	// from. It is not verified, so do not credit its author.
	Event *nostr.Event

	rest string
}

// An EmojiMode is how the emoji decorates the paper.
type EmojiMode string

// The emoji modes.
const (
	EmojiTile   EmojiMode = "tile"
	EmojiEmblem EmojiMode = "emblem"
)

// A Frame is a decorative border.
type Frame string

// The frames.
const (
	FrameFlowers   Frame = "flowers"
	FrameAutumn    Frame = "autumn"
	FrameOcean     Frame = "ocean"
	FrameCelestial Frame = "celestial"
	FrameHearts    Frame = "hearts"
	FrameGarden    Frame = "garden"
	FrameWinter    Frame = "winter"
	FrameFruit     Frame = "fruit"
	FrameSparkle   Frame = "sparkle"
)

var (
	colorType     = wire.Quoted(wire.String(parseColor))
	emojiModeType = wire.Quoted(wire.Enum(EmojiTile, EmojiEmblem))
	frameType     = wire.Quoted(wire.Enum("none", FrameFlowers, FrameAutumn, FrameOcean, FrameCelestial, FrameHearts, FrameGarden, FrameWinter, FrameFruit, FrameSparkle))

	// Nothing that could end a CSS declaration or fetch a URL.
	fontList = regexp.MustCompile(`^(?:[\pL\pN _,.-]|'[\pL\pN _.-]*'|"[\pL\pN _.-]*")*$`)
	fontType = wire.Quoted(wire.String(func(s string) (string, error) {
		if !fontList.MatchString(s) {
			return "", wire.Rule("must be a list of font names")
		}
		return s, nil
	}))

	eventType = wire.Plain("must be an event", func(raw json.RawMessage) bool {
		_, err := wire.DecodeEvent(raw)
		return err == nil
	})
)

// parseColor also accepts "#RGB", and expands it.
func parseColor(s string) (string, error) {
	if len(s) == len("#RGB") {
		s = string([]byte{s[0], s[1], s[1], s[2], s[2], s[3], s[3]})
	}
	return wire.ParseColor[string](s)
}

func (s *Stationery) table(j *wire.JSON) {
	j.Rest(&s.rest)
	var event json.RawMessage
	if !j.Reading() {
		if s.Color == "" {
			s.Color = s.Look().Background
		}
		s.tidyFrame()
		if s.Event != nil {
			event = json.RawMessage(s.Event.String())
		}
	}
	wire.RequiredMember(j, "color", &s.Color, colorType)
	wire.OptionalMember(j, "emoji", &s.Emoji, wire.JSONText)
	wire.OptionalMember(j, "emojiMode", &s.EmojiMode, emojiModeType)
	wire.OptionalMember(j, "fontFamily", &s.FontFamily, fontType)
	wire.OptionalMember(j, "frame", &s.Frame, frameType)
	wire.OptionalMember(j, "frameTint", &s.FrameTint, wire.JSONBool)
	s.tidyFrame()
	if wire.OptionalMember(j, "event", &event, eventType) {
		s.Event, _ = wire.DecodeEvent(event) // its type has checked it
	}
}

func (s *Stationery) tidyFrame() {
	if s.Frame == "none" || s.Frame == "" {
		s.Frame, s.FrameTint = "", false
	}
}
