package civic_test

import (
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// shown counts what each resolver shows of the events at a time.
func shown(events []*nostr.Event, at moot.Option) (counts []int, ignored [][]moot.Rejection) {
	ana := mootest.Pub("ana")
	tally := mootest.Must(civic.ResolveTally(decision, library, events, at))
	discussion := mootest.Must(civic.ResolveDiscussion(decision, library, events, at))
	entities := mootest.Must(civic.ResolveEntities(city, pubs("clerk"), events, at))
	inbox := mootest.Must(civic.ResolveInbox(civic.Subscription{}, pubs("clerk"), events, at))
	vouchers := mootest.Must(civic.ResolveVouchers(ana, events, at))
	roll := mootest.Must(civic.ResolveRoll(library, events, at))
	history := mootest.Must(civic.ResolveHistory(ana, nil, nil, events, at))
	p := mootest.Must(civic.ResolveProgress(letter, events, at))
	counts = []int{
		tally.All.Total(), len(discussion.Comments), len(entities.List), len(inbox.Notifications), len(vouchers.Keys),
		len(roll.Attestations), len(p.Commitments), len(p.Completions), *history.Derived.TotalVoices,
	}
	return counts, [][]moot.Rejection{
		tally.Ignored(), discussion.Ignored(), entities.Ignored(), inbox.Ignored(), vouchers.Ignored(), roll.Ignored(), p.Ignored(), p.Ignored(),
	}
}

func TestFarDatesWaitInEveryResolver(t *testing.T) {
	created := mootest.Sign("org", 0, action(civic.DialectSpec))
	mootest.Property(t, func(t *rapid.T) {
		far := rapid.IntRange(1301, 1e9).Draw(t, "after")
		events := []*nostr.Event{
			voice("ana", far, support), mootest.Sign("ana", far, civic.Comment{Entity: decision, Content: "First"}),
			mootest.Sign("clerk", far, civic.Entity{Slug: decision, Jurisdiction: city, Type: civic.EntityDecision, Title: "Depot"}),
			mootest.Sign("clerk", far, civic.Notification{Type: civic.NotificationDecisionMade, Jurisdiction: city}),
			mootest.Sign("ben", far, civic.Vouch{Subject: mootest.Pub("ana")}), attest("library", far, "ana", city),
			commit("ana", far, anyDialect.Draw(t, "commitment")), complete("ana", far, anyDialect.Draw(t, "completion")), created,
		}
		counts, ignored := shown(events, now)
		assert.Equal(t, make([]int, 9), counts)
		for i, list := range ignored {
			assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(events[i], list), "kind %d", events[i].Kind)
		}
		counts, _ = shown(events, moot.At(events[0].CreatedAt-300))
		assert.Equal(t, slices.Repeat([]int{1}, 9), counts)
	})
}

func TestWhatTakesAwayAppliesWhateverItsDate(t *testing.T) {
	const far = 1e9
	created := mootest.Sign("org", 0, action(civic.DialectSpec))
	counts, _ := shown([]*nostr.Event{
		created, voice("ana", 0, support), revocation("ana", far), commit("ana", 1, civic.DialectSpec), withdraw("ana", far),
		mootest.Sign("ana", 0, civic.Comment{Entity: decision, Content: "First"}), mootest.Sign("ana", far, civic.Comment{Entity: decision, Deleted: true}),
		withdraw("ben", 1), commit("ben", far, civic.DialectSpec), complete("ben", far, civic.DialectSpec),
	}, now)
	assert.Equal(t, make([]int, 9), counts)
}
