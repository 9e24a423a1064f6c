package hierarchy

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
)

// Mermaid returns the authority tree as a Mermaid flowchart. Banned members are
// drawn and marked, since those below them still depend on them.
//
// name gives the name of a key, and may be nil or return "" for the start of
// the key. Names are escaped, so they may come straight from profiles.
func (s *State) Mermaid(name func(key string) string) string {
	var b strings.Builder
	b.WriteString("flowchart TD\n")
	members := s.withBanned()
	nodes := make(map[string]int, len(members))
	for i, m := range members {
		nodes[m.PubKey] = i
		label := m.PubKey[:8]
		if name != nil {
			label = cmp.Or(name(m.PubKey), label)
		}
		fmt.Fprintf(&b, "    n%d[\"%s (%s)\"]\n", i, escapeMermaid(label), escapeMermaid(s.title(m)))
		switch {
		case m.Award != nil:
			fmt.Fprintf(&b, "    n%d --> n%d\n", nodes[m.Award.PubKey], i)
		case i > 0:
			fmt.Fprintf(&b, "    n0 -.-> n%d\n", i)
		}
	}
	return b.String()
}

func (s *State) title(m Member) string {
	if s.roster.banned[m.PubKey] {
		return s.rankName(m.PubKey) + ", banned"
	}
	return s.rankName(m.PubKey)
}

// escapeMermaid writes as an entity code whatever Mermaid, its Markdown or
// HTML could take for syntax.
func escapeMermaid(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case !unicode.IsPrint(r):
			b.WriteByte(' ')
		case r == ' ' || r == ',' || r == '-' || unicode.IsLetter(r) && r != 'ﬂ' || unicode.IsDigit(r):
			// Mermaid marks entities inside its parser with the ligature ﬂ.
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "#%d;", r)
		}
	}
	return b.String()
}
