//go:build !js

package store_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/store"
)

func open(t *testing.T, path string) *store.Store {
	db, err := store.Open(path)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func newPath(t *testing.T) string { return filepath.Join(t.TempDir(), "a store?#%41.db") }

func all(t *testing.T, src moot.Source) []*nostr.Event {
	return mootest.Must(src.QuerySync(t.Context(), nostr.Filter{}))
}

// sample is what testdata/version1.db holds.
func sample() (events []*nostr.Event) {
	for i := range 120 {
		events = append(events, mootest.Raw(fmt.Sprint(i%5), i/4, []int{1, 7, 30023}[i%3], fmt.Sprint("é\x00\"\n<", i),
			nostr.Tag{"t", fmt.Sprint(i % 4)}, nostr.Tag{"t", fmt.Sprint(i % 6), "more"}, nostr.Tag{"d", fmt.Sprint(i % 7)}, nostr.Tag{"long", fmt.Sprint(i % 2)}, nostr.Tag{"-"}, nostr.Tag{}))
	}
	return events
}

func TestQueriesAgreeWithMemory(t *testing.T) {
	events, db := sample(), open(t, newPath(t))
	require.NoError(t, db.Save(t.Context(), events...))
	require.NoError(t, db.Save(t.Context(), events[:9]...))
	require.NoError(t, db.Remove(t.Context(), append(mootest.IDs(events[100:]...), mootest.ID("absent"))...))
	memory := moot.NewMemorySource(events[:100]...)
	mootest.Property(t, func(r *rapid.T) {
		some := func(values ...string) []string {
			if rapid.IntRange(0, 2).Draw(r, "set") > 0 {
				return nil
			}
			return rapid.SliceOfN(rapid.SampledFrom(append(values, "') --")), 0, 4).Draw(r, "values")
		}
		f := nostr.Filter{IDs: some(mootest.IDs(events...)...), Authors: some(mootest.Pub("0"), mootest.Pub("1")), Tags: nostr.TagMap{}}
		for _, name := range []string{"t", "d", "long"} {
			if values := some("0", "1", "2", "3"); values != nil {
				f.Tags[name] = values
			}
		}
		f.Kinds = rapid.SampledFrom([][]int{nil, {1}, {7, 30023}}).Draw(r, "kinds")
		bound := rapid.SampledFrom([]*nostr.Timestamp{nil, nil, new(mootest.Epoch + 5), new(mootest.Epoch + 15)})
		f.Since, f.Until, f.Limit = bound.Draw(r, "since"), bound.Draw(r, "until"), rapid.IntRange(0, 9).Draw(r, "limit")
		want := mootest.Must(memory.QuerySync(t.Context(), f))
		require.Equal(r, want, append([]*nostr.Event{}, mootest.Must(db.QuerySync(t.Context(), f))...))
	})
}

func TestSaveVerifies(t *testing.T) {
	events, db := sample(), open(t, newPath(t))
	err := db.Save(t.Context(), mootest.Junk(events[0]), events[0], mootest.Forge(events[1]), nil)
	require.ErrorIs(t, err, moot.ErrBadID)
	require.ErrorIs(t, err, moot.ErrBadSignature)
	assert.ErrorContains(t, err, "3 not saved")
	assert.Equal(t, events[:1], all(t, db))
}

func TestOnlyItsOwnerCanReadTheFiles(t *testing.T) {
	path := newPath(t)
	require.NoError(t, os.WriteFile(path, nil, 0o644))
	for _, path := range []string{path, newPath(t)} {
		require.NoError(t, open(t, path).Save(t.Context(), sample()...))
		files := mootest.Must(os.ReadDir(filepath.Dir(path)))
		assert.Len(t, files, 3, "the store, its log and the log's index")
		for _, file := range files {
			assert.Equal(t, os.FileMode(0o600), mootest.Must(file.Info()).Mode(), file.Name())
		}
		assert.Len(t, all(t, open(t, path)), 120, "it can be opened twice")
	}
}

// The file was written by the first release with a store, and is never written again.
func TestVersion1Opens(t *testing.T) {
	path := newPath(t)
	require.NoError(t, os.WriteFile(path, mootest.Must(os.ReadFile("testdata/version1.db")), 0o600))
	db := open(t, path)
	want, got := all(t, moot.NewMemorySource(sample()...)), all(t, db)
	assert.Equal(t, mootest.IDs(want...), mootest.IDs(got...))
	assert.Equal(t, make([]error, len(want)), moot.VerifyAll(got))
	assert.Len(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{Tags: nostr.TagMap{"t": {"5"}}})), 20)
	assert.Len(t, mootest.Must(db.QuerySync(t.Context(), nostr.Filter{Authors: []string{mootest.Pub("0")}})), 24)
	assert.Equal(t, "value", mootest.Must(db.Note(t.Context(), "key")))
}

func TestExportAndImport(t *testing.T) {
	from := open(t, newPath(t))
	require.NoError(t, from.Save(t.Context(), sample()...))
	var out bytes.Buffer
	require.NoError(t, from.Export(t.Context(), &out))
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	require.Len(t, lines, 120)
	assert.Equal(t, mootest.Epoch, mootest.Must(moot.DecodeEvent([]byte(lines[0]))).CreatedAt, "oldest first")

	windows := strings.Join(lines, "\r\n\r\n")
	for _, text := range []string{out.String(), "\ufeff" + windows, mootest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows))} {
		to := open(t, newPath(t))
		assert.Equal(t, 120, mootest.Must(to.Import(t.Context(), strings.NewReader(text))))
		assert.Equal(t, all(t, from), all(t, to))
		assert.Zero(t, mootest.Must(to.Import(t.Context(), strings.NewReader(text))))
	}

	added, err := open(t, newPath(t)).Import(t.Context(), strings.NewReader("{oops\n"+lines[0]+"\n"+mootest.Forge(sample()[9]).String()))
	assert.Equal(t, 1, added)
	assert.ErrorContains(t, err, "line 1: invalid")
	assert.ErrorContains(t, err, "line 3: signature")
}
