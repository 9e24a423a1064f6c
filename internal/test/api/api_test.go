package api

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "add what is new to api.txt")

const listingFile = "../../../api.txt"

func TestTheAPIOnlyGrows(t *testing.T) {
	text, err := os.ReadFile(listingFile)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	var current []string
	for _, pkg := range publicPackages(t) {
		current = append(current, features(pkg)...)
	}

	assert.Empty(t, missing(promised, current), "removed or changed, which breaks programs")
	added := missing(current, promised)
	if *update {
		all := slices.Sorted(slices.Values(append(promised, added...)))
		require.NoError(t, os.WriteFile(listingFile, []byte(strings.Join(all, "\n")+"\n"), 0o644))
		return
	}
	assert.Empty(t, added, "new; to promise it, run: go test ./internal/test/api -update")
}

// missing returns the lines that from lacks.
func missing(lines, from []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(from, line) })
}
