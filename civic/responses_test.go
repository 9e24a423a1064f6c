package civic_test

import (
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var (
	responseDialects = []civic.Dialect{civic.DialectSpec, civic.DialectClient, civic.DialectMCP, civic.DialectLegacy, civic.DialectDraft}
	anyDialect       = rapid.SampledFrom(responseDialects)
)

func TestDeletingAResponseUncoversNoOther(t *testing.T) {
	created := mootest.Sign("org", 0, action(civic.DialectSpec))
	mootest.Property(t, func(rt *rapid.T) {
		respond := commit
		if rapid.Bool().Draw(rt, "completions") {
			respond = complete
		}
		var copies []*nostr.Event
		for i, dialect := range rapid.SliceOfN(anyDialect, 2, 4).Draw(rt, "dialects") {
			copies = append(copies, respond("ana", i, dialect))
		}
		newest := copies[len(copies)-1]
		if rapid.Bool().Draw(rt, "dropped by the relay") {
			copies = slices.DeleteFunc(copies, func(ev *nostr.Event) bool { return moot.AddressOf(ev) == moot.AddressOf(newest) })
		}
		load := func(more ...*nostr.Event) standing {
			src := moot.NewMemorySource(slices.Concat(copies, more, []*nostr.Event{created, mootest.Sign("ana", 10, moot.Delete(newest))})...)
			return standingOf(mootest.Must(civic.LoadProgress(t.Context(), src, letter, now)))
		}
		assert.Zero(rt, load())
		assert.NotZero(rt, load(respond("ana", 11, anyDialect.Draw(rt, "again"))))
	})
}

func TestDeleteAllNamesEveryDialect(t *testing.T) {
	var events []*nostr.Event
	for _, dialect := range responseDialects {
		events = append(events, commit("ana", 1, dialect), complete("ana", 1, dialect))
	}
	kept, _ := moot.Current(append(events,
		mootest.Sign("ana", 2, moot.DeleteAll(mootest.Must(civic.ParseCommitment(events[2])))),
		mootest.Sign("ana", 2, moot.DeleteAll(mootest.Must(civic.ParseCompletion(events[1]))))))
	assert.Len(t, kept, 2, "only the deletions")
}

func TestADeletedDraftAtAnyAddressUncoversNothing(t *testing.T) {
	older := commit("ana", 1, civic.DialectClient)
	draft := raw("ana", 2, civic.KindCommitment, "", "d", "commit:"+mootest.Pub("ana")+":any", "a", letter.String(), "status", "committed")
	steady(t, standing{}, []*nostr.Event{older, draft, mootest.Sign("ana", 3, moot.Delete(draft))},
		func(events []*nostr.Event) standing { return standingOf(progress(events...)) })
	assert.Equal(t, pubs("ana"), standingOf(progress(older, draft, mootest.Sign("ana", 3, moot.Delete(older)))).committed)
}

func TestADeletedActionDoesNotUncoverTheClientsForm(t *testing.T) {
	deletion := mootest.Sign("org", 2, moot.Delete(mootest.Sign("org", 1, action(civic.DialectSpec))))
	_, err := civic.LoadProgress(t.Context(), moot.NewMemorySource(mootest.Sign("org", 0, action(civic.DialectClient)), deletion), letter)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestAnEditKeepsTheAddressAndTheProgress(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		created := mootest.Sign("org", 0, action(rapid.SampledFrom(responseDialects[:3]).Draw(t, "action")))
		events := []*nostr.Event{created, commit("ana", 1, anyDialect.Draw(t, "commitment")), complete("ben", 1, anyDialect.Draw(t, "completion"))}
		before := mootest.Must(civic.ResolveProgress(letter, events, now))
		a, c, done := before.Action, before.Commitments[0], before.Completions[0]
		a.Description, c.Jurisdiction, done.Evidence = "Write today", county, "Sent"
		for i, edit := range []*nostr.Event{mootest.Sign("org", 5, a), mootest.Sign("ana", 5, c), mootest.Sign("ben", 5, done)} {
			assert.Equal(t, moot.AddressOf(events[i]), moot.AddressOf(edit))
			events = append(events, edit)
		}
		assert.Equal(t, standingOf(before), standingOf(mootest.Must(civic.ResolveProgress(letter, events, now))))
	})
}

func TestAClientResponseNamesAWholeAction(t *testing.T) {
	stem := moot.AddressOf(mootest.Sign("org", 0, action(civic.DialectClient)))
	parsed := mootest.Must(civic.ParseCommitment(mootest.Sign("ana", 0, civic.Commitment{Action: stem, Jurisdiction: city})))
	converted := parsed
	converted.Dialect = civic.DialectClient
	for _, m := range []moot.Model{
		civic.Commitment{Action: stem, Jurisdiction: city, Dialect: civic.DialectClient}, civic.Commitment{Action: stem, Withdrawn: true},
		civic.Completion{Action: stem, Jurisdiction: city, Dialect: civic.DialectClient}, converted,
	} {
		mootest.RequireProblem(t, m.Validate(), "d")
	}
	parsed.Withdrawn = true
	withdrawal := mootest.Sign("ana", 1, parsed)
	require.NoError(t, civic.Validate(withdrawal))
	mootest.CheckRebuilds(t, withdrawal, mootest.Must(civic.ParseCommitment(withdrawal)))
}
