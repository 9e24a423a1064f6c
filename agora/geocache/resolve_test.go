package geocache_test

import (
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

func find(who string, after int, proof *nostr.Event) *nostr.Event {
	return mootest.Sign(who, after, geocache.FoundLog{Cache: mill, Proof: proof})
}

func resolve(events ...*nostr.Event) *geocache.Cache {
	return mootest.Must(geocache.Resolve(mill, mootest.Noisy(1, events)))
}

func TestWhatIsNoVerifiedFind(t *testing.T) {
	sibling, reworded := mill, proof("ana", mill)
	sibling.Identifier, reworded.Content = "mill", "Geocache verification for somebody"
	for name, c := range map[string]struct {
		proof *nostr.Event
		want  error
	}{
		"none":           {nil, geocache.ReasonNoProof},
		"junk signature": {mootest.Forge(proof("ana", mill)), moot.ErrBadSignature},
		"another cache":  {proof("ana", sibling), geocache.ReasonWrongCache},
		"another finder": {proof("ben", mill), geocache.ReasonWrongFinder},
		"own key":        {mootest.Resign("ana", proof("ana", mill)), geocache.ReasonWrongKey},
		"other words":    {mootest.Resign("tin", reworded), moot.ErrInvalid},
		"another kind":   {mootest.Raw("tin", 0, 1, ""), moot.ErrWrongKind},
	} {
		events := []*nostr.Event{mootest.Sign("owner", 0, listing()), find("ana", 1, c.proof)}
		cache := mootest.Must(geocache.Resolve(mill, events, moot.AssumeVerified()))
		require.Len(t, cache.Finds, 1, name)
		assert.False(t, cache.Finds[0].Verified || cache.Closed(), name)
		assert.ErrorIs(t, cache.Finds[0].Err, c.want, name)
		assert.ErrorIs(t, cache.Listing.CheckFind(cache.Finds[0].Log), c.want, name)
	}
}

func TestFirstToFind(t *testing.T) {
	ana, ben := find("ana", 5, proof("ana", mill)), find("ben", 5, proof("ben", mill))
	first := ana
	if ben.ID < ana.ID {
		first = ben
	}
	l := listing()
	logs := []*nostr.Event{find("eve", 1, nil), ana, ben, find("cal", 6, proof("cal", mill))}
	with := func(more ...*nostr.Event) *geocache.Cache {
		return resolve(append(append(more, mootest.Sign("owner", 0, l)), logs...)...)
	}
	assert.Equal(t, first.PubKey, with().FirstFinder)
	assert.True(t, with().Closed())
	assert.Equal(t, ben.PubKey, with(mootest.Sign("ana", 9, moot.Delete(ana))).FirstFinder)
	assert.Equal(t, ana.PubKey, with(mootest.Sign("ben", 9, moot.Delete(ben))).FirstFinder)

	l.VerificationKey = mootest.Pub("new tin")
	assert.Empty(t, with().FirstFinder)
	l.FirstFinder = mootest.Pub("cal")
	assert.Equal(t, mootest.Pub("cal"), with().FirstFinder)
	l.FirstToFind = false
	assert.Empty(t, with().FirstFinder)
}

func TestRetirement(t *testing.T) {
	archive := geocache.CommentLog{Cache: mill, Type: geocache.LogArchived}
	live, flagged := mootest.Sign("owner", 5, listing()), listing()
	flagged.Archived = true
	assert.False(t, resolve(live, mootest.Sign("eve", 6, archive)).Retired(), "only the owner retires")
	assert.True(t, resolve(live, mootest.Sign("owner", 5, archive)).Retired())
	assert.False(t, resolve(live, mootest.Sign("owner", 4, archive)).Retired(), "a later listing revives")
	assert.True(t, resolve(live, mootest.Sign("owner", 6, flagged)).Retired())
	assert.False(t, resolve(live, mootest.Sign("owner", 4, flagged)).Retired())
}

func TestLoad(t *testing.T) {
	events := []*nostr.Event{mootest.Sign("owner", 0, listing())}
	for i := range 30 {
		events = append(events, find("ana", i, nil))
	}
	events = append(events, mootest.Sign("ana", 40, moot.Delete(events[1])), mootest.Sign("ben", 41, geocache.CommentLog{Cache: mill}))
	cache, err := geocache.Load(t.Context(), mootest.Capped(10, events...), mill)
	require.NoError(t, err)
	assert.Len(t, cache.Finds, 29)
	assert.Len(t, cache.Comments, 1)

	_, err = geocache.Load(t.Context(), moot.NewMemorySource(events[1:]...), mill)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func BenchmarkScaleResolve(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := []*nostr.Event{mootest.Sign("owner", 0, listing())}
		for i := range n {
			events = append(events, mootest.Unsigned(mootest.ID(strconv.Itoa(i)), i, geocache.FoundLog{Cache: mill}))
		}
		return func() { mootest.Must(geocache.Resolve(mill, events, moot.AssumeVerified())) }
	})
}

// The listing grows too, and each log has a proof to hold against it.
func BenchmarkScaleResolveLongListing(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		long := mootest.Sign("owner", 0, listing())
		long.Tags = append(slices.Repeat(nostr.Tags{{"x"}}, min(n, moot.MaxTags/2)), long.Tags...)
		events, proof := []*nostr.Event{long}, &nostr.Event{Kind: 1, PubKey: mootest.Pub("eve"), Tags: nostr.Tags{}}
		for i := range n {
			events = append(events, mootest.Unsigned(mootest.ID(strconv.Itoa(i)), i, geocache.FoundLog{Cache: mill, Proof: proof}))
		}
		return func() { mootest.Must(geocache.Resolve(mill, events, moot.AssumeVerified())) }
	})
}
