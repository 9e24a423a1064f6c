package manual

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

const root = "../../.."

func glob(patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		paths = append(paths, mootest.Must(filepath.Glob(filepath.Join(root, pattern)))...)
	}
	return paths
}

func pages() []string { return glob("README.md", "docs/*.md", "docs/*/*.md") }

func read(path string) string {
	return strings.ReplaceAll(string(mootest.Must(os.ReadFile(path))), "\r\n", "\n")
}

func matches(pattern, text string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
}

func TestProgramsPrintWhatThePagesSay(t *testing.T) {
	require.Contains(t, read(root+"/README.md"), "```go\npackage main\n")
	for _, page := range pages() {
		programs := matches("(?s)```go\n(package main\n.*?)```\n\n```text\n(.*?)```", read(page))
		assert.Len(t, programs, strings.Count(read(page), "package main"), "%s: each program is followed by its output", page)
		for _, program := range programs {
			file := filepath.Join(t.TempDir(), "main.go")
			require.NoError(t, os.WriteFile(file, []byte(program[1]), 0o644))
			printed, err := exec.CommandContext(t.Context(), "go", "run", file).CombinedOutput()
			assert.NoError(t, err, page)
			assert.Equal(t, program[2], string(printed), page)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	linked := map[string]bool{}
	for _, page := range pages() {
		for _, link := range matches(`\]\(([\w./-]*)(?:#([\w-]+))?\)`, read(page)) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			linked[target] = true
			if assert.FileExists(t, target, page) && link[2] != "" {
				assert.Contains(t, anchors(target), link[2], "%s links to %s", page, target)
			}
		}
	}
	for _, page := range pages() {
		assert.True(t, linked[page], "nothing links to %s", page)
	}
}

func anchors(page string) (names []string) {
	for _, heading := range matches(`(?m)^#+ (.*)`, read(page)) {
		names = append(names, strings.NewReplacer(" ", "-", "'", "", ",", "").Replace(strings.ToLower(heading[1])))
	}
	return names
}

func TestKindsPageListsEveryKind(t *testing.T) {
	var want, got []string
	for _, info := range kinds.All() {
		want = append(want, fmt.Sprintf("| %d | %s | `%s` |", info.Kind, info.Name, info.Model))
	}
	for _, row := range matches(`(?m)^\| \d+ \|[^|]*\|[^|]*\|`, read(root+"/docs/kinds.md")) {
		got = append(got, row[0])
	}
	assert.Equal(t, want, got)
}

func TestNamesOnThePagesExist(t *testing.T) {
	names, packages := map[string]bool{}, map[string]bool{}
	for _, f := range exported() {
		names[f.pkg+"."+f.name], packages[f.pkg] = true, true
	}
	for _, page := range pages() {
		for _, name := range matches("`\\*?(([a-z0-9]+)\\.[A-Z]\\w*(?:\\.[A-Z]\\w*)?)", read(page)) {
			assert.True(t, names[name[1]] || !packages[name[2]], "%s names %s", page, name[1])
		}
	}
}

// A feature is a name in api.txt, such as "Resolve" or "State.Judge".
type feature struct{ dir, pkg, name string }

func exported() (all []feature) {
	const line = `(?m)^(moot[\w/]*): (?:method \(\*?(\w+)\) (\w+)|\w+ (\w+)(?: has (\w+))?)`
	for _, m := range matches(line, read(root+"/api.txt")) {
		name := strings.Trim(m[2]+m[4]+"."+m[3]+m[5], ".")
		all = append(all, feature{strings.TrimPrefix(m[1], "moot"), filepath.Base(m[1]), name})
	}
	return all
}
