package kinds_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/agora/letter"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/kinds"
)

var update = flag.Bool("update", false, "fill in the values of golden events that have none")

const goldenFile = "testdata/golden.jsonl"

// A golden event is one that a release built, with what that release read from
// it. Lines are added, and never changed or removed.
type golden struct {
	Model  string          `json:"model"`
	Event  *nostr.Event    `json:"event"`
	Values json.RawMessage `json:"values"`
	// Reader, if set, is the person whose key opens the event, and Opened what they find.
	Reader string          `json:"reader,omitempty"`
	Opened json.RawMessage `json:"opened,omitempty"`
}

func goldens(tb testing.TB) []golden {
	tb.Helper()
	var rows []golden
	for line := range bytes.Lines(mootest.Must(os.ReadFile(goldenFile))) {
		var row golden
		require.NoError(tb, json.Unmarshal(line, &row))
		rows = append(rows, row)
	}
	return rows
}

// read is what this version makes of a golden event.
func (g golden) read(t *testing.T) golden {
	m, err := kinds.Parse(g.Event)
	require.NoError(t, err)
	require.NoError(t, m.Validate())
	mootest.CheckRebuilds(t, g.Event, m)
	g.Model, g.Values = fmt.Sprintf("%T", m), fields(m)
	if g.Reader == "" {
		return g
	}
	ctx, key, reader := t.Context(), mootest.Key(g.Reader), mootest.Pub(g.Reader)
	switch m := m.(type) {
	case dm.Wrap:
		g.Opened = fields(mootest.Must(dm.Open(ctx, key, g.Event)))
	case dm.LegacyMessage:
		g.Opened = fields(mootest.Must(dm.Resolve(ctx, key, reader, []*nostr.Event{g.Event})))
	case letter.Letter:
		g.Opened = fields(mootest.Must(m.Open(ctx, key, reader)))
	case civic.Subscription:
		g.Opened = fields(mootest.Must(m.Decrypt(ctx, key, m.Author)))
	case communikey.Response:
		g.Opened = fields(mootest.Must(m.Decrypt(ctx, key, reader)))
	default:
		t.Fatalf("no way to open a %T", m)
	}
	return g
}

// fields is a struct as JSON, less the copy of its event.
func fields[T any](v T) json.RawMessage {
	object := mootest.Must(wire.ParseObject(string(mootest.Must(wire.Marshal(v)))))
	object.Delete("Event")
	return json.RawMessage(object.String())
}

// assertHas allows got to have fields that were added after want was recorded.
func assertHas(t *testing.T, path string, want, got json.RawMessage) {
	var wants, gots []json.RawMessage
	if object, err := wire.ParseObject(string(want)); err == nil {
		other, _ := wire.ParseObject(string(got))
		for name, value := range object.All() {
			assertHas(t, path+"."+name, value, other.Get(name))
		}
	} else if json.Unmarshal(want, &wants) == nil && json.Unmarshal(got, &gots) == nil && len(wants) == len(gots) {
		for i := range wants {
			assertHas(t, fmt.Sprintf("%s[%d]", path, i), wants[i], gots[i])
		}
	} else {
		assert.Equal(t, string(want), string(got), path)
	}
}

func TestGoldenEventsReadAsTheyDid(t *testing.T) {
	var updated []byte
	for i, want := range goldens(t) {
		got, line := want.read(t), fmt.Sprint("line ", i+1, ": ")
		if *update && want.Values == nil {
			want = got
		}
		updated = append(append(updated, mootest.Must(wire.Marshal(want))...), '\n')
		assert.Equal(t, want.Model, got.Model, line)
		assertHas(t, line+"values", want.Values, got.Values)
		assertHas(t, line+"opened", want.Opened, got.Opened)
		if isRumor := want.Event.Sig == ""; isRumor {
			assert.NoError(t, dm.Validate(want.Event), line)
		} else {
			assert.NoError(t, kinds.Validate(want.Event), line)
		}
	}
	if *update {
		require.NoError(t, os.WriteFile(goldenFile, updated, 0o644))
	}
}

func TestEveryModelHasAGoldenEvent(t *testing.T) {
	rows := goldens(t)
	for _, info := range kinds.All() {
		assert.True(t, slices.ContainsFunc(rows, func(g golden) bool { return g.Model == info.Model }), "%s has no event in %s", info.Model, goldenFile)
	}
}
