package civic_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func tally(events ...*nostr.Event) *civic.Tally {
	return mootest.Must(civic.ResolveTally(decision, library, events, now))
}

func TestAClientRevocationLowersTheTally(t *testing.T) {
	ana, ben := voice("ana", -1, support), voice("ben", -1, support)
	assert.Equal(t, civic.Count{Support: 2}, tally(ana, ben).All)

	revoked := raw("ana", 0, civic.KindVoice, "civicos:voice:v1:"+decision+":revoke:"+epoch, "d", decision)
	after := tally(ana, ben, revoked)
	assert.Equal(t, civic.Count{Support: 1}, after.All)
	reasons{ana: moot.ReasonSuperseded, revoked: civic.ReasonRevoked}.check(t, after.Ignored())
	assert.True(t, civic.VoiceFilters(decision).Match(revoked))
	assert.Equal(t, civic.Count{Support: 1, Oppose: 1}, tally(ana, ben, revoked, voice("ana", 1, oppose)).All, "a later voice counts again")
}

func TestOnlyTheExactWordRevokes(t *testing.T) {
	for want, contents := range [][]string{0: {"revoked"}, 1: {"Revoked", "revoked "}} {
		for _, content := range contents {
			ev := raw("ana", 1, civic.KindVoice, content, "d", decision, "j", city, "stance", "support")
			assert.Equal(t, civic.Count{Support: want}, tally(voice("ana", 0, oppose), ev).All, content)
		}
	}
	const odd = "x:revoke:1"
	ev := mootest.Sign("ana", 0, civic.Voice{Entity: odd, Jurisdiction: city, Stance: support, Dialect: civic.DialectClient})
	assert.Equal(t, 1, mootest.Must(civic.ResolveTally(odd, library, []*nostr.Event{ev})).All.Support)
}

func TestAnOlderVoiceReplayedDoesNotOverrideANewerOne(t *testing.T) {
	older, newer := voice("ana", 0, oppose), voice("ana", 1, support)
	for _, events := range [][]*nostr.Event{{older, newer}, {newer, older}, {older, newer, older}} {
		assert.Equal(t, civic.Count{Support: 1}, tally(events...).All)
	}
	assert.Zero(t, tally(older, revocation("ana", 1), older).All)

	rival := voice("ana", 1, watching)
	assert.Equal(t, min(newer.ID, rival.ID), tally(newer, rival).Voices[0].ID)
	assert.Equal(t, min(newer.ID, rival.ID), tally(rival, newer).Voices[0].ID)
}

func TestAnInitiativeIsNotAVoice(t *testing.T) {
	const slug = "initiative:" + city + ":parks"
	announced := raw("ana", 0, civic.KindVoice, "civicos:initiative:v1:"+city+":parks:"+epoch, "d", slug, "j", city)
	require.NoError(t, civic.Validate(announced))
	assert.Equal(t, "parks", mootest.Must(civic.ParseInitiative(announced)).Topic)
	_, err := civic.ParseVoice(announced)
	require.ErrorIs(t, err, moot.ErrWrongKind)

	withStance := raw("ben", 0, civic.KindVoice, announced.Content, "d", slug, "j", city, "stance", "support")
	backer := mootest.Sign("cy", 0, civic.Voice{Entity: slug, Jurisdiction: city, Stance: support})
	_, err = civic.ParseInitiative(backer)
	require.ErrorIs(t, err, moot.ErrWrongKind)

	counted := mootest.Must(civic.ResolveTally(slug, library, []*nostr.Event{announced, withStance, backer}))
	assert.Equal(t, civic.Count{Support: 1}, counted.All)
	reasons{announced: moot.ReasonUnrelated, withStance: moot.ReasonUnrelated}.check(t, counted.Ignored())
}

func TestAnInvalidNewestVoiceBringsNoOlderOneBack(t *testing.T) {
	for _, bad := range []*nostr.Event{
		raw("ana", 1, civic.KindVoice, "", "d", decision, "j", city),
		raw("ana", 1, civic.KindVoice, "revoked", "d", decision),
		raw("ana", 1, civic.KindVoice, "", "d", decision, "j", city, "stance", "support", "stance", "oppose"),
		raw("ana", 1, civic.KindVoice, "civicos:voice:v1:"+decision+":oppose:1767225601", "d", decision, "j", city, "stance", "support"),
	} {
		counted := tally(voice("ana", 0, support), bad)
		assert.Zero(t, counted.All)
		reasons{bad: moot.ReasonUnreadable}.check(t, counted.Ignored())
	}
}

