package page_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func note(i int, at nostr.Timestamp) *nostr.Event {
	return &nostr.Event{ID: mootest.ID(fmt.Sprint(i)), PubKey: mootest.ID(fmt.Sprint(i % 3)), Kind: 1, CreatedAt: at}
}

func notes(n int, at func(i int) nostr.Timestamp) (events []*nostr.Event) {
	for i := range n {
		events = append(events, note(i, at(i)))
	}
	return events
}

func all(src moot.Source, f nostr.Filter) ([]*nostr.Event, []moot.Gap) {
	return fetch(page.Over(src), page.Request{Filters: nostr.Filters{f}})
}

func fetch(pager *page.Pager, r page.Request) ([]*nostr.Event, []moot.Gap) {
	var found page.Collector
	r.Keep = func(events []*nostr.Event) int {
		found.Add(events)
		return len(events)
	}
	gaps := pager.Start().Fetch(context.Background(), r)
	return found.Drain(), gaps
}

var ofKind1 = nostr.Filter{Kinds: []int{1}}

func TestWholeOrSaysSo(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		limit, span := rapid.IntRange(10, 30).Draw(t, "cap"), rapid.IntRange(0, 12).Draw(t, "span")
		perSecond, busiest := map[int]int{}, 0
		events := notes(rapid.IntRange(0, 150).Draw(t, "count"), func(int) nostr.Timestamp {
			at := rapid.IntRange(0, span).Draw(t, "at")
			perSecond[at]++
			busiest = max(busiest, perSecond[at])
			return nostr.Timestamp(at)
		})
		got, gaps := all(mootest.Capped(limit, events...), ofKind1)
		if len(gaps) == 0 {
			require.ElementsMatch(t, events, got)
		}
		if busiest < limit && len(perSecond) > 1 {
			require.Empty(t, gaps)
		}
	})
}

// As eventstore's badger and lmdb do.
func TestSourceThatAnswersALargeLimitWithADefault(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		most := rapid.SampledFrom([]int{40, 100, 500, 1000, 1500}).Draw(t, "most")
		busy := rapid.SampledFrom([]int{most / 4, most/4 + 1, most / 2, most - 1, most, most + 1, 2 * most}).Draw(t, "busy")
		before, after := rapid.IntRange(1, 2).Draw(t, "before"), rapid.IntRange(0, 1).Draw(t, "after")
		events := notes(busy+before+after, func(i int) nostr.Timestamp { return nostr.Timestamp(50 + min(i-after, 0) + max(i-after-busy+1, 0)) })
		memory := moot.NewMemorySource(events...)
		got, gaps := all(mootest.SourceFunc(func(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
			if f.Limit == 0 || f.Limit > most {
				f.Limit = most / 4
			}
			return memory.QuerySync(ctx, f)
		}), ofKind1)
		if busy < most {
			require.Empty(t, gaps)
		}
		if len(gaps) == 0 {
			require.Len(t, got, len(events))
		}
	})
}

func TestCrowdedSecond(t *testing.T) {
	events := append(notes(45, func(int) nostr.Timestamp { return 50 }), note(99, 10))
	got, gaps := all(mootest.Capped(20, events...), ofKind1)
	require.Len(t, gaps, 1)
	require.ErrorIs(t, gaps[0].Err, moot.ErrCrowded)
	assert.Len(t, got, 21, "paging goes on below the crowded second")

	got, gaps = all(mootest.Capped(20, events...), nostr.Filter{Authors: []string{events[0].PubKey, events[1].PubKey, events[2].PubKey}})
	assert.Empty(t, gaps, "asked author by author, the second fits")
	assert.Len(t, got, 46)

	got, gaps = all(mootest.Capped(9000, append(notes(2500, func(int) nostr.Timestamp { return 50 }), note(9999, 10))...), ofKind1)
	assert.Empty(t, gaps, "a source that honours a larger limit is asked with one")
	assert.Len(t, got, 2501)
}

func TestSourceThatIgnoresUntil(t *testing.T) {
	events := notes(50, func(i int) nostr.Timestamp { return nostr.Timestamp(100 - i) })
	got, gaps := all(mootest.SourceFunc(func(context.Context, nostr.Filter) ([]*nostr.Event, error) { return events[:20], nil }), ofKind1)
	assert.Len(t, got, 20)
	assert.Len(t, gaps, 1)
}

func TestSourceThatNeverRunsDry(t *testing.T) {
	endless := func(_ context.Context, f nostr.Filter) ([]*nostr.Event, error) {
		at := mootest.Epoch
		if f.Until != nil {
			at = *f.Until
		}
		return []*nostr.Event{note(int(at), at), note(int(at-1), at-1)}, nil
	}
	for _, budget := range []page.Budget{{50, 1e9, 1e9}, {1e9, 9999, 1e9}, {1e9, 1e9, 50}} {
		pager := page.Over(mootest.SourceFunc(endless))
		pager.Budget = budget
		got, gaps := fetch(pager, page.Request{Filters: nostr.Filters{ofKind1}})
		require.Len(t, gaps, 1)
		require.ErrorIs(t, gaps[0].Err, moot.ErrTooLarge)
		assert.NotEmpty(t, got)
	}
}

func TestLongAndEmptyLists(t *testing.T) {
	events := notes(600, func(i int) nostr.Timestamp { return nostr.Timestamp(i) })
	strict := mootest.SourceFunc(func(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
		assert.NotEmpty(t, f.IDs)
		assert.LessOrEqual(t, len(f.IDs), 256)
		return mootest.Capped(100, events...).QuerySync(ctx, f)
	})
	got, gaps := all(strict, nostr.Filter{IDs: mootest.IDs(events...)})
	assert.Empty(t, gaps)
	assert.Len(t, got, 600)

	got, _ = all(strict, nostr.Filter{Authors: []string{}})
	assert.Empty(t, got)
}

func TestJunkDoesNotHideAnEvent(t *testing.T) {
	ev := note(1, 1)
	got, _ := all(mootest.Capped(9, mootest.Junk(ev), ev, ev), ofKind1)
	assert.ElementsMatch(t, []*nostr.Event{mootest.Junk(ev), ev}, got)
}
