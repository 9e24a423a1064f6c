package blobbi

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"strings"
	"unicode"

	"github.com/nostrmoot/moot/internal/wire"
)

const (
	petPrefix     = "blobbi-"
	profilePrefix = "blobbonaut-"
	ownerDigits   = 12 // how much of the owner's key a slug has
	petIDDigits   = 10
	petIDRule     = "must be 10 lower-case hex digits"
)

// NewPetID returns ten random hex digits, for [NewEgg].
func NewPetID() string {
	var id [petIDDigits / 2]byte
	rand.Read(id[:])
	return hex.EncodeToString(id[:])
}

// ownerPart tolerates a key that is too short, which Build reports for itself.
func ownerPart(owner string) string { return owner[:min(len(owner), ownerDigits)] }

// petID returns the id in a canonical slug, or "" for any other.
func petID(slug string) string {
	digits, ok := strings.CutPrefix(slug, petPrefix)
	owner, id, _ := strings.Cut(digits, "-")
	if !ok || !wire.IsHex(owner, ownerDigits) || !wire.IsHex(id, petIDDigits) {
		return ""
	}
	return id
}

// nameFromSlug names a pet of the original app, whose slug was its name.
func nameFromSlug(slug string) string {
	words, ok := strings.CutPrefix(slug, petPrefix)
	if !ok {
		words = ""
	}
	first := true
	name := strings.Map(func(r rune) rune {
		switch {
		case r == '-' || r == '_' || unicode.IsSpace(r):
			r, first = ' ', true
		case first:
			r, first = unicode.ToUpper(r), false
		default:
			r = unicode.ToLower(r)
		}
		return r
	}, words)
	return cmp.Or(strings.TrimSpace(name), "Unnamed Blobbi")
}
