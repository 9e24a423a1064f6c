package hierarchy_test

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

type svgPicture struct {
	Width int `xml:"width,attr"`
	Cards []struct {
		X     int      `xml:"x,attr"`
		Width int      `xml:"width,attr"`
		Lines []string `xml:"text"`
	} `xml:"svg"`
}

func readSVG(t *testing.T, text string) (p svgPicture) {
	require.NoError(t, xml.Unmarshal([]byte(text), &p))
	return p
}

// svgState has a moderator, ben, who admitted cy, who admitted dee and is banned. The founder admitted eli.
func svgState(t *testing.T, badge string) *hierarchy.State {
	definition := hierarchy.Community{Slug: "x", Name: "X", Moderators: []string{mootest.Pub("ben")}}
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("ana"), definition, []hierarchy.Badge{{Slug: "one", Name: badge}, {Name: "Gardener"}}))
	c := f.Community
	return mootest.Must(hierarchy.Resolve(c.Address(), append(f.Events,
		mootest.Sign("ben", 0, c.Award(1, mootest.Pub("cy"))),
		mootest.Sign("cy", 0, c.Award(2, mootest.Pub("dee"))),
		mootest.Sign("ana", 0, c.Award(2, mootest.Pub("eli"))),
		mootest.Sign("ana", 0, hierarchy.MemberBan{Community: c.Address(), Offender: mootest.Pub("cy")}))))
}

func TestSVGPutsEachBelowTheirSponsor(t *testing.T) {
	state := svgState(t, "Steward")
	var got []string
	for _, card := range readSVG(t, state.SVG(mootest.NameOf)).Cards {
		got = append(got, strings.Repeat("-", card.X/24)+strings.Join(card.Lines, ": "))
	}
	assert.Equal(t, []string{"ana: founder", "-ben: moderator", "--cy: Steward, banned", "---dee: Gardener", "-eli: Gardener"}, got)
	assert.Contains(t, state.SVG(nil), mootest.Pub("ana")[:8])
	assert.Equal(t, state.SVG(nil), state.SVG(func(string) string { return "" }))
	assert.Empty(t, readSVG(t, new(hierarchy.State).SVG(nil)).Cards)
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	state := svgState(t, "</svg><script>"+strings.Repeat("x", 100))
	for name, want := range map[string][]string{
		`</text><a href="x">&amp;'`: {`</text><a href="x">&amp;'`},
		"a\x00\xff\u202e\uffffb":    {"a b"},
		"\n":                        {""},
		"Alexandria Montgomery-Smith (npub1abcdefgh…wxyz)": {"Alexandria Montgomery-Smith", "(npub1abcdefgh…wxyz)"},
		strings.Repeat("李", 1000):                          {strings.Repeat("李", 17), strings.Repeat("李", 17), strings.Repeat("李", 17), strings.Repeat("李", 17) + "…"},
	} {
		text := state.SVG(func(string) string { return name })
		cards := readSVG(t, text).Cards
		assert.Equal(t, append(want, "founder"), cards[0].Lines)
		assert.Regexp(t, "^</svg><script>x+…, banned$", cards[2].Lines[len(cards[2].Lines)-1])
		assert.NotContains(t, text, "<script")
	}
}

func TestSVGOfALongChain(t *testing.T) {
	for ranks, widest := range map[int]int{25: 340, 2000: 9000} {
		key := func(i int) string { return mootest.ID(fmt.Sprint(i)) }
		c := hierarchy.Community{Slug: "x", Name: "X", Moderators: []string{key(0)}}
		var events []*nostr.Event
		for i := 1; i <= ranks; i++ {
			badge := moot.Address{Kind: hierarchy.KindBadge, PubKey: key(0), Identifier: fmt.Sprint(i)}
			c.Tiers = append(c.Tiers, hierarchy.Tier{Rank: i, Badge: badge})
			events = append(events, mootest.Unsigned(key(i-1), 0, hierarchy.Award{Badge: badge, Recipients: []string{key(i)}}))
		}
		definition := mootest.Unsigned(key(0), 0, c)
		p := readSVG(t, mootest.Must(hierarchy.Resolve(moot.AddressOf(definition), append(events, definition), moot.AssumeVerified())).SVG(nil))
		require.Len(t, p.Cards, ranks+1)
		assert.LessOrEqual(t, p.Width, widest)
		assert.Greater(t, p.Cards[ranks].Width, 200)
	}
}
