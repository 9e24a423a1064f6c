//go:build unix

package store_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func branchVersion(second int, more ...nostr.Tag) *nostr.Event {
	return mootest.Raw("club", second, communikey.KindBranch, "", append(nostr.Tags{
		{"d", mootest.ID("ferns")}, {"name", "Ferns"}, {"r", "wss://relay.example"}, {"content", "General"}, {"k", "1"}}, more...)...)
}

func TestPruningDoesNotBringBackAnOlderDefinitionOfABranch(t *testing.T) {
	db, first := open(t, newPath(t)), branchVersion(0)
	expired, void := branchVersion(1, nostr.Tag{"expiration", "1000"}), branchVersion(2, nostr.Tag{"name", "Twice"})
	require.NoError(t, db.Save(t.Context(), first, expired, void))
	_, before := communikey.LoadAddress(t.Context(), db, moot.AddressOf(first))
	mootest.Must(db.Prune(t.Context()))
	_, after := communikey.LoadAddress(t.Context(), db, moot.AddressOf(first))
	assert.Equal(t, before, after)
}

func TestAVanishedKeysListIsStillEmptyAfterPruning(t *testing.T) {
	list := mootest.Raw("mod", 1, communikey.KindProfileList, "", nostr.Tag{"d", mootest.ID("ferns") + "-general"})
	db, definition := open(t, newPath(t)), branchVersion(0, nostr.Tag{"a", moot.AddressOf(list).String()})
	require.NoError(t, db.Save(t.Context(), definition, list, mootest.Raw("mod", 2, 62, "", nostr.Tag{"relay", "ALL_RELAYS"})))
	missing := func() []moot.Address {
		return mootest.Must(communikey.LoadAddress(t.Context(), db, moot.AddressOf(definition), moot.Newest(5))).Missing()
	}
	require.Empty(t, missing())
	mootest.Must(db.Prune(t.Context()))
	assert.Empty(t, missing())
}
