package civic_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// town has more of each kind than a capped source returns, one event a second.
// In each list the first to speak has since deleted their event.
func town() (events []*nostr.Event) {
	add := func(who string, m moot.Model) { events = append(events, mootest.Sign(who, len(events), m)) }
	add("org", action(civic.DialectSpec))
	add("clerk", depot)
	add("ben", newLink("contested", "ben"))
	for i := range 6 {
		who, start := fmt.Sprint("resident ", i), len(events)
		add(who, civic.Voice{Entity: decision, Jurisdiction: city, Stance: support})
		add(who, civic.Comment{Entity: decision, Content: "Yes"})
		add(who, civic.Commitment{Action: letter})
		add(who, civic.Completion{Action: letter, Jurisdiction: city, Dialect: civic.DialectLegacy})
		add(who, civic.Vouch{Subject: mootest.Pub("ana")})
		add(who, newLink(who, who))
		if i == 0 {
			add(who, moot.Delete(events[start:]...))
		}
		add("library", civic.Attestation{Subject: mootest.Pub(who), Jurisdiction: city, Type: civic.AttestationMail})
		add("relay", civic.Notification{Type: civic.NotificationVoiceThresholdReached, Jurisdiction: city, About: depotAt})
		add("ana", civic.Voice{Entity: who, Jurisdiction: city, Stance: oppose})
		if i == 0 {
			for k, author := range []string{"library", "relay", "ana"} {
				add(author, moot.Delete(events[start+7+k]))
			}
		}
	}
	add("resident 1", civic.Voice{Entity: decision, Revoked: true, Dialect: civic.DialectClient})
	add("resident 1", civic.Commitment{Action: letter, Withdrawn: true})
	add("library", civic.Attestation{Subject: mootest.Pub("ana"), Jurisdiction: city, Type: civic.AttestationMail})
	add("ana", newLink("contested", "ana"))
	add("ana", civic.Provenance{TotalVoices: new(99)})
	return events
}

// A loader is a LoadX whose answer is boiled down to some numbers.
type loader struct {
	load  func(context.Context, moot.Source) ([]int, error)
	want  []int
	kinds []int // that it cannot do without
}

func sizes[T any](result *T, err error, of func(*T) []int) ([]int, error) {
	if result == nil {
		return nil, err
	}
	return of(result), err
}

func loaders() map[string]loader {
	ana := mootest.Pub("ana")
	return map[string]loader{
		"tally": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadTally(ctx, src, decision, library, now)
			return sizes(r, err, func(r *civic.Tally) []int { return []int{r.All.Support, r.Attested.Support} })
		}, []int{4, 4}, []int{civic.KindVoice, civic.KindAttestation}},
		"tallies": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadTallies(ctx, src, []string{"resident 0", "resident 1", decision}, library, now)
			return each(r, func(r *civic.Tally) int { return r.Attested.Total() }), err
		}, []int{0, 1, 4}, []int{civic.KindVoice, civic.KindAttestation}},
		"discussion": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadDiscussion(ctx, src, decision, library, now)
			return sizes(r, err, func(r *civic.Discussion) []int {
				attested := slices.DeleteFunc(slices.Clone(r.Comments), func(c civic.Comment) bool { return !r.IsAttested(c.Author) })
				return []int{len(r.Comments), len(attested)}
			})
		}, []int{5, 5}, []int{civic.KindComment, civic.KindAttestation}},
		"progress": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadProgress(ctx, src, letter)
			return sizes(r, err, func(r *civic.Progress) []int {
				return []int{len(r.Commitments), len(r.Withdrawals), len(r.Completions)}
			})
		}, []int{4, 1, 5}, []int{civic.KindAction, civic.KindCommitment, civic.KindSubscription}},
		"roll": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadRoll(ctx, src, library, now)
			return sizes(r, err, func(r *civic.Roll) []int { return []int{len(r.Attestations)} })
		}, []int{6}, []int{civic.KindAttestation}},
		"vouchers": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadVouchers(ctx, src, ana)
			return sizes(r, err, func(r *civic.Vouchers) []int { return []int{len(r.Keys)} })
		}, []int{5}, []int{civic.KindVouch}},
		"key links": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadKeyLinks(ctx, src)
			return sizes(r, err, func(r *civic.KeyLinks) []int { return []int{len(r.Links), len(r.Conflicts)} })
		}, []int{6, 1}, []int{civic.KindKeyLink}},
		"history": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadHistory(ctx, src, ana, []civic.Trust{library}, nil, now)
			return sizes(r, err, func(r *civic.History) []int {
				got := []int{*r.Derived.TotalVoices, len(r.Derived.Attestations), len(r.OldKeys), len(r.Conflicts)}
				if r.Claimed != nil {
					got = append(got, *r.Claimed.TotalVoices)
				}
				return got
			})
		}, []int{5, 1, 0, 1, 99}, []int{civic.KindVoice, civic.KindAttestation}},
		"inbox": {func(ctx context.Context, src moot.Source) ([]int, error) {
			r, err := civic.LoadInbox(ctx, src, civic.Subscription{Jurisdiction: city, Topics: []string{"housing"}, Threshold: new(4)}, pubs("relay"))
			return sizes(r, err, func(r *civic.Inbox) []int { return []int{len(r.Notifications)} })
		}, []int{5}, []int{civic.KindNotification, civic.KindEntity, civic.KindVoice}},
	}
}

