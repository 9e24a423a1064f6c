package civic_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func progress(events ...*nostr.Event) *civic.Progress {
	return mootest.Must(civic.ResolveProgress(letter, append(events, mootest.Sign("org", 0, action(civic.DialectSpec)))))
}

type standing struct{ committed, withdrawn, completed []string }

func standingOf(p *civic.Progress) standing {
	author := func(c civic.Commitment) string { return c.Author }
	return standing{each(p.Commitments, author), each(p.Withdrawals, author), each(p.Completions, func(c civic.Completion) string { return c.Author })}
}

// campaign has responses in every dialect, and what they come to.
func campaign() ([]*nostr.Event, standing) {
	return []*nostr.Event{
		commit("ana", 1, civic.DialectSpec), commit("ana", 2, civic.DialectClient), complete("ana", 3, civic.DialectMCP), complete("ana", 4, civic.DialectSpec),
		commit("ben", 5, civic.DialectSpec), withdraw("ben", 6),
		withdraw("cy", 7), commit("cy", 8, civic.DialectMCP),
		commit("dee", 9, civic.DialectLegacy), complete("eli", 10, civic.DialectLegacy),
		commit("fay", 11, civic.DialectDraft), complete("fay", 12, civic.DialectDraft),
	}, standing{pubs("fay", "dee", "cy", "ana"), pubs("ben"), pubs("fay", "eli", "ana")}
}

func TestProgressCountsEachKeyOnceAcrossDialects(t *testing.T) {
	events, want := campaign()
	steady(t, want, events, func(events []*nostr.Event) standing { return standingOf(progress(events...)) })
	reasons{events[0]: moot.ReasonSuperseded, events[2]: moot.ReasonSuperseded, events[4]: moot.ReasonSuperseded}.check(t, progress(events...).Ignored())
}

func TestWithdrawingAndCompleting(t *testing.T) {
	ana, committed := pubs("ana"), commit("ana", 1, civic.DialectSpec)
	assert.Equal(t, standing{committed: ana, completed: ana}, standingOf(progress(committed, withdraw("ana", 2), complete("ana", 3, civic.DialectClient))))
	assert.Equal(t, standing{withdrawn: ana, completed: ana}, standingOf(progress(committed, complete("ana", 2, civic.DialectClient), withdraw("ana", 3))))

	for _, dialect := range []civic.Dialect{civic.DialectSpec, civic.DialectClient, civic.DialectMCP, civic.DialectLegacy, civic.DialectDraft} {
		ev := commit("ana", 1, dialect)
		c := mootest.Must(civic.ParseCommitment(ev))
		c.Withdrawn = true
		assert.Equal(t, standing{withdrawn: ana}, standingOf(progress(ev, mootest.Sign("ana", 1, c))), dialect)
	}
}

func TestNobodyCanCommitInAnothersName(t *testing.T) {
	for _, dialect := range []civic.Dialect{civic.DialectSpec, civic.DialectMCP, civic.DialectDraft} {
		for _, ev := range []*nostr.Event{commit("ana", 1, dialect), complete("ana", 1, dialect)} {
			copied := mootest.Resign("mallory", ev)
			mootest.RequireProblem(t, civic.Validate(copied), "d")
			p := progress(copied)
			assert.Zero(t, standingOf(p))
			reasons{copied: moot.ReasonUnreadable}.check(t, p.Ignored())
		}
	}
	assert.Equal(t, pubs("ana"), standingOf(progress(commit("ana", 1, civic.DialectClient), withdraw("mallory", 2))).committed)
}

func TestResponsesToOtherActionsDoNotCount(t *testing.T) {
	rival, other := letter, letter
	rival.PubKey, other.Identifier = mootest.Pub("mallory"), actionStem+":00000000"
	crossed := raw("dee", 1, civic.KindCommitment, "", "d", "commit:"+mootest.Pub("dee")+":"+other.Identifier, "a", letter.String())
	mootest.RequireProblem(t, civic.Validate(crossed), "d")
	assert.Zero(t, standingOf(progress(crossed,
		mootest.Sign("ana", 1, civic.Commitment{Action: rival}), mootest.Sign("ben", 1, civic.Completion{Action: other}),
		mootest.Sign("cy", 1, civic.Commitment{Action: other, Jurisdiction: city, Dialect: civic.DialectClient}),
		raw("eli", 1, civic.KindSubscription, "", "d", actionID, "a", letter.String()))))
}

func TestProgressOfAClientAction(t *testing.T) {
	created, sibling := mootest.Sign("org", 0, action(civic.DialectClient)), letter
	sibling.Identifier = actionStem + ":00000000"
	events := []*nostr.Event{
		created, commit("ana", 1, civic.DialectClient),
		mootest.Sign("ben", 2, civic.Commitment{Action: sibling, Jurisdiction: city, Dialect: civic.DialectClient}),
		mootest.Sign("cy", 3, civic.Commitment{Action: moot.AddressOf(created)}),
	}
	for address, want := range map[moot.Address][]string{letter: pubs("cy", "ana"), moot.AddressOf(created): pubs("cy", "ben", "ana")} {
		assert.Equal(t, want, standingOf(mootest.Must(civic.ResolveProgress(address, events))).committed)
		assert.Equal(t, want, standingOf(mootest.Must(civic.LoadProgress(t.Context(), mootest.Capped(2, events...), address))).committed)
	}
}

func TestPercent(t *testing.T) {
	events, _ := campaign()
	p := progress(events...)
	for target, want := range map[*int]float64{new(4): 75, new(2): 100, new(0): 0, nil: 0} {
		p.Action.TargetCount = target
		percent, ok := p.Percent()
		assert.InDelta(t, want, percent, 0)
		assert.Equal(t, want > 0, ok)
	}
}

func TestProgressNeedsItsAction(t *testing.T) {
	created := mootest.Sign("org", 0, action(civic.DialectSpec))
	for _, events := range [][]*nostr.Event{
		nil, {mootest.Forge(created)}, {mootest.Resign("mallory", created)}, {created, mootest.Sign("org", 1, moot.Delete(created))},
	} {
		events = append(events, commit("ana", 1, civic.DialectSpec))
		_, err := civic.ResolveProgress(letter, events)
		require.ErrorIs(t, err, moot.ErrNotFound)
		_, err = civic.LoadProgress(t.Context(), moot.NewMemorySource(events...), letter)
		require.ErrorIs(t, err, moot.ErrNotFound)
	}
}

func TestACopyOfAnActionSharesTheResponsesThatNameNoCreator(t *testing.T) {
	copied := mootest.Sign("eve", 0, action(civic.DialectSpec))
	events := []*nostr.Event{copied, commit("ana", 1, civic.DialectClient), commit("ben", 1, civic.DialectSpec)}
	p := mootest.Must(civic.ResolveProgress(moot.AddressOf(copied), events, now))
	assert.Equal(t, pubs("ana"), each(p.Commitments, func(c civic.Commitment) string { return c.Author }))
}
