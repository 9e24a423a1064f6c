// Package emoji recognises a single emoji by the grammar of Unicode's UTS 51,
// so that one newer than our tables passes too.
package emoji

import (
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// maxUnits is the most UTF-16 units that apps accept. The longest emoji has 15.
const maxUnits = 20

var (
	flagOrKeycap = regexp.MustCompile(`^(?:[\x{1F1E6}-\x{1F1FF}]{2}|[0-9#*]\x{FE0F}?\x{20E3})$`)
	// What may follow a pictograph: emoji style, a skin tone, a region's tags.
	modifiers = regexp.MustCompile(`^\x{FE0F}?(?:[\x{1F3FB}-\x{1F3FF}]|[\x{E0020}-\x{E007E}]+\x{E007F})?$`)
)

// Is reports whether s is exactly one emoji.
func Is(s string) bool {
	if len(s) > 3*maxUnits || len(utf16.Encode([]rune(s))) > maxUnits {
		return false
	}
	if flagOrKeycap.MatchString(s) {
		return true
	}
	for part := range strings.SplitSeq(s, "\u200d") {
		r, size := utf8.DecodeRuneInString(part)
		if !isPictograph(r) || !modifiers.MatchString(part[size:]) {
			return false
		}
	}
	return true
}

// isPictograph tests a property that uniseg does not export. Only a pictograph joins
// an emoji after a joiner, but does not join a letter.
func isPictograph(r rune) bool {
	return uniseg.GraphemeClusterCount("😀\u200d"+string(r)) == 1 && uniseg.GraphemeClusterCount("a"+string(r)) == 2
}
