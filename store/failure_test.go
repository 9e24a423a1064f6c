//go:build unix

package store_test

import (
	"bufio"
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/store"
)

func TestABadFileIsRefusedAndLeftUntouched(t *testing.T) {
	good := mootest.Must(os.ReadFile("testdata/version1.db"))
	edited := func(content []byte, statement string) []byte {
		path := filepath.Join(t.TempDir(), "other.db")
		require.NoError(t, os.WriteFile(path, content, 0o600))
		db := mootest.Must(sql.Open("sqlite", path))
		mootest.Must(db.Exec(statement))
		require.NoError(t, db.Close())
		return mootest.Must(os.ReadFile(path))
	}
	for name, c := range map[string]struct {
		content []byte
		want    error
	}{
		"text":            {[]byte("{}\n"), store.ErrForeign},
		"another program": {edited(nil, "CREATE TABLE events (id)"), store.ErrForeign},
		"newer":           {edited(good, "PRAGMA user_version = 2"), store.ErrNewer},
		"cut short":       {good[:len(good)/2], store.ErrCorrupt},
		"only a header":   {good[:50], store.ErrCorrupt},
		"overwritten":     {slices.Concat(good[:8192], bytes.Repeat([]byte{0xab}, 8192), good[16384:]), store.ErrCorrupt},
	} {
		path := newPath(t)
		require.NoError(t, os.WriteFile(path, c.content, 0o600))
		_, err := store.Open(path)
		assert.ErrorIs(t, err, c.want, name)
		assert.Equal(t, c.content, mootest.Must(os.ReadFile(path)), name)
		assert.Len(t, mootest.Must(os.ReadDir(filepath.Dir(path))), 1, name)
	}

	// SQLite cannot see a changed byte within a row.
	path := newPath(t)
	require.NoError(t, os.WriteFile(path, bytes.ReplaceAll(good, []byte("more"), []byte("less")), 0o600))
	_, err := open(t, path).QuerySync(t.Context(), nostr.Filter{})
	assert.ErrorIs(t, err, store.ErrCorrupt)
}

// TestMain lets the test binary act as a process that saves until it is stopped.
func TestMain(m *testing.M) {
	path := os.Getenv("MOOT_CHILD_STORE")
	if path == "" {
		os.Exit(m.Run())
	}
	db := mootest.Must(store.Open(path))
	if os.Getenv("MOOT_CHILD_FULL") != "" {
		// To SQLite, a limit on the size of files is a full disk.
		_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 400_000, Max: 400_000})
	}
	for i := range 10_000 {
		var batch []*nostr.Event
		for k := range 20 {
			batch = append(batch, mootest.Raw("ana", i, 1, fmt.Sprint(os.Getpid(), k, strings.Repeat("x", 2000))))
		}
		if err := db.Save(context.Background(), batch...); err != nil {
			fmt.Println("error:", err)
			return
		}
		fmt.Println(strings.Join(mootest.IDs(batch...), " "))
	}
}

// saveInChild returns the ids that a child confirmed, and its error. It kills the child after so many batches.
func saveInChild(t *testing.T, batches int, env ...string) (ids []string, failure string) {
	child := exec.CommandContext(t.Context(), os.Args[0])
	child.Env = append(os.Environ(), env...)
	lines := bufio.NewScanner(mootest.Must(child.StdoutPipe()))
	require.NoError(t, child.Start())
	for lines.Scan() {
		if strings.HasPrefix(lines.Text(), "error:") {
			failure = lines.Text()
		} else if ids = append(ids, strings.Fields(lines.Text())...); len(ids) == 20*batches {
			require.NoError(t, child.Process.Kill())
		}
	}
	assert.Equal(t, failure == "", child.Wait() != nil, "it is killed, or ends by itself after an error")
	return ids, failure
}

func TestAKilledProcessLosesNothingConfirmed(t *testing.T) {
	path := newPath(t)
	var confirmed []string
	for _, batches := range []int{1, 7, 60} {
		ids, _ := saveInChild(t, batches, "MOOT_CHILD_STORE="+path)
		require.GreaterOrEqual(t, len(ids), 20*batches)
		confirmed = append(confirmed, ids...)
	}
	saved := mootest.IDs(all(t, open(t, path))...)
	assert.Subset(t, saved, confirmed)
	assert.Zero(t, len(saved)%20, "a batch is saved whole or not at all")
}

func TestAFullDiskIsAnErrorAndLosesNothing(t *testing.T) {
	path := newPath(t)
	confirmed, failure := saveInChild(t, 1000, "MOOT_CHILD_STORE="+path, "MOOT_CHILD_FULL=1")
	assert.Contains(t, failure, "store: saving: ")
	require.NotEmpty(t, confirmed)
	assert.ElementsMatch(t, confirmed, mootest.IDs(all(t, open(t, path))...))
}
