//go:build unix

package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/store"
)

func articlesShown(t *testing.T, db *store.Store) (contents []string) {
	current, _ := moot.Current(mootest.Must(db.QuerySync(t.Context(), nostr.Filter{})))
	for _, ev := range current {
		if ev.Kind == 30023 {
			contents = append(contents, ev.Content)
		}
	}
	return contents
}

func TestAProgramsOwnLockFileIsLeftAlone(t *testing.T) {
	for name, content := range map[string]string{"with a pid": "12345\n", "empty, for flock": ""} {
		t.Run(name, func(t *testing.T) {
			path := newPath(t)
			require.NoError(t, os.WriteFile(path+".lock", []byte(content), 0o600))
			db, err := store.Open(path)
			require.NoError(t, err)
			assert.NoError(t, db.Close())
			assert.FileExists(t, path+".lock")
		})
	}
}

func TestALinkToAMissingFileIsNotReplacedByANewStore(t *testing.T) {
	path := newPath(t)
	require.NoError(t, os.Symlink(filepath.Join(t.TempDir(), "unmounted", "garden.db"), path))
	if db, err := store.Open(path); err == nil {
		require.NoError(t, db.Close())
	}
	_, err := os.Readlink(path)
	assert.NoError(t, err, "the link to the real store is gone")
}

func TestBlockingAnArticleDoesNotBringBackItsOlderVersion(t *testing.T) {
	db, d := open(t, newPath(t)), nostr.Tag{"d", "leak"}
	shown := mootest.Raw("ana", 2, 30023, "SECRET", d)
	require.NoError(t, db.Save(t.Context(), mootest.Raw("ana", 1, 30023, "SECRET, with a typo", d), shown))
	require.NoError(t, db.Block(t.Context(), shown.ID))
	assert.Empty(t, articlesShown(t, db))
}

func TestMendingAfterAPruneDoesNotBringBackADeletedArticle(t *testing.T) {
	path, d := newPath(t), nostr.Tag{"d", "regret"}
	old, newest := mootest.Raw("ana", 1, 30023, "SOUND", d), mootest.Raw("ana", 2, 30023, "edited", d)
	db := open(t, path)
	require.NoError(t, db.Save(t.Context(), old, newest, mootest.Raw("ana", 3, moot.KindDeletion, "", nostr.Tag{"e", newest.ID})))
	require.Empty(t, articlesShown(t, db))
	require.NoError(t, db.Close())
	require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(mootest.Must(os.ReadFile(path)), []byte("SOUND"), []byte("ROTTY")), 0o600))

	db = open(t, path)
	_, err := db.Prune(t.Context())
	require.ErrorIs(t, err, store.ErrCorrupt)
	require.NoError(t, db.Save(t.Context(), old))
	assert.Empty(t, articlesShown(t, db))
}

func TestPruneErasesADeletedRecordThatHidesNothing(t *testing.T) {
	path := newPath(t)
	db, diary := open(t, path), mootest.Raw("ana", 2, 30078, "SECRET", nostr.Tag{"d", "diary"})
	require.NoError(t, db.Save(t.Context(), mootest.Raw("ana", 1, 30078, "dark", nostr.Tag{"d", "theme"}), diary, mootest.Sign("ana", 3, moot.Delete(diary))))
	assert.Equal(t, 1, mootest.Must(db.Prune(t.Context())))
	assert.NotContains(t, bytesBeside(path), "SECRET")
}

func TestAChangedBitHidesNoEventInSilence(t *testing.T) {
	path, events := newPath(t), sample()[:3]
	db := open(t, path)
	require.NoError(t, errors.Join(db.Save(t.Context(), events...), db.Close()))
	sound, opened := mootest.Must(os.ReadFile(path)), 0
	// Rows lie at the ends of their pages.
	for page := 1; page < len(sound)>>14; page++ {
		for back := 1; back < 120; back += 5 {
			damaged := bytes.Clone(sound)
			damaged[(page+1)<<14-back] ^= 4
			require.NoError(t, os.WriteFile(path, damaged, 0o600))
			db, err := store.Open(path)
			if err != nil {
				require.ErrorIs(t, err, store.ErrCorrupt)
				continue
			}
			opened++
			for _, ev := range events {
				for _, f := range []nostr.Filter{{IDs: []string{ev.ID}}, {Authors: []string{ev.PubKey}}, {Kinds: []int{ev.Kind}}, {Tags: nostr.TagMap{"d": {ev.Tags.GetD()}}}} {
					if found, err := db.QuerySync(t.Context(), f); err == nil {
						require.Equal(t, []*nostr.Event{ev}, found, "page %d, %d from its end: %v", page, back, f)
					}
				}
			}
			require.NoError(t, db.Close())
		}
	}
	assert.Greater(t, opened, 50)
}

func TestApprovalsGoWithTheirPosts(t *testing.T) {
	path := newPath(t)
	db := open(t, path)
	deleted, old, unlawful := mootest.Raw("ana", 10, 1111, "SECRET"), mootest.Raw("ana", 0, 1111, "SECRET"), mootest.Raw("ben", 10, 1111, "SECRET")
	approve := func(post *nostr.Event) *nostr.Event {
		return mootest.Raw("moderator", 20, 4550, post.String(), nostr.Tag{"e", post.ID})
	}
	kept := []*nostr.Event{mootest.Sign("ana", 30, moot.Delete(deleted)), approve(mootest.Raw("ana", 10, 1111, "fine"))}
	require.NoError(t, db.Save(t.Context(), append(kept, approve(deleted), approve(old), approve(unlawful))...))
	assert.Equal(t, []int{1, 1}, []int{mootest.Must(db.Prune(t.Context())), mootest.Must(db.PruneBefore(t.Context(), (mootest.Epoch + 5).Time()))})
	require.NoError(t, errors.Join(db.Block(t.Context(), unlawful.ID), db.Save(t.Context(), approve(unlawful))))
	assert.Equal(t, kept, all(t, db))
	assert.NotContains(t, bytesBeside(path), "SECRET")
}
