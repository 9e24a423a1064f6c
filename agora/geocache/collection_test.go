package geocache_test

import (
	"context"
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var walk = moot.Address{Kind: geocache.KindList, PubKey: mootest.Pub("ana"), Identifier: "walk"}

func trail(caches ...moot.Address) geocache.List {
	return geocache.List{Slug: walk.Identifier, Title: "Walk", Caches: caches}
}

func TestAListKeepsItsOrderAndItsGoodCaches(t *testing.T) {
	oak, gone, broken := mill, mill, mill
	oak.Identifier, gone.Identifier, broken.Identifier = "oak", "gone", "broken"
	list := mootest.Sign("ana", 0, trail(oak, gone, mill, broken, oldMill))
	require.NoError(t, geocache.Validate(list))
	assert.True(t, geocache.ListFilters(list.PubKey).Match(list))
	list.Tags = slices.Insert(list.Tags, 0, nostr.Tag{"a", "junk"}, nostr.Tag{"a", walk.String()})
	events := []*nostr.Event{
		mootest.Resign("ana", list), listingAt(oak, 0), listingAt(oldMill, 5), mootest.Raw("owner", 0, geocache.KindListing, "", nostr.Tag{"d", "broken"}),
		mootest.Raw("owner", 9, geocache.KindOldListing, "a place", nostr.Tag{"d", "oak"}),
	}
	for seed := range uint64(5) {
		c := mootest.Must(geocache.ResolveList(walk, mootest.Noisy(seed, events)))
		require.Len(t, c.Listings, 2)
		assert.Equal(t, []moot.Address{oak, oldMill}, []moot.Address{c.Listings[0].Address(), c.Listings[1].Address()})
		assert.Equal(t, []moot.Address{gone, broken}, c.Missing)
	}
	c := mootest.Must(geocache.LoadList(t.Context(), moot.NewMemorySource(events...), walk))
	assert.Equal(t, moot.ReasonUnreadable, mootest.ReasonFor(events[3], c.Ignored()))

	_, err := geocache.LoadList(t.Context(), moot.NewMemorySource(events[1:]...), walk)
	require.ErrorIs(t, err, moot.ErrNotFound)
	_, err = geocache.ResolveList(mill, events)
	mootest.RequireProblem(t, err, "list")
}

func TestAListCostsQueriesInProportion(t *testing.T) {
	queries := func(n int) (count int) {
		caches := make([]moot.Address, n)
		for i := range caches {
			caches[i] = moot.Address{Kind: geocache.KindListing, PubKey: mootest.ID(strconv.Itoa(i)), Identifier: strconv.Itoa(i)}
		}
		memory := moot.NewMemorySource(mootest.Sign("ana", 0, trail(caches...)))
		mootest.Must(geocache.LoadList(t.Context(), mootest.SourceFunc(func(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
			count++
			return memory.QuerySync(ctx, f)
		}), walk))
		return count
	}
	assert.LessOrEqual(t, queries(1600), 8*queries(200))
}
