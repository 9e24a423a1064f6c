package kinds_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

// BenchmarkParse compares Parse with decoding, for the first golden event of
// each model whose content is not JSON.
func BenchmarkParse(b *testing.B) {
	seen := map[string]bool{}
	for _, g := range goldens(b) {
		if seen[g.Model] || strings.HasPrefix(g.Event.Content, "{") || g.Event.Sig == "" {
			continue
		}
		seen[g.Model] = true
		b.Run(fmt.Sprint(g.Model, "/tags=", len(g.Event.Tags)), func(b *testing.B) {
			mootest.Cores(b, 1)
			events := slices.Repeat([]*nostr.Event{g.Event}, 20_000) // enough for both sides to pay for collections
			mootest.Compare(b, func() {
				models := make([]moot.Model, len(events)) // kept, as the decoded events are
				for i, ev := range events {
					models[i] = mootest.Must(kinds.Parse(ev))
				}
			}, mootest.Decoding(events))
		})
	}
}
