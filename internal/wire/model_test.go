package wire_test

import (
	"math"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

type sample struct {
	moot.Meta
	Slug, Title, Image string
	Seats              *int
	Keys               []string
	Note               string
	Spots              []spot
}

type spot struct {
	X    float64
	rest string
}

func (s *spot) table(j *wire.JSON) {
	j.Rest(&s.rest)
	wire.EssentialMember(j, "x", &s.X, wire.Plain[float64]("must be a number", nil))
}

func (s *sample) table(t *wire.Table) {
	model.Kind(t, &s.Meta, 30000)
	wire.Essential(t, "d", &s.Slug, wire.Text)
	wire.Optional(t, "title", &s.Title, wire.Text)
	wire.Optional(t, "image", &s.Image, wire.URL)
	wire.Optional(t, "seats", &s.Seats, wire.Pointer(wire.Count))
	wire.Repeated(t, "p", &s.Keys, wire.Hex)
	t.Alt("Sample " + s.Slug)
	t.JSON(func(j *wire.JSON) {
		wire.OptionalMember(j, "note", &s.Note, wire.JSONText)
		wire.OptionalMember(j, "spots", &s.Spots, wire.List(wire.Nested((*spot).table)))
	})
}

func parseSample(ev *nostr.Event) (sample, error) { return wire.Parse(ev, (*sample).table) }
func (s sample) Validate() error                  { return wire.Validate(s, (*sample).table) }
func (s sample) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*sample).table)
}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, sample{
		Slug: "x", Title: "X", Image: "https://example.com/x.png", Seats: new(0), Keys: []string{mootest.Pub("ben")},
		Note: "<&>", Spots: []spot{{X: 1.5}},
	}, parseSample)
}

func TestEditOfTags(t *testing.T) {
	ana, ben := mootest.Pub("ana"), mootest.Pub("ben")
	for name, c := range map[string]struct {
		before, after nostr.Tags
		edit          func(*sample)
		valid         bool
	}{
		"a repeat survives while the field stands": {
			nostr.Tags{{"title", "A"}, {"title", "B"}}, nostr.Tags{{"title", "A"}, {"title", "B"}}, func(*sample) {}, true,
		},
		"clearing a field clears its repeats": {
			nostr.Tags{{"title", "A"}, {"title", "B"}}, nil, func(s *sample) { s.Title = "" }, true,
		},
		"an unreadable tag survives and stays a problem": {
			nostr.Tags{{"image", "data:x"}}, nostr.Tags{{"title", "A"}, {"image", "data:x"}}, func(s *sample) { s.Title = "A" }, false,
		},
		"a set field replaces its unreadable tag": {
			nostr.Tags{{"seats", "many"}}, nostr.Tags{{"seats", "0"}}, func(s *sample) { s.Seats = new(0) }, true,
		},
		"hints follow their values": {
			nostr.Tags{{"p", ana, "wss://a"}, {"p", ben, "wss://b"}}, nostr.Tags{{"p", ben, "wss://b"}}, func(s *sample) { s.Keys = s.Keys[1:] }, true,
		},
		"a custom alt stays": {nostr.Tags{{"alt", "Mine"}}, nostr.Tags{{"alt", "Mine"}}, func(*sample) {}, true},
	} {
		t.Run(name, func(t *testing.T) {
			s := mootest.Must(parseSample(mootest.Raw("ana", 0, 30000, "", append(c.before, nostr.Tag{"d", "x"})...)))
			c.edit(&s)
			assert.Equal(t, append(nostr.Tags{{"d", "x"}}, c.after...), mootest.Sign("ana", 0, s).Tags)
			assert.Equal(t, c.valid, s.Validate() == nil)
		})
	}

	s := mootest.Must(parseSample(mootest.Sign("ana", 0, sample{Slug: "x"})))
	s.Slug = "y"
	assert.Equal(t, nostr.Tags{{"d", "y"}, {"alt", "Sample y"}}, mootest.Sign("ana", 0, s).Tags)
}

func TestEditOfJSON(t *testing.T) {
	edit := func(content string, change func(*sample)) string {
		s := mootest.Must(parseSample(mootest.Raw("ana", 0, 30000, content, nostr.Tag{"d", "x"})))
		change(&s)
		return mootest.Sign("ana", 0, s).Content
	}
	note := func(s *sample) { s.Note = "b" }
	for before, after := range map[string]string{
		`{"n":1e400,"note":"a","z":null}`: `{"n":1e400,"note":"b","z":null}`,
		`{"note":1,"note":"a"}`:           `{"note":"b"}`,
		`{"spots":[{"y":1}]}`:             `{"spots":[{"y":1}],"note":"b"}`,
	} {
		assert.Equal(t, after, edit(before, note))
	}
	assert.Equal(t, "prose", edit("prose", func(s *sample) { s.Title = "A" }))
	assert.JSONEq(t, `{"spots":[{"tint":"red","x":3}]}`, edit(`{"spots":[{"x":1},{"x":2,"tint":"red"}]}`, func(s *sample) {
		s.Spots = s.Spots[1:]
		s.Spots[0].X = 3
	}))
}

func TestEveryProblemAtOnce(t *testing.T) {
	nsec := mootest.Key("ana").Nsec()
	err := sample{Image: "javascript:x", Seats: new(-1), Keys: []string{nsec}, Note: "\xff", Spots: []spot{{X: math.NaN()}}}.Validate()
	mootest.RequireProblem(t, err, "d", "image", "seats", "p", "note", "spots[0].x")
	assert.NotContains(t, err.Error(), nsec[5:12])

	_, err = parseSample(mootest.Raw("ana", 0, 30000, "[]", nostr.Tag{"seats", "1.5"}))
	mootest.RequireProblem(t, err, "d", "seats", "content")

	_, err = sample{Slug: "x", Meta: moot.Meta{Extra: nostr.Tags{{"image", "data:x"}}}}.Build(mootest.Pub("ana"), 0)
	mootest.RequireProblem(t, err, "image")
}

func TestDecodeEvent(t *testing.T) {
	const rest = `"pubkey":"a","created_at":1,"kind":1,"content":""`
	ev, err := wire.DecodeEvent([]byte(`{"x":1,"ID":"no","tags":[["t","a"],[]],` + rest + `}`))
	require.NoError(t, err)
	assert.Equal(t, &nostr.Event{PubKey: "a", CreatedAt: 1, Kind: 1, Tags: nostr.Tags{{"t", "a"}, {}}}, ev)
	for _, text := range []string{`null`, `{}`, `[]`, `{"tags":[null],` + rest + `}`, `{"tags":[["t",null]],` + rest + `}`, `{"tags":[[1]],` + rest + `}`} {
		_, err := wire.DecodeEvent([]byte(text))
		assert.ErrorIs(t, err, moot.ErrInvalid, text)
	}
}

func TestLinks(t *testing.T) {
	for link, want := range map[string]bool{
		"https://example.com/a.png": true, "HTTP://[::1]:80/?q=%20": true, "https://bücher.example/a b": true,
		"https://": false, "https:///x": false, "//example.com": false, " https://example.com": false, "httpx://a": false,
		"javascript://example.com/%0aalert(1)": false, "https://a/\u009b": false, "wss://example.com": false,
	} {
		_, err := wire.ParseURL(link)
		assert.Equal(t, want, err == nil, link)
	}
}