func TestAttestedAndUnattestedAreCountedApart(t *testing.T) {
	bought, deleted := attest("mallory", 0, "cy", city), voice("fay", 0, oppose)
	events := []*nostr.Event{
		voice("ana", 5, support), attest("library", 0, "ana", city),
		mootest.Sign("ben", 4, civic.Voice{Entity: decision, Jurisdiction: city, Stance: oppose, Dialect: civic.DialectClient}), attest("library", 9, "ben", city),
		voice("cy", 3, support), bought,
		voice("dee", 2, watching), attest("library", 0, "dee", county),
		mootest.Sign("eli", 1, civic.Voice{Entity: decision, Jurisdiction: county, Stance: support}), attest("library", 0, "eli", city),
		deleted, mootest.Sign("fay", 1, moot.Delete(deleted)),
		mootest.Sign("gus", 0, civic.Comment{Entity: decision, Stance: oppose, Content: "No."}),
		mootest.Sign("ana", 0, civic.Vouch{Subject: mootest.Pub("cy"), Jurisdiction: city}),
	}
	steady(t, []civic.Count{{3, 1, 1}, {1, 1, 0}, {2, 0, 1}, {2, 1, 1}}, events, func(events []*nostr.Event) []civic.Count {
		counted := tally(events...)
		assert.Equal(t, pubs("ana", "ben", "cy", "dee", "eli"), each(counted.Voices, func(v civic.Voice) string { return v.Author }))
		return []civic.Count{counted.All, counted.Attested, counted.Unattested, counted.In(city)}
	})
	counted := tally(events...)
	assert.Equal(t, 5, counted.All.Total())
	assert.Equal(t, []bool{true, false, false}, each(pubs("ana", "cy", "eli"), counted.IsAttested))
	reasons{bought: moot.ReasonUntrusted, deleted: moot.ReasonDeleted}.check(t, counted.Ignored())

	for _, nobody := range []civic.Trust{{}, {Jurisdiction: city}} {
		assert.Equal(t, counted.All, mootest.Must(civic.ResolveTally(decision, nobody, events, now)).Unattested)
	}
}

func TestTalliesComeInTheOrderAsked(t *testing.T) {
	events := []*nostr.Event{
		voice("ana", 0, support), attest("library", 0, "ana", city),
		mootest.Sign("ana", 0, civic.Voice{Entity: "bill", Jurisdiction: county, Stance: oppose}),
	}
	steady(t, [][2]civic.Count{{{Oppose: 1}, {}}, {}, {{Support: 1}, {Support: 1}}}, events, func(events []*nostr.Event) [][2]civic.Count {
		return each(mootest.Must(civic.ResolveTallies([]string{"bill", "quiet", decision}, library, events, now)),
			func(t *civic.Tally) [2]civic.Count { return [2]civic.Count{t.All, t.Attested} })
	})
	assert.Empty(t, mootest.Must(civic.ResolveTallies(nil, library, events)))
}

func TestATallyIsEachKeysLastWord(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		var events []*nostr.Event
		last := map[string]civic.Voice{}
		for i := range rapid.IntRange(0, 20).Draw(t, "voices") {
			key, v := rapid.SampledFrom(pubs("ana", "ben", "cy")).Draw(t, "key"), civic.Voice{
				Entity: decision, Jurisdiction: city, Revoked: rapid.Bool().Draw(t, "revoked"),
				Stance:  rapid.SampledFrom([]civic.Stance{support, oppose, watching}).Draw(t, "stance"),
				Dialect: rapid.SampledFrom([]civic.Dialect{civic.DialectSpec, civic.DialectClient}).Draw(t, "dialect"),
			}
			last[key], events = v, append(events, mootest.Unsigned(key, i, v))
		}
		want := map[civic.Stance]int{}
		for _, v := range last {
			if !v.Revoked {
				want[v.Stance]++
			}
		}
		counted := mootest.Must(civic.ResolveTally(decision, library, rapid.Permutation(events).Draw(t, "order"), moot.AssumeVerified()))
		require.Equal(t, civic.Count{Support: want[support], Oppose: want[oppose], Watching: want[watching]}, counted.All)
		require.Len(t, counted.Ignored(), len(events)-counted.All.Total(), "nothing vanishes")
	})
}

func TestDiscussionHidesDeletedComments(t *testing.T) {
	say := func(who string, after int, text string) *nostr.Event {
		return raw(who, after, civic.KindComment, text, "d", decision)
	}
	soft, hard, edited := say("ben", 2, "deleted"), say("dee", 1, "Oops"), say("ana", 0, "Frist")
	events := []*nostr.Event{
		edited, say("ana", 1, "First"), say("ben", 1, "Rude"), soft, say("cy", 1, "deleted"), say("cy", 3, "Back"),
		hard, mootest.Sign("dee", 2, moot.Delete(hard)), say("eli", 4, "Deleted"),
		raw("ana", 9, civic.KindComment, "Elsewhere", "d", "bill"),
		attest("library", 0, "ana", city), attest("library", 0, "ben", city), attest("ana", 0, "cy", city),
	}
	steady(t, []string{"Deleted", "Back", "First"}, events, func(events []*nostr.Event) []string {
		return each(mootest.Must(civic.ResolveDiscussion(decision, library, events, now)).Comments, func(c civic.Comment) string { return c.Content })
	})
	d := mootest.Must(civic.ResolveDiscussion(decision, library, events, now))
	assert.Equal(t, []bool{true, false, false}, each(pubs("ana", "ben", "cy"), d.IsAttested))
	reasons{soft: moot.ReasonDeleted, hard: moot.ReasonDeleted, edited: moot.ReasonSuperseded}.check(t, d.Ignored())
}
