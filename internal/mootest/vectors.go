package mootest

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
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