func TestLoaders(t *testing.T) {
	events, down := town(), errors.New("down")
	whole := moot.NewMemorySource(events...)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, l := range loaders() {
		t.Run(name, func(t *testing.T) {
			for _, src := range []moot.Source{whole, mootest.Capped(3, events...), moot.NewMemorySource(mootest.Noisy(1, events)...)} {
				got, err := l.load(t.Context(), src)
				require.NoError(t, err)
				assert.Equal(t, l.want, got)
			}
			for _, kind := range append(l.kinds, moot.KindDeletion) {
				got, err := l.load(t.Context(), mootest.Failing(whole, kind, down))
				require.ErrorIs(t, err, moot.ErrIncomplete, kind)
				require.ErrorIs(t, err, down)
				require.NotErrorIs(t, err, moot.ErrNotFound)
				assert.NotEqual(t, l.want, got, "kind %d should matter", kind)
				assert.Equal(t, kind == civic.KindAction, got == nil, "what could be fetched comes beside the error")
			}
			_, err := l.load(cancelled, whole)
			require.ErrorIs(t, err, context.Canceled)
			_, err = l.load(t.Context(), nil)
			require.ErrorIs(t, err, moot.ErrIncomplete)
		})
	}
}

func TestATallyThatCannotBePagedSaysSo(t *testing.T) {
	var events []*nostr.Event
	for i := range 12 {
		events = append(events, voice(fmt.Sprint("resident ", i), 0, support))
	}
	counted, err := civic.LoadTally(t.Context(), mootest.Capped(10, events...), decision, library)
	require.ErrorIs(t, err, moot.ErrCrowded)
	assert.Equal(t, 10, counted.All.Total())
}

func second[T any](_ T, err error) error { return err }

func TestBadArgumentsAreRefusedBeforeAnyQuery(t *testing.T) {
	ctx, ana := t.Context(), mootest.Pub("ana")
	src := mootest.SourceFunc(func(context.Context, nostr.Filter) ([]*nostr.Event, error) {
		t.Error("the source was asked")
		return nil, nil
	})
	refused := func(field string, errs ...error) {
		t.Helper()
		for _, err := range errs {
			mootest.RequireProblem(t, err, field)
		}
	}
	for field, trust := range map[string]civic.Trust{
		"jurisdiction": {Issuers: pubs("library")}, "issuers": {Jurisdiction: city, Issuers: []string{"npub1"}},
		"validity": {Validity: 365}, "revoked ids": {RevokedIDs: []string{"note1"}},
	} {
		refused(field,
			second(civic.ResolveTally(decision, trust, nil)), second(civic.LoadTally(ctx, src, decision, trust)),
			second(civic.ResolveDiscussion(decision, trust, nil)), second(civic.LoadDiscussion(ctx, src, decision, trust)),
			second(civic.ResolveRoll(trust, nil)), second(civic.LoadRoll(ctx, src, trust)),
			second(civic.ResolveHistory(ana, []civic.Trust{trust}, nil, nil)), second(civic.LoadHistory(ctx, src, ana, []civic.Trust{trust}, nil)))
	}
	refused("entity", second(civic.ResolveTally("", library, nil)), second(civic.LoadDiscussion(ctx, src, "", library)))
	refused("key", second(civic.ResolveVouchers("npub1", nil)), second(civic.LoadVouchers(ctx, src, "")), second(civic.ResolveHistory("", nil, nil, nil)))
	refused("signers", second(civic.ResolveInbox(civic.Subscription{}, []string{"wss://relay"}, nil)), second(civic.LoadInbox(ctx, src, civic.Subscription{}, []string{""})))
	refused("action", second(civic.ResolveProgress(depotAt, nil)), second(civic.LoadProgress(ctx, src, moot.Address{Kind: civic.KindAction, PubKey: ana})))
	refused("jurisdiction", second(civic.ResolveHistory(ana, []civic.Trust{library, library}, nil, nil)))

	history := func(old ...civic.OldRecord) error { return second(civic.ResolveHistory(ana, nil, old, nil)) }
	refused("old key", history(civic.OldRecord{OldKey: ana}), history(civic.OldRecord{OldKey: spellings("a")[0]}, civic.OldRecord{OldKey: spellings("a")[3]}))
	refused("old record", history(civic.OldRecord{OldKey: spellings("a")[0], TotalVoices: -1}))
}

func TestFilters(t *testing.T) {
	entity, subscription := mootest.Sign("clerk", 0, depot), mootest.Sign("ana", 0, civic.Subscription{})
	assert.True(t, civic.EntityFilters(city, pubs("clerk")).Match(entity))
	assert.False(t, civic.EntityFilters(county, pubs("clerk")).Match(entity))
	assert.False(t, civic.EntityFilters(city, pubs("ana")).Match(entity))
	assert.True(t, civic.SubscriptionFilters(mootest.Pub("ana")).Match(subscription))
	assert.False(t, civic.RollFilters(library).Match(attest("mallory", 0, "ana", city)))
	assert.False(t, civic.AttestationFilters(library, mootest.Pub("ben")).Match(attest("library", 0, "ana", city)))

	events, _ := campaign()
	for _, ev := range append(events, mootest.Sign("org", 0, action(civic.DialectSpec)), mootest.Sign("org", 0, action(civic.DialectClient))) {
		assert.True(t, civic.ProgressFilters(letter).Match(ev), "%v", ev.Tags)
	}
	assert.False(t, civic.ProgressFilters(letter).Match(entity))

	assert.Empty(t, slices.Concat(
		civic.EntityFilters(city, nil), civic.EntityFilters("", pubs("clerk")), civic.VoiceFilters(), civic.CommentFilters(""),
		civic.RollFilters(civic.Trust{Jurisdiction: city}), civic.AttestationFilters(library), civic.ProgressFilters(moot.Address{}),
		civic.VouchFilters(), civic.HistoryFilters("", nil), civic.SubscriptionFilters(), civic.NotificationFilters(civic.Subscription{}, nil),
	), "an empty list never means everyone")
}
