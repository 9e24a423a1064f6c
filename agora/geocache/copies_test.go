package geocache_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var oldMill = moot.Address{Kind: geocache.KindOldListing, PubKey: mill.PubKey, Identifier: mill.Identifier}

func listingAt(a moot.Address, after int) *nostr.Event {
	l := listing()
	l.Slug = a.Identifier
	ev := mootest.Sign("owner", after, l)
	if a.Kind == geocache.KindOldListing {
		ev.Kind = a.Kind
		ev.Tags.Find("D")[0], ev.Tags.Find("T")[0], ev.Tags.Find("S")[0] = "difficulty", "terrain", "size"
	}
	return mootest.Resign("owner", ev)
}

var eitherKind = rapid.SampledFrom([]moot.Address{mill, oldMill})

func TestBothKindsAreOneCache(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		listed, logged := eitherKind.Draw(rt, "listed"), eitherKind.Draw(rt, "logged")
		src := moot.NewMemorySource(listingAt(listed, 0),
			mootest.Sign("ana", 1, geocache.FoundLog{Cache: logged, Proof: proof("ana", eitherKind.Draw(rt, "proved"))}),
			mootest.Sign("ben", 1, geocache.CommentLog{Cache: logged}),
			mootest.Raw("cal", 2, moot.KindComment, "", nostr.Tag{"A", logged.String()}, nostr.Tag{"e", mootest.ID("a version")}))
		c, err := geocache.Load(t.Context(), src, eitherKind.Draw(rt, "asked"))
		require.NoError(rt, err)
		assert.Equal(rt, listed, c.Listing.Address())
		assert.Equal(rt, mootest.Pub("ana"), c.FirstFinder)
		assert.Len(rt, c.Comments, 2)
		assert.NoError(rt, c.Listing.CheckFind(c.Finds[0].Log))
	})
}

func TestDeletingAListingUncoversNoOther(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		both := rapid.Permutation([]moot.Address{mill, oldMill}).Draw(rt, "order")
		older, shown := listingAt(both[0], 0), listingAt(both[1], 1)
		deletion, all := moot.Delete(shown), rapid.Bool().Draw(rt, "all")
		if all {
			deletion = moot.DeleteAll(resolve(older, shown).Listing)
		}
		events := []*nostr.Event{older, mootest.Sign("owner", 2, deletion), mootest.Sign("ana", 0, trail(both[0]))}
		// An owner may delete the old kind after moving on, so there the deletion alone proves nothing.
		if rapid.Bool().Draw(rt, "kept by the relay") || both[1] == oldMill && !all {
			events = append(events, shown)
		}
		src := moot.NewMemorySource(events...)
		_, err := geocache.Load(t.Context(), src, eitherKind.Draw(rt, "asked"))
		require.ErrorIs(rt, err, moot.ErrNotFound)
		assert.Empty(rt, mootest.Must(geocache.LoadList(t.Context(), src, walk)).Listings)
	})
	old := listingAt(oldMill, 0)
	assert.Equal(t, mill, resolve(listingAt(mill, 1), mootest.Sign("owner", 2, moot.Delete(old))).Listing.Address())
}

func TestAnEditChangesOnlyWhatWasEdited(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		a, retired := eitherKind.Draw(t, "kind"), rapid.Bool().Draw(t, "retired")
		events := []*nostr.Event{listingAt(a, 0), mootest.Sign("ana", 1, geocache.FoundLog{Cache: a})}
		if retired {
			events = append(events, mootest.Sign("owner", 2, geocache.CommentLog{Cache: a, Type: geocache.LogArchived}))
		}
		l := resolve(events...).Listing
		l.Name = "Mill Tin II"
		if rapid.Bool().Draw(t, "change the flag") {
			l.Archived, retired = !retired, !retired
		}
		edit := mootest.Sign("owner", 3, l)
		assert.Equal(t, a, moot.AddressOf(edit))
		c := resolve(append(events, edit)...)
		assert.Equal(t, retired, c.Retired())
		assert.Len(t, c.Finds, 1)
	})
}

func TestFarDatesWaitButRetirementDoesNot(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		far := rapid.IntRange(301, 1e9).Draw(t, "after")
		at := func(events ...*nostr.Event) *geocache.Cache {
			return mootest.Must(geocache.Resolve(mill, events, moot.At(mootest.Epoch)))
		}
		archive := geocache.CommentLog{Cache: mill, Type: geocache.LogArchived}
		found, note := find("ana", far, proof("ana", mill)), mootest.Sign("ben", far, archive)
		c := at(listingAt(mill, 0), found, note)
		assert.Zero(t, len(c.Finds)+len(c.Comments))
		assert.False(t, c.Closed())
		assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(found, c.Ignored()))
		assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(note, c.Ignored()))

		c = at(listingAt(mill, 0), mootest.Sign("owner", far, archive))
		assert.True(t, c.Retired())
		assert.Empty(t, c.Comments)
		assert.True(t, at(listingAt(mill, far), mootest.Sign("owner", 0, archive)).Retired())
	})
}
