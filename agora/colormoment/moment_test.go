package colormoment_test

import (
	"image/color"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot/agora/colormoment"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var dawn = []colormoment.Color{"#1B2A49", "#f28f3b", "#1B2A49"}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, colormoment.Moment{Colors: dawn, Layout: colormoment.LayoutStar, Name: "Dawn", Geohash: "gcpvj", Content: "🌅"}, colormoment.ParseMoment)
}

func TestParseNeedsOneColourAndValidateCounts(t *testing.T) {
	ev := mootest.Raw("ana", 0, colormoment.KindMoment, "42", nostr.Tag{"c", "#fff"}, nostr.Tag{"c", "#00ff00"}, nostr.Tag{"layout", "Grid"})
	m := mootest.Must(colormoment.ParseMoment(ev))
	assert.Equal(t, []colormoment.Color{"#00ff00"}, m.Colors)
	assert.Equal(t, colormoment.LayoutHorizontal, m.DisplayLayout())
	assert.Empty(t, m.Emoji())
	mootest.RequireProblem(t, colormoment.Validate(ev), "c", "layout")

	_, err := colormoment.ParseMoment(mootest.Raw("ana", 0, colormoment.KindMoment, "", nostr.Tag{"c", "red"}))
	mootest.RequireProblem(t, err, "c")
	for n := range 8 {
		err := colormoment.Moment{Colors: slices.Repeat(dawn[:1], n)}.Validate()
		assert.Equal(t, n >= 3 && n <= 6, err == nil, n)
	}
}

func TestAnEditRewordsTheSummary(t *testing.T) {
	m := mootest.Must(colormoment.ParseMoment(mootest.Sign("ana", 0, colormoment.Moment{Colors: dawn})))
	m.Colors[2] = "#000000"
	assert.Equal(t, nostr.Tags{{"c", "#1B2A49"}, {"c", "#f28f3b"}, {"c", "#000000"}, {"alt", "Color moment: #1B2A49, #f28f3b, #000000"}},
		mootest.Sign("ana", 0, m).Tags)
}

func TestColor(t *testing.T) {
	assert.Equal(t, color.RGBA{0x1b, 0x2a, 0x49, 0xff}, color.RGBAModel.Convert(dawn[0]))
	assert.Equal(t, color.RGBA{}, color.RGBAModel.Convert(colormoment.Color("#+12345")))
	assert.Equal(t, []string{"#F28F3B", "#f28f3b"}, colormoment.ColorFilters(dawn[1])[0].Tags["c"])
	assert.Empty(t, slices.Concat(colormoment.ColorFilters(), colormoment.Filters()))
}
