package blobbi

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nostrmoot/moot/internal/wire"
)

// An Appearance is how a pet looks.
type Appearance struct {
	BaseColor      string // "#RRGGBB"
	SecondaryColor string
	EyeColor       string
	Pattern        Pattern
	Mark           Mark
	Size           Size
	AdultType      AdultType
}

// A Pattern is how a pet's two colours are laid out.
type Pattern string

// The patterns.
const (
	PatternSolid    Pattern = "solid"
	PatternSpotted  Pattern = "spotted"
	PatternStriped  Pattern = "striped"
	PatternGradient Pattern = "gradient"
)

// A Mark is a pet's special mark.
type Mark string

// The marks.
const (
	MarkNone    Mark = "none"
	MarkStar    Mark = "star"
	MarkHeart   Mark = "heart"
	MarkSparkle Mark = "sparkle"
	MarkBlush   Mark = "blush"
)

// A Size is how large a pet is drawn.
type Size string

// The sizes.
const (
	SizeSmall  Size = "small"
	SizeMedium Size = "medium"
	SizeLarge  Size = "large"
)

// An AdultType is the form that a pet takes when it evolves.
type AdultType string

// The adult forms.
const (
	AdultBloomi AdultType = "bloomi"
	AdultBreezy AdultType = "breezy"
	AdultCacti  AdultType = "cacti"
	AdultCatti  AdultType = "catti"
	AdultCloudi AdultType = "cloudi"
	AdultCrysti AdultType = "crysti"
	AdultDroppi AdultType = "droppi"
	AdultFlammi AdultType = "flammi"
	AdultFroggi AdultType = "froggi"
	AdultLeafy  AdultType = "leafy"
	AdultMushie AdultType = "mushie"
	AdultOwli   AdultType = "owli"
	AdultPandi  AdultType = "pandi"
	AdultRocky  AdultType = "rocky"
	AdultRosey  AdultType = "rosey"
	AdultStarri AdultType = "starri"
)

// A seed picks from these by position.
var (
	patterns   = []Pattern{PatternSolid, PatternSpotted, PatternStriped, PatternGradient}
	marks      = []Mark{MarkNone, MarkStar, MarkHeart, MarkSparkle, MarkBlush}
	sizes      = []Size{SizeSmall, SizeMedium, SizeLarge}
	adultTypes = []AdultType{
		AdultBloomi, AdultBreezy, AdultCacti, AdultCatti, AdultCloudi, AdultCrysti, AdultDroppi, AdultFlammi,
		AdultFroggi, AdultLeafy, AdultMushie, AdultOwli, AdultPandi, AdultRocky, AdultRosey, AdultStarri,
	}
)

var (
	patternType, markType, sizeType, adultType = anyCase(patterns), anyCase(marks), anyCase(sizes), anyCase(adultTypes)

	// The original app also uses colour names. Anything else is refused, because apps
	// put the value in a style sheet.
	colourType = wire.String(func(s string) (string, error) {
		isWord := !strings.ContainsFunc(s, func(r rune) bool { return (r|0x20 < 'a' || r|0x20 > 'z') && r != '_' && r != '-' && r != ' ' })
		if !isHexColour(s) && !isWord {
			return "", wire.Rule("must be a colour as #RRGGBB, #RGB or a word")
		}
		return s, nil
	})
)

func anyCase[T ~string](values []T) wire.Type[T] {
	parse := parseListed(values...)
	return wire.String(func(s string) (T, error) {
		_, err := parse(strings.ToLower(s))
		return T(s), err
	})
}

func isHexColour(s string) bool {
	return (len(s) == 4 || len(s) == 7) && s[0] == '#' && strings.Trim(s[1:], "0123456789ABCDEFabcdef") == ""
}

func (a *Appearance) table(t *wire.Table, dialect Dialect) {
	optional(t, "base_color", &a.BaseColor, colourType)
	optional(t, "secondary_color", &a.SecondaryColor, colourType)
	optional(t, "eye_color", &a.EyeColor, colourType)
	feature(t, "pattern", &a.Pattern, patternType, dialect)
	feature(t, "special_mark", &a.Mark, markType, dialect)
	feature(t, "size", &a.Size, sizeType, dialect)
	feature(t, "adult_type", &a.AdultType, adultType, dialect)
}

// feature binds an enumeration that was free text in the original app.
func feature[T ~string](t *wire.Table, name string, v *T, typ wire.Type[T], dialect Dialect) {
	if dialect == DialectLegacy {
		typ = wire.Open[T]()
	}
	optional(t, name, v, typ)
}

// Appearance returns the pet as today's apps draw it: from its seed, or without
// one from what is valid in Stored, with defaults. Only an adult has an AdultType.
func (p Pet) Appearance() Appearance {
	a := p.Seed.Appearance()
	if a == (Appearance{}) {
		base := hexColourOr(p.Stored.BaseColor, "#F59E0B")
		a = Appearance{
			BaseColor:      base,
			SecondaryColor: hexColourOr(p.Stored.SecondaryColor, base),
			EyeColor:       hexColourOr(p.Stored.EyeColor, "#1F2937"),
			Pattern:        cmp.Or(matchFold(p.Stored.Pattern, patterns), PatternSolid),
			Mark:           cmp.Or(matchFold(p.Stored.Mark, marks), MarkNone),
			Size:           cmp.Or(matchFold(p.Stored.Size, sizes), SizeMedium),
			AdultType:      cmp.Or(matchFold(p.Stored.AdultType, adultTypes), AdultCatti),
		}
	}
	if p.Stage != StageAdult {
		a.AdultType = ""
	}
	return a
}

func hexColourOr(s, fallback string) string {
	if !isHexColour(s) {
		return fallback
	}
	return strings.ToUpper(s)
}

// matchFold returns the value that equals v ignoring case, or "".
func matchFold[T ~string](v T, values []T) T {
	if v = T(strings.ToLower(string(v))); !slices.Contains(values, v) {
		return ""
	}
	return v
}
