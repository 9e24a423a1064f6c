//go:build unix

package store_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/store"
)

// bytesBeside returns all that the files in a store's folder hold.
func bytesBeside(path string) (all string) {
	for _, file := range mootest.Must(os.ReadDir(filepath.Dir(path))) {
		all += string(mootest.Must(os.ReadFile(filepath.Join(filepath.Dir(path), file.Name()))))
	}
	return all
}

func TestANewStoreSetsALeftoverLogAside(t *testing.T) {
	path := newPath(t)
	saveInChild(t, 3, "MOOT_CHILD_STORE="+path)
	log := mootest.Must(os.ReadFile(path + "-wal"))
	require.NoError(t, os.Remove(path))
	db := open(t, path)
	assert.Empty(t, all(t, db))
	require.NoError(t, db.Save(t.Context(), sample()...))
	assert.Contains(t, bytesBeside(path), string(log), "the log is kept")
}

func TestProgramsThatStartTogetherShareOneStore(t *testing.T) {
	for round := range 6 {
		path := newPath(t)
		if round%2 == 0 {
			require.NoError(t, os.WriteFile(path, nil, 0o600))
		}
		var confirmed [4][]string
		var running sync.WaitGroup
		for i := range confirmed {
			running.Go(func() { confirmed[i], _ = saveInChild(t, 1, "MOOT_CHILD_STORE="+path) })
		}
		running.Wait()
		saved := mootest.IDs(all(t, open(t, path))...)
		for _, ids := range confirmed {
			require.NotEmpty(t, ids)
			require.Subset(t, saved, ids)
		}
	}
}

func TestABackupIsWholeWhileTheStoreIsInUse(t *testing.T) {
	path, events := newPath(t), sample()
	db := open(t, path)
	require.NoError(t, db.Save(t.Context(), events[:60]...))
	require.NoError(t, db.SetNote(t.Context(), "done", "1"))
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := 60; i < len(events); i += 2 {
			assert.NoError(t, db.Save(t.Context(), events[i:i+2]...))
		}
	})
	backup := newPath(t)
	require.NoError(t, db.Backup(t.Context(), backup))
	writer.Wait()
	assert.Len(t, mootest.Must(os.ReadDir(filepath.Dir(backup))), 1)
	assert.Equal(t, os.FileMode(0o600), mootest.Must(os.Stat(backup)).Mode())
	for _, taken := range []string{backup, path} {
		assert.ErrorIs(t, db.Backup(t.Context(), taken), fs.ErrExist)
	}

	restored := open(t, backup)
	held := mootest.Must(restored.QuerySync(t.Context(), nostr.Filter{Tags: nostr.TagMap{"t": {"0", "1", "2", "3"}}}))
	assert.ElementsMatch(t, events[:max(len(held)/2*2, 60)], held)
	assert.Equal(t, "1", mootest.Must(restored.Note(t.Context(), "done")))
}

func TestPruneErasesWhatIsGoneAndNothingElse(t *testing.T) {
	expires := func(at nostr.Timestamp) nostr.Tag { return nostr.Tag{"expiration", fmt.Sprint(at)} }
	remove := func(who string, ev *nostr.Event, tags ...nostr.Tag) *nostr.Event {
		return mootest.Raw(who, 50, moot.KindDeletion, "", append(tags, nostr.Tag{"e", ev.ID})...)
	}
	version := func(after, kind int, content, d string) *nostr.Event {
		return mootest.Raw("ana", after, kind, content, nostr.Tag{"d", d})
	}
	gone := []*nostr.Event{
		mootest.Raw("ana", 0, 1, strings.Repeat("SECRET", 9000)), version(2, 30023, "SECRET", "deleted"), version(1, 30023, "SECRET draft", "deleted"),
		mootest.Raw("ana", 0, 1, "SECRET", expires(mootest.Epoch+9)), version(1, 14919, "SECRET entry", ""), version(1, 37516, "SECRET cache", "oak"),
	}
	kept := []*nostr.Event{
		mootest.Raw("ana", 0, 1, "deleted by another"), mootest.Raw("ana", 0, 1, "deleted for a while"),
		version(2, 37516, "hides its old copy", "elm"), version(2, 30000, "shows that the list is empty", "writers"),
		version(1, 37515, "the old copy", "elm"), version(0, 14919, "an earlier entry", ""),
		version(1, 30023, "an old version", "edited"), version(2, 30023, "the new one", "edited"), mootest.Raw("ana", 0, 1, "", expires(nostr.Now()+999)),
	}
	kept = append(kept, remove("ben", kept[0]), remove("ana", kept[1], expires(nostr.Now()+999)), remove("ana", kept[2]), remove("ana", kept[3]),
		remove("ana", gone[0]), remove("ana", gone[1]), remove("ana", gone[4]), remove("ana", gone[5]))
	path := newPath(t)
	db := open(t, path)
	removed := mootest.Raw("ana", 7, 1, "SECRET, removed earlier")
	require.NoError(t, db.Save(t.Context(), append(append(gone, kept...), removed)...))
	require.NoError(t, db.Remove(t.Context(), removed.ID))

	assert.Equal(t, len(gone), mootest.Must(db.Prune(t.Context())))
	assert.ElementsMatch(t, kept, all(t, db))
	assert.Zero(t, mootest.Must(db.Prune(t.Context())))
	assert.NotContains(t, bytesBeside(path), "SECRET")
}

