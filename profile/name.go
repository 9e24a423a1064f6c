package profile

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"

	"github.com/nostrmoot/moot"
)

const (
	maxGraphemes = 32
	maxRunes     = 160 // since one grapheme may be of any length
	maxMarks     = 3   // on one letter, which Tibetan and pointed Hebrew need
)

// distinctNames gives each key a name that no other has.
func distinctNames(keys map[string]bool, profiles map[string]Profile) map[string]string {
	type parts struct{ name, skeleton, npub string }
	all := make(map[string]parts, len(keys))
	skeletons, npubs := map[string]int{}, map[string]int{}
	for key := range keys {
		name := cmp.Or(clean(profiles[key].DisplayName), clean(profiles[key].Name))
		p := parts{name, skeleton(name), shortNpub(key)}
		all[key] = p
		skeletons[p.skeleton]++
		npubs[p.npub]++
	}
	names, npubSkeleton := make(map[string]string, len(keys)), skeleton("npub1")
	for key, p := range all {
		if npubs[p.npub] > 1 {
			p.npub, _ = moot.Npub(key) // the key has been checked
		}
		switch {
		case p.name == "":
			names[key] = p.npub
		case skeletons[p.skeleton] > 1 || strings.Contains(p.skeleton, npubSkeleton):
			names[key] = p.name + " (" + p.npub + ")"
		default:
			names[key] = p.name
		}
	}
	return names
}

// shortNpub keeps 60 bits, which is too many to match by trying keys.
func shortNpub(key string) string {
	npub, err := moot.Npub(key)
	if err != nil {
		return ""
	}
	return npub[:len("npub1")+8] + "…" + npub[len(npub)-4:]
}

// clean returns the start of what is visible in text, on one line.
func clean(text string) string {
	var kept []rune
	marks, inWord := 0, false
	for _, r := range text {
		switch {
		case unicode.IsSpace(r):
			inWord = false
		case isInvisible(r):
		case unicode.IsMark(r):
			if !unicode.Is(unicode.Mc, r) { // those stand beside the letter
				marks++
			}
			if inWord && marks <= maxMarks {
				kept = append(kept, r)
			}
		default:
			if !inWord && kept != nil {
				kept = append(kept, ' ')
			}
			kept = append(kept, r)
			marks, inWord = 0, true
		}
		if len(kept) > maxRunes {
			break
		}
	}
	name := string(kept)
	if len(kept) <= maxRunes && uniseg.GraphemeClusterCount(name) <= maxGraphemes {
		return name
	}
	graphemes, end := uniseg.NewGraphemes(name), 0
	for n := 1; n < maxGraphemes && graphemes.Next(); n++ {
		_, end = graphemes.Positions()
	}
	return strings.TrimSpace(name[:end]) + "…"
}

func isInvisible(r rune) bool {
	switch r {
	case 0x2800, 0x1D159, 0x16FE4, 0xFFFC, 0x13441, 0x13442: // blanks that Unicode counts as symbols, marks or letters
		return true
	}
	return !unicode.IsGraphic(r) || unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector)
}

// The commonest characters that pass for a Latin letter, each before that letter.
var (
	capitalLookalikes = pairs("АaВbЕeКkМmНhОoРpСcТtУyХxЅsІlЈjΑaΒbΕeΖzΗhΙlΚkΜmΝnΟoΡpΤtΥyΧx")
	smallLookalikes   = pairs("аaвbеeкkмmнhоoрpсcтtуyхxѕsіlјjԁdһhԛqԝwӏlпnαaοoνvρpιlκkυuɑaɡgıl0o1l|lil")
)

func pairs(text string) map[rune]rune {
	runes, table := []rune(text), map[rune]rune{}
	for i := 0; i < len(runes); i += 2 {
		table[runes[i]] = runes[i+1]
	}
	return table
}

// skeleton is equal for names that differ only in case, accents, spaces, punctuation,
// width or lookalike letters.
func skeleton(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Mn, unicode.Me, unicode.Space, unicode.Punct) {
			return -1
		}
		lower := unicode.ToLower(r)
		return cmp.Or(capitalLookalikes[r], smallLookalikes[lower], lower)
	}, norm.NFKD.String(name))
}
