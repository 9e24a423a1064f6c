package hierarchy

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Sizes in the picture, in pixels.
const (
	svgWidth      = 340 // fits a phone
	svgLeastCard  = 220
	svgLine       = 18
	svgGap        = 8
	svgLetter     = 9 // a guess, since the font is the viewer's
	svgNameLines  = 4
	svgMostIndent = 24
)

// SVG returns the authority tree as a picture that needs no style sheet, script or font,
// for a file or to put straight into HTML. Each member is a row, indented below their
// sponsor, so it grows downwards and fits a phone. Banned members are drawn and marked,
// since those below them still depend on them.
//
// name is as for [State.Mermaid]. Names are escaped, and long ones are wrapped and cut.
func (s *State) SVG(name func(key string) string) string {
	rows, deepest := s.treeRows()
	indent := max(4, min(svgMostIndent, (svgWidth-svgLeastCard)/max(deepest, 1)))
	width := max(svgWidth, deepest*indent+svgLeastCard)

	var b strings.Builder
	y := 1
	joined := make([]int, deepest+1) // by depth: how far down the line from the latest row there has come
	for _, row := range rows {
		label := row.PubKey[:8]
		if name != nil {
			label = cmp.Or(name(row.PubKey), label)
		}
		x := row.depth*indent + 1
		card := width - x - 1
		columns := (card - 2*svgGap) / svgLetter
		lines := wrap(label, columns, svgNameLines)
		height := (len(lines)+1)*svgLine + svgGap

		if row.depth > 0 {
			dashes := ""
			if row.Award == nil { // the definition names a moderator, and no award
				dashes = ` stroke-dasharray="3"`
			}
			fmt.Fprintf(&b, `<path d="M%d %dV%dH%d" fill="none" stroke="#8a948c"%s/>`+"\n", x-indent/2, joined[row.depth-1], y+height/2, x, dashes)
			joined[row.depth-1] = y + height/2
		}
		joined[row.depth] = y + height

		fill, ink, title := "#f6f7f4", "#1f2a22", wrap(s.rankName(row.PubKey), columns-len(", banned"), 1)[0]
		switch {
		case s.roster.banned[row.PubKey]:
			fill, ink, title = "#fbe9e7", "#9c2a1c", title+", banned"
		case row.Rank == 0:
			fill = "#dff0e2"
		}
		fmt.Fprintf(&b, `<rect x="%d" y="%d" width="%d" height="%d" rx="8" fill="%s" stroke="#c3cbc4"/>`+"\n", x, y, card, height, fill)
		// An inner picture clips its text, so no name can write on another's card.
		fmt.Fprintf(&b, `<svg x="%d" y="%d" width="%d" height="%d" fill="%s">`, x+svgGap, y, card-2*svgGap, height, ink)
		for i, line := range lines {
			fmt.Fprintf(&b, `<text y="%d" font-size="14" font-weight="600">%s</text>`, (i+1)*svgLine, html.EscapeString(line))
		}
		fmt.Fprintf(&b, `<text y="%d" font-size="12">%s</text></svg>`+"\n", height-svgGap, html.EscapeString(title))
		y += height + svgGap
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" font-family="system-ui, sans-serif">`+
		"\n<title>Authority tree</title>\n%[3]s</svg>\n", width, y, b.String())
}

type treeRow struct {
	Member
	depth int
}

// treeRows returns the members with each followed by those below them, and the greatest depth.
func (s *State) treeRows() (rows []treeRow, deepest int) {
	members := s.withBanned()
	if len(members) == 0 {
		return nil, 0
	}
	below := map[string][]Member{}
	for _, m := range members[1:] {
		above := cmp.Or(m.sponsor(), members[0].PubKey)
		below[above] = append(below[above], m)
	}
	for stack := []treeRow{{members[0], 0}}; len(stack) > 0; {
		row := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		rows = append(rows, row)
		deepest = max(deepest, row.depth)
		for _, m := range slices.Backward(below[row.PubKey]) {
			stack = append(stack, treeRow{m, row.depth + 1})
		}
	}
	return rows, deepest
}

// wrap breaks text into at least one line, at spaces where it can, and cuts it after
// the most lines. What XML cannot hold, or a reader cannot see, becomes a space.
func wrap(text string, columns, most int) (lines []string) {
	text = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, " "), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
	for {
		end, space, used := 0, 0, 0
		for g := uniseg.NewGraphemes(text); g.Next(); {
			if g.Str() == " " {
				space = end
			}
			if used += max(g.Width(), 1); used > columns && end > 0 {
				break
			}
			_, end = g.Positions()
		}
		switch {
		case end == len(text):
			return append(lines, text)
		case len(lines) == most-1:
			return append(lines, text[:end]+"…")
		}
		end = cmp.Or(space, end)
		lines = append(lines, text[:end])
		text = strings.TrimPrefix(text[end:], " ")
	}
}
