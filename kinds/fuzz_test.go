package kinds_test

import (
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

// FuzzEvent starts from an event of every model. The tags are lines of
// tab-separated items, which a fuzzer can change without breaking JSON.
func FuzzEvent(f *testing.F) {
	for _, g := range goldens(f) {
		f.Add(uint16(g.Event.Kind), joinTags(g.Event.Tags), g.Event.Content)
	}
	author := mootest.Pub(mootest.Author)
	f.Fuzz(func(t *testing.T, kind uint16, tags, content string) {
		ev := &nostr.Event{PubKey: author, CreatedAt: mootest.Epoch, Kind: int(kind), Tags: splitTags(tags), Content: content}
		mootest.CheckEvent(t, ev, kinds.Parse)
		reject, msg := kinds.Policy(t.Context(), ev)
		require.Equal(t, reject, msg != "")
	})
}

func joinTags(tags nostr.Tags) string {
	lines := make([]string, len(tags))
	for i, tag := range tags {
		lines[i] = strings.Join(tag, "\t")
	}
	return strings.Join(lines, "\n")
}

func splitTags(text string) nostr.Tags {
	var tags nostr.Tags
	for line := range strings.SplitSeq(text, "\n") {
		tags = append(tags, strings.Split(line, "\t"))
	}
	return tags
}
