package letter_test

import (
	"context"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/letter"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var ana, ben = mootest.Key("ana"), mootest.Key("ben")

func seal(c letter.Contents) letter.Letter {
	return mootest.Must(letter.Seal(context.Background(), ana, ben.PubKey(), c))
}

func plaintext(c letter.Contents) string {
	return mootest.Must(ben.Decrypt(context.Background(), seal(c).Payload, ana.PubKey()))
}

func open(reader string, ev *nostr.Event) (letter.Contents, error) {
	return mootest.Must(letter.ParseLetter(ev)).Open(context.Background(), mootest.Key(reader), mootest.Pub(reader))
}

// openText opens a letter as another app might write it.
func openText(text string) (letter.Contents, error) {
	payload := mootest.Must(ana.Encrypt(context.Background(), text, ben.PubKey()))
	return open("ben", mootest.Raw("ana", 0, letter.KindLetter, payload, nostr.Tag{"p", ben.PubKey()}))
}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, seal(letter.Contents{Body: "Hello"}), letter.ParseLetter)
	err := letter.Letter{Recipient: ben.PubKey(), Payload: "my secret"}.Validate()
	mootest.RequireProblem(t, err, "content")
	assert.NotContains(t, err.Error(), "secret")
}

func TestEitherPartyOpens(t *testing.T) {
	c := letter.Contents{
		Body: "Plums <&>", Closing: "Soon,", Signature: "Ana",
		Stickers: []letter.Sticker{{URL: "https://example.com/p.png", Shortcode: "plum", X: 81.5, Rotation: -12, Scale: 2}},
		Stationery: letter.Stationery{
			Color: "#E8F0D8", Emoji: "🌙", EmojiMode: letter.EmojiEmblem, FontFamily: `"Comic Neue", cursive`, Frame: letter.FrameFruit, FrameTint: true,
			Event: mootest.Raw("cal", 0, 3367, "", nostr.Tag{"c", "#000000"}),
		},
	}
	ev := mootest.Sign("ana", 0, seal(c))
	assert.Equal(t, c, mootest.Must(open("ana", ev)))
	assert.Equal(t, c, mootest.Must(open("ben", ev)))
	_, err := open("eve", ev)
	assert.ErrorIs(t, err, letter.ReasonNotAParty)

	// Both directions share a key, so only the signature says who wrote.
	reflected := &nostr.Event{PubKey: ben.PubKey(), Kind: ev.Kind, Content: ev.Content, Tags: nostr.Tags{{"p", ana.PubKey()}}}
	_, err = open("ana", mootest.Forge(reflected))
	assert.ErrorIs(t, err, moot.ErrBadSignature)
}

func TestOnlyStickersIsALetter(t *testing.T) {
	c := letter.Contents{Stickers: []letter.Sticker{{Shortcode: "drawing", UnsafeSVG: "<svg/>"}}}
	require.NoError(t, c.Validate())
	assert.JSONEq(t, `{"body":"","stickers":[{"url":"","shortcode":"drawing","x":0,"y":0,"rotation":0,"svg":"<svg/>"}],"stationery":{"color":"#F5E6D3"}}`, plaintext(c))

	c.Stickers[0].UnsafeSVG = strings.Repeat("x", 200_000) // past NIP-44's short length prefix
	opened := mootest.Must(open("ben", mootest.Sign("ana", 0, seal(c))))
	require.NoError(t, opened.Validate())
	assert.Len(t, opened.Stickers[0].UnsafeSVG, 200_000)

	_, err := letter.Seal(t.Context(), ana, ben.PubKey(), letter.Contents{Closing: "Soon"})
	mootest.RequireProblem(t, err, "body")
	for _, text := range []string{`{}`, `{"body":"","stickers":[]}`, `{"body":7}`} {
		_, err = openText(text)
		mootest.RequireProblem(t, err, "body")
	}
	_, err = openText(`[]`)
	mootest.RequireProblem(t, err, "letter")
}

func TestOneBadStickerFailsAlone(t *testing.T) {
	c, err := openText(`{"body":"","stickers":[ null, {"url":"https://example.com/a.png","x":1,"y":2}, 7, "x", [] ]}`)
	require.NoError(t, err)
	assert.Equal(t, []letter.Sticker{{URL: "https://example.com/a.png", X: 1, Y: 2}}, c.Stickers)
	_, err = openText(`{"body":"","stickers":[null]}`)
	mootest.RequireProblem(t, err, "body")
}

func TestADrawingIsMeasuredAsAppsDo(t *testing.T) {
	for svg, fits := range map[string]bool{strings.Repeat("é", 262144): true, strings.Repeat("🌙", 131072) + "x": false} {
		c := mootest.Must(openText(`{"body":"x","stickers":[{"x":1,"y":1,"svg":"` + svg + `"}]}`))
		assert.Equal(t, fits, c.Stickers[0].UnsafeSVG != "")
		assert.Equal(t, fits, letter.Contents{Stickers: []letter.Sticker{{UnsafeSVG: svg}}}.Validate() == nil)
	}
}

