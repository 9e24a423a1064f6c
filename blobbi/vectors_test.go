package blobbi_test

import (
	"encoding/json"
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire/model"
)

type traits struct {
	BaseColor      string           `json:"base_color"`
	SecondaryColor string           `json:"secondary_color"`
	EyeColor       string           `json:"eye_color"`
	Pattern        blobbi.Pattern   `json:"pattern"`
	Mark           blobbi.Mark      `json:"special_mark"`
	Size           blobbi.Size      `json:"size"`
	AdultType      blobbi.AdultType `json:"adult_type"`
}

type vector[In, Out any] struct {
	Name     string
	Input    In
	Expected Out
}

// upstream returns one section of what the apps' own code computes.
func upstream[In, Out any](t *testing.T, section string) []vector[In, Out] {
	t.Helper()
	var sections map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(mootest.Vectors(t, "blobbi-expected.json"), &sections))
	var rows []vector[In, Out]
	require.NoError(t, json.Unmarshal(sections[section], &rows))
	require.NotEmpty(t, rows)
	return rows
}

func TestUpstreamSeeds(t *testing.T) {
	type in struct {
		PubKey    string
		PetID     string          `json:"pet_id"`
		CreatedAt nostr.Timestamp `json:"created_at"`
		Seed      blobbi.Seed
	}
	type out struct {
		D      string
		Seed   blobbi.Seed
		Traits traits
	}
	for _, row := range upstream[in, out](t, "seeds") {
		pet := mootest.Must(blobbi.NewEgg(row.Input.PubKey, row.Input.PetID, "", row.Input.CreatedAt, nil))
		assert.Equal(t, row.Expected, out{pet.Slug, pet.Seed, traits(pet.Seed.Appearance())})
	}
	for _, row := range upstream[in, out](t, "raw_seeds") {
		assert.Equal(t, row.Expected.Traits, traits(row.Input.Seed.Appearance()), row.Name)
	}
}

func TestUpstreamDecay(t *testing.T) {
	type in struct {
		Stage, State string
		Stats        map[string]int
		LastDecayAt  *int `json:"last_decay_at"`
		Now          nostr.Timestamp
	}
	type out struct {
		Stats       blobbi.Stats
		LastDecayAt nostr.Timestamp `json:"last_decay_at"`
	}
	for _, row := range upstream[in, out](t, "decay") {
		ev := &nostr.Event{Kind: blobbi.KindPet, Tags: nostr.Tags{{"d", "x"}, {"stage", row.Input.Stage}, {"state", row.Input.State}}}
		for stat, n := range row.Input.Stats {
			ev.Tags = append(ev.Tags, nostr.Tag{stat, strconv.Itoa(n)})
		}
		if at := row.Input.LastDecayAt; at != nil {
			ev.Tags = append(ev.Tags, nostr.Tag{"last_decay_at", strconv.Itoa(*at)})
		}
		pet := mootest.Must(blobbi.ParsePet(ev)).Decay(row.Input.Now)
		assert.Equal(t, row.Expected, out{pet.Stats, pet.LastDecayAt}, row.Name)
	}
}

func TestUpstreamParsing(t *testing.T) {
	type out struct {
		Valid, Legacy bool
		Name          string
		Stage         blobbi.Stage
		State         blobbi.State
		Progression   blobbi.Progression `json:"progression_state"`
		StartedAt     nostr.Timestamp    `json:"progression_started_at"`
		AdultType     blobbi.AdultType   `json:"adult_type"`
		Traits        traits
	}
	for _, row := range upstream[*nostr.Event, out](t, "parse") {
		var got out
		if p, err := blobbi.ParsePet(row.Input); err == nil && p.Validate() == nil {
			looks := p.Appearance()
			got = out{true, p.Dialect == blobbi.DialectLegacy, p.Name, p.Stage, p.State, p.Progression, p.ProgressionStartedAt, looks.AdultType, traits(looks)}
			got.Traits.AdultType = ""
		}
		assert.Equal(t, row.Expected, got, row.Name)
	}
}

func parseAny(ev *nostr.Event) (moot.Model, error) {
	return model.Parse(ev, model.Of(blobbi.ParsePet), model.Of(blobbi.ParseProfile), model.Of(blobbi.ParseInteraction),
		model.Of(blobbi.ParseLogEntry), model.Of(blobbi.ParseBreeding), model.Of(blobbi.ParseRecord))
}

func TestUpstreamEvents(t *testing.T) {
	type in struct {
		Tags    nostr.Tags
		Content string
	}
	rows := upstream[in, *nostr.Event](t, "events")
	for _, row := range rows {
		m, err := parseAny(row.Expected)
		require.NoError(t, err, row.Name)
		assert.NoError(t, m.Validate(), row.Name)
	}
	row := func(name string) vector[in, *nostr.Event] {
		return rows[slices.IndexFunc(rows, func(r vector[in, *nostr.Event]) bool { return r.Name == name })]
	}
	builds := func(name string, m moot.Model) *nostr.Event {
		want := row(name).Expected
		got := mootest.Must(m.Build(want.PubKey, want.CreatedAt))
		assert.Equal(t, want.Kind, got.Kind, name)
		assert.ElementsMatch(t, want.Tags, got.Tags, name)
		assert.Equal(t, want.Content, got.Content, name)
		return got
	}
	previous := func(name string) *nostr.Event {
		r := row(name)
		return &nostr.Event{Kind: r.Expected.Kind, PubKey: r.Expected.PubKey, Tags: r.Input.Tags, Content: r.Input.Content}
	}
	pet := func(ev *nostr.Event) blobbi.Pet { return mootest.Must(blobbi.ParsePet(ev)) }

	first := row("new egg").Expected
	p := pet(builds("new egg", mootest.Must(blobbi.NewEgg(first.PubKey, "4278711d7b", "Pebble", first.CreatedAt, nil))))
	p = pet(builds("hatched baby", mootest.Must(p.Hatch(first.CreatedAt+hour, nil))))
	p = pet(builds("evolved adult", mootest.Must(p.Evolve(first.CreatedAt+3*hour, nil))))
	builds("social interaction", blobbi.Interaction{Pet: p.Address(), Action: blobbi.ActionFeed, Origin: "companion", Item: "food_apple"})

	const republish = "republish: deprecated dropped, unknown kept, mirrors rewritten"
	edited := pet(previous(republish))
	edited.State, edited.Social = blobbi.StateSleeping, true
	builds(republish, edited)

	builds("new profile", blobbi.Profile{})
	const daily = "profile republish with daily missions"
	profile := mootest.Must(blobbi.ParseProfile(previous(daily)))
	profile.Pets, profile.Companion, profile.XP = []string{p.Slug, p.Slug}, p.Slug, 260
	profile.Daily = profile.Daily.On("2026-07-01",
		blobbi.Mission{ID: "play_music_2", Target: 2}, blobbi.Mission{ID: "play_music_1", Target: 1}, blobbi.Mission{ID: "sleep_1", Target: 1})
	builds(daily, profile)
}
