package geocache_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip19"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var mill = moot.Address{Kind: geocache.KindListing, PubKey: mootest.Pub("owner"), Identifier: "mill:tin"}

func listing() geocache.Listing {
	return geocache.Listing{
		Slug: mill.Identifier, Name: "Mill Tin", Geohash: "gcpvj0duq", Difficulty: 2, Terrain: 1, Size: geocache.SizeSmall,
		FirstToFind: true, VerificationKey: mootest.Pub("tin"),
	}
}

func proof(finder string, cache moot.Address) *nostr.Event {
	return mootest.Sign("tin", 0, geocache.Proof{Finder: mootest.Pub(finder), Cache: cache})
}

func rawListing(tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw("owner", 0, geocache.KindListing, "",
		slices.Concat(nostr.Tags{{"d", "x"}, {"name", "X"}, {"g", "gcpv"}, {"D", "1"}, {"T", "1"}, {"S", "micro"}}, tags)...)
}

func TestModelRules(t *testing.T) {
	l := listing()
	l.Type, l.Archived, l.Maintenance, l.Hidden, l.Art = "puzzle", true, true, true, true
	l.FirstFinder, l.Hint, l.Mission, l.Content = mootest.Pub("ben"), "Slate", "Sing", "A tin."
	l.Images, l.Relays = []string{"https://example.com/t.jpg"}, []string{"wss://relay.example.com"}
	mootest.CheckModel(t, l, geocache.ParseListing)
	mootest.CheckModel(t, geocache.FoundLog{Cache: mill, Images: l.Images, Proof: proof("ana", mill), Content: "Dry."}, geocache.ParseFoundLog)
	mootest.CheckModel(t, geocache.CommentLog{Cache: mill, Type: geocache.LogNotFound, Images: l.Images, Content: "No."}, geocache.ParseCommentLog)
	mootest.CheckModel(t, geocache.List{
		Slug: "walk", Title: "Mill Walk", Caches: []moot.Address{oldMill, mill}, Description: "Two hours", Image: l.Images[0],
		Geohash: "gcpvj0", Theme: geocache.ThemeMojave, Map: geocache.MapDark, Content: "Start at the bridge.",
	}, geocache.ParseList)
	mootest.CheckModel(t, geocache.Proof{Finder: mootest.Pub("ana"), Cache: mill}, geocache.ParseProof)
}

func TestArchivedIsNotACacheType(t *testing.T) {
	l := mootest.Must(geocache.ParseListing(rawListing(nostr.Tag{"t", "archived"})))
	assert.Equal(t, geocache.TypeTraditional, l.Type)
	assert.True(t, l.Archived)

	l = mootest.Must(geocache.ParseListing(rawListing(nostr.Tag{"t", "hidden"}, nostr.Tag{"t", "multi"}, nostr.Tag{"t", "family"})))
	assert.Equal(t, geocache.TypeMulti, l.Type)
	l.Type, l.Hidden = "", false
	assert.Equal(t, nostr.Tags{{"t", "traditional"}, {"t", "family"}}, mootest.Sign("owner", 0, l).Tags[6:])

	l.Type = "archived"
	mootest.RequireProblem(t, l.Validate(), "t")
}

func TestAMovedCacheLeavesNoTagBehind(t *testing.T) {
	l := mootest.Must(geocache.ParseListing(rawListing(nostr.Tag{"g", "gcpvj0du"}, nostr.Tag{"g", "not a hash"})))
	assert.Equal(t, "gcpvj0du", l.Geohash)
	l.Geohash = "U10HB"
	moved := mootest.Sign("owner", 0, l)
	assert.Equal(t, []nostr.Tag{{"g", "u10"}, {"g", "u10h"}, {"g", "u10hb"}}, slices.Collect(moved.Tags.FindAll("g")))
	assert.True(t, geocache.AreaFilters("U10").Match(moved))
	lat, lon, err := l.Coordinates()
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{51.48, 0.02}, []float64{lat, lon}, 0.01)
}

func TestOldListings(t *testing.T) {
	old := mootest.Raw("owner", 0, geocache.KindOldListing, "", nostr.Tag{"d", mill.Identifier}, nostr.Tag{"name", "X"}, nostr.Tag{"g", "gcpv"},
		nostr.Tag{"difficulty", "3"}, nostr.Tag{"terrain", "4"}, nostr.Tag{"size", "large"}, nostr.Tag{"verification", mootest.Pub("tin")})
	require.NoError(t, geocache.Validate(old))
	l := mootest.Must(geocache.ParseListing(old))
	require.NoError(t, l.CheckProof(proof("ana", mill), mootest.Pub("ana")))
	mootest.CheckRebuilds(t, old, l)
	l.Meta = moot.Meta{}
	rebuilt := mootest.Sign("owner", 0, l)
	assert.Equal(t, geocache.KindListing, rebuilt.Kind)
	assert.Equal(t, nostr.Tags{{"D", "3"}, {"T", "4"}, {"S", "large"}}, rebuilt.Tags[4:7])

	_, err := geocache.ParseListing(mootest.Raw("owner", 0, geocache.KindOldListing, "{}", nostr.Tag{"d", "cafe"}, nostr.Tag{"g", "gcpv"}))
	assert.ErrorIs(t, err, moot.ErrWrongKind)
}

