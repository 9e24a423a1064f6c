package mootest

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
)

// Vectors returns a file of outside test data from the folder that
// MOOT_VECTORS names. Unset, the test is skipped; set, a missing file fails it.
func Vectors(t testing.TB, name string) []byte {
	t.Helper()
	dir := os.Getenv("MOOT_VECTORS")
	if dir == "" {
		t.Skipf("set MOOT_VECTORS to the folder that holds %s", name)
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	require.NoError(t, err)
	return data
}

// VectorLines is [Vectors] for a file with a JSON value on each line.
func VectorLines[T any](t testing.TB, name string) []T {
	t.Helper()
	var rows []T
	for dec := json.NewDecoder(bytes.NewReader(Vectors(t, name))); dec.More(); {
		var row T
		require.NoError(t, dec.Decode(&row))
		rows = append(rows, row)
	}
	require.NotEmpty(t, rows)
	return rows
}

// A WireExample is a signed event in canonical form, written by other software.
type WireExample struct {
	Name  string
	Event *nostr.Event
}

// WireExamples returns the rows of wire-examples.jsonl whose kind is among
// kinds, or all of them if none is given.
func WireExamples(t *testing.T, kinds ...int) []WireExample {
	t.Helper()
	rows := slices.DeleteFunc(VectorLines[WireExample](t, "wire-examples.jsonl"), func(row WireExample) bool {
		return len(kinds) > 0 && !slices.Contains(kinds, row.Event.Kind)
	})
	require.NotEmpty(t, rows)
	return rows
}

// CheckRebuilds asserts that m, parsed from ev, builds every tag and the content again.
func CheckRebuilds(t *testing.T, ev *nostr.Event, m moot.Model) {
	t.Helper()
	built, err := m.Build(ev.PubKey, ev.CreatedAt)
	require.NoError(t, err)
	require.Equal(t, ev.Kind, built.Kind)
	require.ElementsMatch(t, ev.Tags, built.Tags)
	require.Equal(t, ev.Content, built.Content)
}