func TestUnsafeValuesNeverReachAField(t *testing.T) {
	c := mootest.Must(openText(`{"body":"x","stickers":[{"url":"javascript:x","x":1,"y":1},{"url":"http://example.com","x":900,"y":1}],
		"stationery":{"color":"red;x","fontFamily":"a; background:url(x)","imageUrl":"data:x","layout":"</p>","emoji":"<b>"}}`))
	assert.Empty(t, c.Stickers[0].URL+c.Stickers[1].URL+c.Stationery.Color+c.Stationery.FontFamily)
	assert.Equal(t, letter.Look{Background: "#F5E6D3"}, c.Stationery.Look())
	mootest.RequireProblem(t, c.Validate(), "stickers[0].url", "stickers[1].x", "stationery.fontFamily")
}

func TestUnknownMembersSurvive(t *testing.T) {
	c := mootest.Must(openText(`{"body":"x","seal":12345678901234567890123,"stationery":{"color":"#abc","frame":"none","frameTint":true,"weight":80}}`))
	c.Body = "y"
	assert.Equal(t, `{"seal":12345678901234567890123,"body":"y","stationery":{"weight":80,"color":"#aabbcc"}}`, plaintext(c))
}

func TestLook(t *testing.T) {
	old := mootest.Must(openText(`{"body":"x","stationery":{"color":"#111111","textColor":"#222222","primaryColor":"#333333","layout":"grid",
		"imageUrl":"https://example.com/a.png","imageMode":"tile","colors":["#444444","bad","#555555"]}}`)).Stationery
	assert.Equal(t, letter.Look{"#111111", "#222222", "#333333", []string{"#444444", "#555555"}, "grid", "", "https://example.com/a.png", true}, old.Look())

	moment := letter.Stationery{Event: mootest.Raw("cal", 0, 3367, "🌅", nostr.Tags{{"c"}, {"c", "#666666"}, {"c", "#777777"}, {"layout", "star"}}...)}
	assert.Equal(t, letter.Look{Background: "#666666", Palette: []string{"#666666", "#777777"}, Layout: "star", Emoji: "🌅"}, moment.Look())
	assert.Contains(t, plaintext(letter.Contents{Body: "x", Stationery: moment}), `"color":"#666666"`)

	theme := letter.Stationery{Color: "#111111", Event: &nostr.Event{Kind: 36767, Tags: nostr.Tags{
		{"c", "#888888", "background"}, {"c", "#999999", "text"}, {"image", "https://example.com/i.png"}, {"bg", "url https://example.com/b.png", "mode tile"},
	}}}
	assert.Equal(t, letter.Look{Background: "#888888", Text: "#999999", Image: "https://example.com/b.png", TileImage: true}, theme.Look())
}

func TestMailbox(t *testing.T) {
	kept, regretted := mootest.Sign("ana", 0, seal(letter.Contents{Body: "1"})), mootest.Sign("ana", 1, seal(letter.Contents{Body: "2"}))
	events := mootest.Noisy(1, []*nostr.Event{kept, regretted, mootest.Sign("ana", 2, moot.Delete(regretted)), mootest.Raw("eve", 2, 5, "", nostr.Tag{"e", kept.ID})})
	for reader, want := range map[string][2]int{"ana": {0, 1}, "ben": {1, 0}, "eve": {0, 0}} {
		box, err := letter.Load(t.Context(), moot.NewMemorySource(events...), mootest.Pub(reader))
		require.NoError(t, err)
		assert.Equal(t, want, [2]int{len(box.Received), len(box.Sent)}, reader)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(`{"body":"x","stickers":[{"url":"https://e.com/a","shortcode":"a","x":1,"y":2.5,"rotation":0,"scale":1,"svg":"s"}],"stationery":{"color":"#abc","frame":"ocean","colors":[]}}`)
	f.Add(`{"body":"x","stationery":{"color":"#000000","event":{"pubkey":"","created_at":0,"kind":36767,"content":"","tags":[["c","#111111","text"],["bg","url x"]]}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := ana.Encrypt(t.Context(), text, ben.PubKey()); err != nil {
			return
		}
		if c, err := openText(text); err == nil && c.Validate() == nil {
			again, err := openText(plaintext(c))
			require.NoError(t, err)
			assert.Equal(t, c.Body, again.Body)
			assert.Equal(t, c.Stationery.Look(), again.Stationery.Look())
		}
	})
}

func BenchmarkScaleResolve(b *testing.B) {
	l := seal(letter.Contents{Body: "Hello"})
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = mootest.Unsigned(ana.PubKey(), i, l)
		}
		return func() { mootest.Must(letter.Resolve(ben.PubKey(), events, moot.AssumeVerified())) }
	})
}
