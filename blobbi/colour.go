package blobbi

import (
	"fmt"
	"math"
)

// An hsl is a colour in degrees and per cent. Its conversions use the same
// operations as the apps, because the last bit can change how a channel rounds.
type hsl struct{ hue, saturation, lightness int }

type rgb [3]int

func (c hsl) rgb() rgb {
	s, l := float64(c.saturation)/100, float64(c.lightness)/100
	a := s * min(l, 1-l)
	channel := func(n float64) int {
		k := math.Mod(n+float64(c.hue)/30, 12)
		m := max(min(k-3, 9-k, 1), -1)
		// The conversion forbids a fused multiply-add, which JavaScript never does.
		return round((l - float64(a*m)) * 255)
	}
	return rgb{channel(0), channel(8), channel(4)}
}

func (c rgb) hsl() hsl {
	r, g, b := float64(c[0])/255, float64(c[1])/255, float64(c[2])/255
	most, least := max(r, g, b), min(r, g, b)
	spread, l := most-least, (most+least)/2
	if spread == 0 {
		return hsl{lightness: round(l * 100)}
	}
	s := spread / (most + least)
	if l > 0.5 {
		s = spread / (2 - most - least)
	}
	var sixths float64
	switch most {
	case r:
		sixths = (g - b) / spread
		if g < b {
			sixths += 6
		}
	case g:
		sixths = (b-r)/spread + 2
	default:
		sixths = (r-g)/spread + 4
	}
	return hsl{round(sixths / 6 * 360), round(s * 100), round(l * 100)}
}

func (c rgb) String() string { return fmt.Sprintf("#%02X%02X%02X", c[0], c[1], c[2]) }

// round agrees with JavaScript's Math.round for numbers that are not negative.
func round(x float64) int { return int(math.Round(x)) }
