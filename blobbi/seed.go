package blobbi

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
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
	base := s.seedBits(0).colour(30, 71, 30, 46).rgb()
	// Back from RGB, which does not always give the numbers it was made from.
	body := base.hsl()

	bits := s.seedBits(8)
	secondary := hsl{(body.hue + bits.next(41) - 20 + 360) % 360, body.saturation, min(90, body.lightness+12+bits.next(14))}

	const contrast = 20
	eyes := s.seedBits(12).colour(40, 61, 10, 46).rgb()
	if e := eyes.hsl(); max(e.lightness-body.lightness, body.lightness-e.lightness) < contrast {
		eyes = hsl{e.hue, e.saturation, body.lightness - contrast}.rgb()
	}
	return Appearance{
		BaseColor: base.String(), SecondaryColor: secondary.rgb().String(), EyeColor: eyes.String(),
		Pattern:   patterns[s.seedBits(16).next(len(patterns))],
		Mark:      marks[s.seedBits(24).next(len(marks))],
		Size:      sizes[s.seedBits(32).next(len(sizes))],
		AdultType: adultTypes[s.seedBits(40).next(len(adultTypes))],
	}
}

// seedBits is 32 bits of a seed. Each call of next uses some of them.
type seedBits struct{ rest uint64 }

func (s Seed) seedBits(offset int) *seedBits {
	n, _ := strconv.ParseUint(string(s[offset:offset+8]), 16, 32) // the seed is usable
	return &seedBits{n}
}

func (bits *seedBits) next(choices int) int {
	n := bits.rest % uint64(choices)
	bits.rest /= uint64(choices)
	return int(n)
}

func (bits *seedBits) colour(leastSaturation, saturations, leastLightness, lightnesses int) hsl {
	return hsl{bits.next(360), leastSaturation + bits.next(saturations), leastLightness + bits.next(lightnesses)}
}