func TestPruningByAgeKeepsAuthority(t *testing.T) {
	db := open(t, newPath(t))
	kept := []*nostr.Event{mootest.Raw("ana", 10, 1111, "new"), mootest.Raw("ana", 2, 1984, ""), mootest.Raw("ana", 1, 8, "")}
	require.NoError(t, db.Save(t.Context(), append(kept, mootest.Raw("ana", 9, 1111, "old"))...))
	assert.Equal(t, 1, mootest.Must(db.PruneBefore(t.Context(), (mootest.Epoch+10).Time())))
	_, err := db.PruneBefore(t.Context(), (mootest.Epoch + 10).Time(), 8, 1984)
	require.ErrorIs(t, err, moot.ErrInvalid)
	assert.Equal(t, kept, all(t, db))
}

func TestABlockedEventDoesNotComeBack(t *testing.T) {
	path, post := newPath(t), mootest.Raw("ana", 0, 1, "SECRET")
	db := open(t, path)
	require.NoError(t, db.Save(t.Context(), post))
	require.ErrorIs(t, db.Block(t.Context(), "note1"), moot.ErrInvalid)
	require.NoError(t, db.Block(t.Context(), post.ID))
	require.NoError(t, db.Save(t.Context(), post))
	assert.Empty(t, all(t, db))
	assert.NotContains(t, bytesBeside(path), "SECRET")
}

func TestADamagedEventCostsOnlyItself(t *testing.T) {
	path, events := newPath(t), sample()
	harmed := []*nostr.Event{mootest.Raw("ana", 5, 1, "SOUND", nostr.Tag{"t", "0"}), mootest.Raw("ana", 6, 1, "SOUND", nostr.Tag{"t", "0"})}
	db := open(t, path)
	require.NoError(t, db.Save(t.Context(), append(harmed, events...)...))
	require.NoError(t, db.Close())
	require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(mootest.Must(os.ReadFile(path)), []byte("SOUND"), []byte("ROTTY")), 0o600))

	db = open(t, path)
	var file bytes.Buffer
	err := db.Export(t.Context(), &file)
	require.ErrorIs(t, err, store.ErrCorrupt)
	assert.ErrorContains(t, err, harmed[0].ID)
	assert.Equal(t, len(events), mootest.Must(open(t, newPath(t)).Import(t.Context(), &file)))
	assert.ErrorIs(t, db.Backup(t.Context(), newPath(t)), store.ErrCorrupt)
	rest, err := db.QuerySync(t.Context(), nostr.Filter{})
	assert.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Len(t, rest, len(events))

	require.NoError(t, db.Save(t.Context(), harmed[0]))
	require.NoError(t, db.Remove(t.Context(), harmed[1].ID))
	assert.ElementsMatch(t, append(events, harmed[0]), all(t, db))
}

func TestSearchComesBeforeTheLimit(t *testing.T) {
	db, wanted := open(t, newPath(t)), mootest.Raw("ana", 0, 1, "A zebra!")
	require.NoError(t, db.Save(t.Context(), append(sample(), wanted)...))
	assert.Equal(t, []*nostr.Event{wanted}, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{Search: "Zebra", Limit: 1})))
}

func TestOnlyOneSwapOfANoteWins(t *testing.T) {
	path := newPath(t)
	a, b := open(t, path), open(t, path)
	swaps := func(db *store.Store, old, value string) bool {
		return mootest.Must(db.SwapNote(t.Context(), "turn", old, value))
	}
	assert.Equal(t, []bool{false, true, false, true}, []bool{swaps(a, "x", "a"), swaps(a, "", "a"), swaps(b, "", "b"), swaps(b, "a", "b")})
}
