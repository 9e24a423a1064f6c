package match

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nbd-wtf/go-nostr"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Searching is [Filter] that also applies the filter's Search, for a source that is not a relay.
func Searching(f nostr.Filter) func(*nostr.Event) bool {
	matches, has := Filter(f), Words(f.Search)
	if f.Search == "" {
		return matches
	}
	return func(ev *nostr.Event) bool { return matches(ev) && has(ev) }
}

// Words returns the test for an event that has every word of a search in its content
// or its title, in any case. As NIP-50 says, it passes over that NIP's extensions.
func Words(search string) func(*nostr.Event) bool {
	var words []string
	for word := range strings.FieldsSeq(fold(search)) {
		if key, _, ok := strings.Cut(word, ":"); ok && slices.Contains([]string{"include", "domain", "language", "sentiment", "nsfw"}, key) {
			continue
		}
		if bare := strings.TrimFunc(word, unicode.IsPunct); bare != "" {
			word = bare
		}
		words = append(words, word)
	}
	return func(ev *nostr.Event) bool {
		texts := []string{ev.Content}
		for _, tag := range ev.Tags {
			if len(tag) > 1 && slices.Contains([]string{"title", "subject", "name", "summary", "description", "t"}, tag[0]) {
				texts = append(texts, tag[1])
			}
		}
		text := fold(strings.Join(texts, "\n"))
		return !slices.ContainsFunc(words, func(word string) bool { return !hasWord(text, word) })
	}
}

func fold(text string) string {
	return strings.ReplaceAll(cases.Fold().String(norm.NFKC.String(text)), "’", "'")
}

func hasWord(text, word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	last, _ := utf8.DecodeLastRuneInString(word)
	for at := 0; ; at++ {
		i := strings.Index(text[at:], word)
		if i < 0 {
			return false
		}
		at += i
		before, _ := utf8.DecodeLastRuneInString(text[:at])
		after, _ := utf8.DecodeRuneInString(text[at+len(word):])
		if (!joins(before) || !joins(first)) && (!joins(last) || !joins(after)) {
			return true
		}
	}
}

// joins reports whether r is one word with a letter beside it. In scripts that put no
// spaces around a word, any letter may start one.
func joins(r rune) bool {
	return unicode.In(r, unicode.L, unicode.N, unicode.M) &&
		!unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}
