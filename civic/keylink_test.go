package civic_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// rawLink is a link made without the package, with the old key "a" spelt as given.
func rawLink(who string, after int, spelling string) *nostr.Event {
	digest := mootest.Must(hex.DecodeString(mootest.ID("civicos:link:v1:" + mootest.Pub(who))))
	sig := mootest.Must(ecdsa.SignASN1(rand.Reader, oldKey("a"), digest))
	return raw(who, after, civic.KindKeyLink, "Linking my keys.", "old-key", spelling, "old-sig", hex.EncodeToString(sig))
}

func TestAKeyLinkCopiedToAnotherKeyFails(t *testing.T) {
	genuine := link("ana", 5, "a")
	require.NoError(t, civic.Validate(genuine))
	copied := mootest.Raw("mallory", 0, civic.KindKeyLink, "", genuine.Tags...)
	mootest.RequireProblem(t, civic.Validate(copied), "old-sig")
	_, err := newLink("a", "ana").Build(mootest.Pub("mallory"), mootest.Epoch)
	mootest.RequireProblem(t, err, "old-sig")
	require.ErrorIs(t, civic.Validate(mootest.Forge(genuine)), moot.ErrBadSignature)

	for _, opts := range [][]moot.Option{nil, {moot.AssumeVerified()}} {
		links := mootest.Must(civic.ResolveKeyLinks([]*nostr.Event{copied, genuine}, opts...))
		assert.Equal(t, spellings("a")[:1], links.OldKeys(mootest.Pub("ana")))
		assert.Empty(t, links.Conflicts)
		reasons{copied: moot.ReasonUnreadable}.check(t, links.Ignored())
	}
}

func TestOneOldKeyInAnySpellingIsOneKey(t *testing.T) {
	first := link("ana", 0, "a")
	for _, spelling := range spellings("a") {
		rival := rawLink("ben", 1, spelling)
		require.NoError(t, civic.Validate(rival))
		assert.Equal(t, spellings("a")[0], mootest.Must(civic.ParseKeyLink(rival)).OldKey)

		links := mootest.Must(civic.ResolveKeyLinks([]*nostr.Event{rival, first}))
		assert.Len(t, links.Links, 1)
		assert.Len(t, links.Conflicts, 1)
		owner, ok := links.NewKey(spelling)
		assert.True(t, ok)
		assert.Equal(t, mootest.Pub("ana"), owner)

		k := newLink("a", "ana")
		k.OldKey = spelling
		assert.Equal(t, first.Tags[0], mootest.Sign("ana", 0, k).Tags[0])
	}
}

func TestKeyLinkConflicts(t *testing.T) {
	repeat, rival := link("ana", 2, "a"), link("ben", 3, "a")
	events := []*nostr.Event{link("ana", 1, "a"), repeat, rival, link("cy", 4, "a"), link("ana", 5, "b"), link("ben", 6, "c")}
	author := func(k civic.KeyLink) string { return k.Author }
	steady(t, [][]string{pubs("ana", "ana", "ben"), pubs("ana"), pubs("ben", "cy")}, events, func(events []*nostr.Event) [][]string {
		links := mootest.Must(civic.ResolveKeyLinks(events))
		require.Len(t, links.Conflicts, 1)
		return [][]string{each(links.Links, author), {links.Conflicts[0].Link.Author}, each(links.Conflicts[0].Rivals, author)}
	})
	links := mootest.Must(civic.ResolveKeyLinks(events))
	assert.Equal(t, []string{spellings("a")[0], spellings("b")[0]}, links.OldKeys(mootest.Pub("ana")))
	_, ok := links.NewKey(spellings("d")[0])
	assert.False(t, ok)
	reasons{repeat: moot.ReasonDuplicate, rival: civic.ReasonConflict}.check(t, links.Ignored())

	tied := link("dee", 3, "a")
	assert.Equal(t, min(tied.ID, rival.ID), mootest.Must(civic.ResolveKeyLinks([]*nostr.Event{tied, rival})).Links[0].ID)
}

type lockedKey struct{ crypto.Signer }

var errLocked = errors.New("locked")

func (lockedKey) Sign(io.Reader, []byte, crypto.SignerOpts) ([]byte, error) { return nil, errLocked }

func TestBadOldKeys(t *testing.T) {
	for _, signer := range []crypto.Signer{
		nil, (*ecdsa.PrivateKey)(nil), (*lockedKey)(nil), &ecdsa.PrivateKey{}, ed25519.NewKeyFromSeed(make([]byte, 32)),
		mootest.Must(ecdsa.GenerateKey(elliptic.P384(), rand.Reader)),
	} {
		_, err := civic.NewKeyLink(signer, mootest.Pub("ana"))
		mootest.RequireProblem(t, err, "old key")
	}
	_, err := civic.NewKeyLink(oldKey("a"), "npub1")
	mootest.RequireProblem(t, err, "new key")
	_, err = civic.NewKeyLink(lockedKey{oldKey("a")}, mootest.Pub("ana"))
	require.ErrorIs(t, err, errLocked)

	short, long := spellings("a")[0], spellings("a")[1]
	for _, bad := range []string{short[2:], "04" + short[2:], "02" + strings.Repeat("f", 64), long[:66] + strings.Repeat("0", 64), "06" + long[2:]} {
		mootest.RequireProblem(t, civic.Validate(rawLink("ana", 0, bad)), "old-key")
	}
}

