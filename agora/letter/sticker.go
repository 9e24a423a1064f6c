package letter

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Sticker is a picture or a drawing on the 5:4 card. Open does not check the
// ranges of its numbers; [Contents.Validate] and Seal do.
type Sticker struct {
	URL       string  // https; empty for a drawing
	Shortcode string  // a NIP-30 name without colons, or "drawing"
	X, Y      float64 // 0 to 100, in percent from the left and the top
	Rotation  float64 // -180 to 180 degrees
	Scale     float64 // 0.5 to 4; zero means 1
	// UnsafeSVG is the drawing as its sender wrote it, including any scripts. Show it
	// only as an image, or sanitise it. Open leaves it out if it is too long for apps.
	UnsafeSVG string

	rest string
}

// maxSVG is the longest drawing that apps show, in UTF-16 units.
const maxSVG = 262144

var (
	numberType  = wire.Plain[float64]("must be a number", nil)
	scaleType   = wire.OmitZeroJSON(numberType)
	pictureType = wire.KeepEmpty(wire.Quoted(wire.String(func(s string) (string, error) {
		if url, _ := wire.ParseURL(s); s != "" && (url == "" || !strings.EqualFold(s[:len("https")], "https")) {
			return "", wire.Rule("must be an https URL")
		}
		return s, nil
	})))
	drawingType = wire.Quoted(wire.String(func(s string) (string, error) {
		if len(utf16.Encode([]rune(s))) > maxSVG {
			return "", wire.Rule("must be at most 262144 UTF-16 units")
		}
		return s, nil
	}))
)

func (s *Sticker) table(j *wire.JSON) {
	j.Rest(&s.rest)
	wire.OptionalMember(j, "url", &s.URL, pictureType)
	wire.OptionalMember(j, "shortcode", &s.Shortcode, wire.KeepEmpty(wire.JSONText))
	wire.RequiredMember(j, "x", &s.X, numberType)
	wire.RequiredMember(j, "y", &s.Y, numberType)
	wire.OptionalMember(j, "rotation", &s.Rotation, numberType)
	wire.OptionalMember(j, "scale", &s.Scale, scaleType)
	wire.OptionalMember(j, "svg", &s.UnsafeSVG, drawingType)

	j.Check(s.URL != "" || s.UnsafeSVG != "", "url", "", "is required when there is no svg")
	j.Check(s.X >= 0 && s.X <= 100, "x", "", "must be from 0 to 100")
	j.Check(s.Y >= 0 && s.Y <= 100, "y", "", "must be from 0 to 100")
	j.Check(s.Rotation >= -180 && s.Rotation <= 180, "rotation", "", "must be from -180 to 180")
	j.Check(s.Scale == 0 || s.Scale >= 0.5 && s.Scale <= 4, "scale", "", "must be from 0.5 to 4")
}

// withoutNonStickers removes the stickers that are not JSON objects from a letter's
// text. They would make the whole list unreadable.
func withoutNonStickers(text string) string {
	letter, err := wire.ParseObject(text)
	var stickers []json.RawMessage
	if err != nil || json.Unmarshal(letter.Get("stickers"), &stickers) != nil {
		return text
	}
	kept := slices.DeleteFunc(stickers, func(raw json.RawMessage) bool { return raw[0] != '{' })
	if len(kept) == len(stickers) {
		return text
	}
	list, _ := wire.Marshal(kept) // it has just been decoded
	letter.Set("stickers", list)
	return letter.String()
}
