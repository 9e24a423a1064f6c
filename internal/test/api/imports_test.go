package api

import (
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// layers has the packages from the top down. Each may import only those of later rows.
var layers = [][]string{
	{"examples/*", "internal/test/*"},
	{"kinds"},
	{"live"},
	{"store", "relays", "relays/relaytest"},
	{"committee", "communikey", "civic", "agora", "agora/*", "profiletabs", "blobbi", "profile"},
	{"hierarchy", "agora/internal/*"},
	{"internal/community/core"},
	{"internal/load/fetch", "internal/sync/follow"},
	{"internal/load/page", "internal/load/query", "internal/resolve/input", "internal/wire/model", "community"},
	{"thread"},
	{"."},
	{"nip44", "internal/crypto/batch", "internal/crypto/nip04", "internal/load/match", "internal/sync/reconcile", "internal/wire/dump"},
	{"internal/crypto/*"},
	{"internal/wire", "internal/resolve/option", "internal/sync/wait"},
}

func TestImportsPointDown(t *testing.T) {
	const module = "github.com/nostrmoot/moot"
	layerOf := func(pkg string) int {
		return slices.IndexFunc(layers, func(row []string) bool {
			return slices.ContainsFunc(row, func(pattern string) bool {
				matches, _ := path.Match(pattern, path.Clean("."+strings.TrimPrefix(pkg, module)))
				return matches
			})
		})
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"/...").Output()
	require.NoError(t, err)
	for line := range strings.Lines(string(listing)) {
		pkg := strings.Fields(line)[0]
		require.GreaterOrEqual(t, layerOf(pkg), 0, "%s is in no layer", pkg)
		for _, imported := range strings.Fields(line)[1:] {
			if strings.HasPrefix(imported, module) {
				assert.Greater(t, layerOf(imported), layerOf(pkg), "%s imports %s", pkg, imported)
			}
		}
	}
}
