package blobbi

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Seed is the 64 hex digits from which a pet's [Appearance] follows. It is
// made once, and cannot be checked by making it again: later events have other
// times, and some apps have rewritten part of it.
type Seed string

const seedLength = 64

// NewSeed returns the seed of the pet that an owner made at a time.
func NewSeed(owner, slug string, created nostr.Timestamp) Seed {
	sum := sha256.Sum256([]byte("blobbi:v1|" + owner + ":" + slug + ":" + wire.FormatInt64(int64(created))))
	return Seed(hex.EncodeToString(sum[:]))
}

func (s Seed) usable() bool {
	return wire.IsHex(string(s), seedLength) || len(s) == seedLength && wire.IsHex(strings.ToLower(string(s)), seedLength)
}

var seedType = wire.String(func(s string) (Seed, error) {
	seed, err := wire.ParseHex(s)
	if err != nil && Seed(s).usable() {
		return Seed(s), wire.Flaw(err.Error())
	}
	return Seed(seed), err
})

// Appearance returns what the seed gives, with the form it will take as an
// adult. It is zero if the seed is not 64 hex digits.
func (s Seed) Appearance() Appearance {
	if !s.usable() {
		return Appearance{}
	}
	base := s.dice(0).colour(30, 71, 30, 46).rgb()
	// Back from RGB, which does not always give the numbers it was made from.
	body := base.hsl()

	d := s.dice(8)
	secondary := hsl{(body.hue + d.roll(41) - 20 + 360) % 360, body.saturation, min(90, body.lightness+12+d.roll(14))}

	const contrast = 20
	eyes := s.dice(12).colour(40, 61, 10, 46).rgb()
	if e := eyes.hsl(); max(e.lightness-body.lightness, body.lightness-e.lightness) < contrast {
		eyes = hsl{e.hue, e.saturation, body.lightness - contrast}.rgb()
	}
	return Appearance{
		BaseColor: base.String(), SecondaryColor: secondary.rgb().String(), EyeColor: eyes.String(),
		Pattern:   patterns[s.dice(16).roll(len(patterns))],
		Mark:      marks[s.dice(24).roll(len(marks))],
		Size:      sizes[s.dice(32).roll(len(sizes))],
		AdultType: adultTypes[s.dice(40).roll(len(adultTypes))],
	}
}

// dice is 32 bits of a seed, spent a roll at a time.
type dice struct{ left uint64 }

func (s Seed) dice(offset int) *dice {
	n, _ := strconv.ParseUint(string(s[offset:offset+8]), 16, 32) // the seed is usable
	return &dice{n}
}

func (d *dice) roll(sides int) int {
	n := d.left % uint64(sides)
	d.left /= uint64(sides)
	return int(n)
}

func (d *dice) colour(leastSaturation, saturations, leastLightness, lightnesses int) hsl {
	return hsl{d.roll(360), leastSaturation + d.roll(saturations), leastLightness + d.roll(lightnesses)}
}
