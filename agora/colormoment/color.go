package colormoment

import (
	"image/color"
	"strconv"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Color is "#" and six hex digits, in either case. It is an image/color.Color.
type Color string

var colorType = wire.String(wire.ParseColor[Color])

// RGBA returns the colour, opaque. A malformed one is transparent.
func (c Color) RGBA() (r, g, b, a uint32) {
	if _, err := wire.ParseColor[Color](string(c)); err != nil {
		return 0, 0, 0, 0
	}
	n, _ := strconv.ParseUint(string(c[1:]), 16, 24)
	return color.RGBA{R: uint8(n >> 16), G: uint8(n >> 8), B: uint8(n), A: 0xff}.RGBA()
}