func TestAProofFromOtherSoftware(t *testing.T) {
	naddr := mootest.Must(nip19.EncodeEntity(mill.PubKey, mill.Kind, mill.Identifier, []string{"wss://relay.example.com"}))
	ev := mootest.Raw("tin", 0, geocache.KindProof, "Geocache verification for "+mootest.Must(nip19.EncodePublicKey(mootest.Pub("ana"))),
		nostr.Tag{"a", mootest.Pub("ana") + ":" + naddr})
	mootest.CheckRebuilds(t, ev, mootest.Must(geocache.ParseProof(ev)))

	log := mootest.Raw("ana", 0, geocache.KindFoundLog, "", nostr.Tag{"a", mill.String()}, nostr.Tag{"verification", `{"seen":1, ` + ev.String()[1:]})
	found := mootest.Must(geocache.ParseFoundLog(log))
	mootest.CheckRebuilds(t, log, found)
	assert.NoError(t, mootest.Must(geocache.ParseListing(mootest.Sign("owner", 0, listing()))).CheckFind(found))
}

func TestCommentLogs(t *testing.T) {
	note := mootest.Sign("ana", 0, geocache.CommentLog{Cache: mill, Type: geocache.LogNote})
	assert.Nil(t, note.Tags.Find("t"))
	comment := mootest.Must(moot.ParseComment(note))
	require.NoError(t, comment.Validate())
	_, err := geocache.ParseCommentLog(mootest.Sign("ben", 1, comment.Reply("Me too")))
	assert.ErrorIs(t, err, moot.ErrWrongKind)

	noRoot := mootest.Raw("ana", 0, moot.KindComment, "", nostr.Tag{"E", mootest.ID("x")}, nostr.Tag{"K", "37516"},
		nostr.Tag{"a", mill.String()}, nostr.Tag{"k", "37516"}, nostr.Tag{"t", "rainy"}, nostr.Tag{"t", "dnf"})
	require.NoError(t, geocache.Validate(noRoot))
	log := mootest.Must(geocache.ParseCommentLog(noRoot))
	assert.Equal(t, mill, log.Cache)
	assert.Equal(t, geocache.LogNotFound, log.Type)
}

func TestBadInputNamesTheTag(t *testing.T) {
	mootest.RequireProblem(t, geocache.Listing{Geohash: "oil", Difficulty: 6, Size: "huge", FirstToFind: true}.Validate(), "d", "name", "g", "D", "T", "S", "verification")
	mootest.RequireProblem(t, geocache.List{}.Validate(), "d", "title", "a")
	mootest.RequireProblem(t, geocache.FoundLog{}.Validate(), "a")
	mootest.RequireProblem(t, geocache.CommentLog{Type: "found"}.Validate(), "A", "t")
	mootest.RequireProblem(t, geocache.Proof{Finder: "ana", Cache: mill}.Validate(), "a")
	assert.Empty(t, slices.Concat(geocache.OwnerFilters(), geocache.AreaFilters(), geocache.LogFilters(), geocache.ListFilters()))
}

func FuzzParseClaimLink(f *testing.F) {
	f.Add(mootest.Must(geocache.ClaimLink("https://example.com/", mill, mootest.Key("tin"))))
	f.Add("https://example.com/naddr1qvqsqtqngst#verify=" + mootest.Key("tin").Nsec())
	f.Add(mootest.Key("tin").Nsec() + "#verify=")
	f.Add(mootest.Must(geocache.ShortClaimLink("https://example.com/", mill, mootest.Key("tin"))))
	f.Fuzz(func(t *testing.T, link string) {
		cache, key, err := geocache.ParseClaimLink(link)
		if err != nil {
			assert.NotContains(t, strings.ToLower(err.Error()), "nsec1")
			return
		}
		again, sameKey, err := geocache.ParseClaimLink(mootest.Must(geocache.ClaimLink("https://example.com", cache, key)))
		require.NoError(t, err)
		assert.Equal(t, cache, again)
		assert.Equal(t, key.Nsec(), sameKey.Nsec())
	})
}
