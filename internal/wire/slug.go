package wire

import (
	"strings"
	"unicode"
)

// Slugify makes part of an identifier from a name: its words in lower case, joined by hyphens.
func Slugify(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r)
	})
	return strings.Join(words, "-")
}