func FuzzOldKey(f *testing.F) {
	for _, spelling := range spellings("a") {
		f.Add(spelling)
	}
	sig := newLink("a", "ana").OldSig
	f.Fuzz(func(t *testing.T, text string) {
		ev := &nostr.Event{PubKey: mootest.Pub("ana"), Kind: civic.KindKeyLink, Tags: tags("old-key", text, "old-sig", sig)}
		mootest.CheckEvent(t, ev, civic.ParseKeyLink)
		if k, err := civic.ParseKeyLink(ev); err == nil {
			require.Regexp(t, "^0[23][0-9a-f]{64}$", k.OldKey)
			require.Equal(t, k.OldKey == spellings("a")[0], k.Validate() == nil)
		}
	})
}

func TestHistoryBesideWhatAKeyClaims(t *testing.T) {
	const day = 86400
	date := func(days int) time.Time { return time.Date(2026, 1, 1+days, 0, 0, 0, 0, time.UTC) }
	cast := func(after int, entity, jurisdiction string) *nostr.Event {
		return mootest.Sign("ana", after, civic.Voice{Entity: entity, Jurisdiction: jurisdiction, Stance: support})
	}
	events := []*nostr.Event{
		mootest.Sign("ana", 0, civic.Provenance{TotalVoices: new(900)}), mootest.Sign("ben", 1, civic.Provenance{TotalVoices: new(1)}),
		cast(-3*day+5, "a", county), cast(-day, "b", county), cast(1, "b", county), cast(2, "c", city),
		voice("ana", 3, oppose), revocation("ana", 4), voice("ben", -9*day, support),
		mootest.Sign("ana", -9*day, civic.Initiative{Jurisdiction: city, Topic: "parks"}),
		attest("library", -day, "ana", city), attest("mallory", 0, "ana", county), attest("library", 0, "ben", city),
		rawLink("ana", 5, spellings("a")[3]), link("ana", 6, "b"), link("ben", 7, "c"), link("ana", 8, "c"), link("ben", 9, "d"), link("cy", 10, "d"),
	}
	old := []civic.OldRecord{
		{OldKey: spellings("a")[1], FirstVoice: date(-100).Add(time.Hour), TotalVoices: 7, EntitiesTouched: 5, Jurisdictions: []string{"federal", city}},
		{OldKey: spellings("b")[2], TotalVoices: 6, EntitiesTouched: 5},
		{OldKey: spellings("c")[0], FirstVoice: date(-900), TotalVoices: 1000, Jurisdictions: []string{"lost"}},
	}
	resolve := func(events []*nostr.Event) *civic.History {
		return mootest.Must(civic.ResolveHistory(mootest.Pub("ana"), []civic.Trust{library, {Jurisdiction: county}}, old, events, now))
	}
	claims := []civic.AttestationClaim{{Type: civic.AttestationPhysical, Jurisdiction: city, Date: date(-1)}}
	steady(t, []civic.Provenance{
		{FirstVoice: date(-3), TotalVoices: new(3), EntitiesTouched: new(4), Jurisdiction: county, Attestations: claims},
		{FirstVoice: date(-100), TotalVoices: new(16), EntitiesTouched: new(14), Jurisdiction: county, Attestations: claims},
	}, events, func(events []*nostr.Event) []civic.Provenance {
		h := resolve(events)
		return []civic.Provenance{h.Derived, h.Merged}
	})

	h := resolve(events)
	assert.Equal(t, 900, *h.Claimed.TotalVoices)
	assert.Equal(t, []string{city, county, "federal"}, h.Jurisdictions)
	assert.Equal(t, []string{spellings("a")[0], spellings("b")[0]}, h.OldKeys)
	assert.Equal(t, pubs("ben"), each(h.Conflicts, func(c civic.Conflict) string { return c.Link.Author }))
	reasons{events[11]: moot.ReasonUntrusted, events[16]: civic.ReasonConflict}.check(t, h.Ignored())
	assert.NoError(t, civic.Validate(mootest.Sign("ana", 20, h.Merged)))
}

func TestAForgedLinkClaimsNothing(t *testing.T) {
	bens := link("ben", 1, "a")
	h := mootest.Must(civic.ResolveHistory(mootest.Pub("ana"), nil, nil, []*nostr.Event{bens, mootest.Forge(link("ana", 2, "a"))}, now))
	reasons{bens: moot.ReasonUnrelated}.check(t, h.Ignored())
}

func TestDeletingALinkFreesItsOldKey(t *testing.T) {
	first := link("ana", 1, "a")
	links := mootest.Must(civic.ResolveKeyLinks([]*nostr.Event{first, link("ben", 2, "a"), mootest.Sign("ana", 3, moot.Delete(first))}))
	assert.Equal(t, spellings("a")[:1], links.OldKeys(mootest.Pub("ben")))
	assert.Empty(t, links.Conflicts)
	reasons{first: moot.ReasonDeleted}.check(t, links.Ignored())
}

func TestHistoryAtTheExtremes(t *testing.T) {
	h := mootest.Must(civic.ResolveHistory(mootest.Pub("ana"), nil, nil, nil))
	assert.Nil(t, h.Claimed)
	assert.Equal(t, civic.Provenance{TotalVoices: new(0), EntitiesTouched: new(0)}, h.Merged)

	last := voice("ana", 0, support)
	last.CreatedAt = math.MaxInt64
	h = mootest.Must(civic.ResolveHistory(mootest.Pub("ana"), nil, []civic.OldRecord{{OldKey: spellings("a")[0], TotalVoices: math.MaxInt}},
		[]*nostr.Event{mootest.Resign("ana", last), link("ana", 0, "a")}))
	assert.Equal(t, math.MaxInt32, *h.Merged.TotalVoices)
	assert.NoError(t, h.Merged.Validate())
}
