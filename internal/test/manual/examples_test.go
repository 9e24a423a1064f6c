package manual

import (
	"go/doc"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

// examples returns what the examples with checked output in a directory are for.
func examples(dir string) (subjects []string) {
	for _, path := range glob(dir + "/*example*_test.go") {
		file := mootest.Must(parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments))
		for _, example := range doc.Examples(file) {
			if subject, _, _ := strings.Cut(example.Name, "_"); example.Output != "" {
				subjects = append(subjects, subject)
			}
		}
	}
	return subjects
}

func TestEveryModelAndResolverHasAnExample(t *testing.T) {
	all := exported()
	var missing []string
	for _, f := range all {
		isModel := slices.Contains(all, feature{f.dir, f.pkg, f.name + ".Build"})
		isResolver := strings.HasPrefix(f.name, "Resolve") || f.name == "Current" || f.name == "ComputeStats"
		if (isModel || isResolver) && !slices.Contains(examples(f.dir), f.name) {
			missing = append(missing, f.pkg+"."+f.name)
		}
	}
	assert.Empty(t, slices.Compact(missing), "each needs an example of its name, with checked output")
	for _, info := range kinds.All() {
		assert.True(t, slices.ContainsFunc(all, func(f feature) bool { return f.pkg+"."+f.name == info.Model+".Build" }), info.Model)
	}
}

func TestEveryModelIsInTheTableOfKinds(t *testing.T) {
	var missing []string
	for _, f := range exported() {
		name, isModel := strings.CutSuffix(f.pkg+"."+f.name, ".Build")
		if isModel && !slices.ContainsFunc(kinds.All(), func(info kinds.Info) bool { return info.Model == name }) {
			missing = append(missing, name)
		}
	}
	assert.Equal(t, []string{"dm.Reaction", "profile.Profile"}, missing, "the first is only ever inside a wrap, and kind 0 parses as avatar.Profile")
}
