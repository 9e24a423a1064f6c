package moot_test

import (
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// bunker is a remote signer that may meddle before and after it signs.
type bunker struct {
	moot.Key
	before, after func(*nostr.Event)
}

func (b bunker) SignEvent(ctx context.Context, ev *nostr.Event) error {
	b.before(ev)
	defer b.after(ev)
	return b.Key.SignEvent(ctx, ev)
}

func TestSign(t *testing.T) {
	key, m := mootest.Key("ana"), moot.Deletion{IDs: []string{mootest.ID("x")}}
	honest, meddle := func(*nostr.Event) {}, func(ev *nostr.Event) { ev.Content = "changed" }

	ev, err := moot.Sign(t.Context(), bunker{key, honest, honest}, m, moot.At(time.Unix(77, 0)))
	require.NoError(t, err)
	require.NoError(t, moot.Verify(ev))
	assert.EqualValues(t, 77, ev.CreatedAt)

	_, err = moot.Sign(t.Context(), bunker{key, meddle, honest}, m)
	require.ErrorContains(t, err, "signer changed")
	_, err = moot.Sign(t.Context(), bunker{key, honest, meddle}, m)
	require.ErrorIs(t, err, moot.ErrBadID)
	_, err = moot.Sign(t.Context(), nil, m)
	require.Error(t, err)
	_, err = moot.Sign(t.Context(), key, (*moot.Deletion)(nil))
	require.Error(t, err)

	m.CreatedAt = math.MaxInt64
	_, err = moot.Sign(t.Context(), key, m)
	mootest.RequireProblem(t, err, "created_at")
}

func TestSignRefusesMilliseconds(t *testing.T) {
	_, err := moot.Sign(t.Context(), mootest.Key("ana"), moot.Deletion{IDs: []string{mootest.ID("x")}}, moot.At(1797791066534))
	mootest.RequireProblem(t, err, "created_at")
}

// A meddler changes an event before it signs.
type meddler struct {
	moot.Key
	change func(*nostr.Event)
}

func (m meddler) SignEvent(ctx context.Context, ev *nostr.Event) error {
	m.change(ev)
	return m.Key.SignEvent(ctx, ev)
}

func TestASignerMayOnlyDateTheEventALittleLater(t *testing.T) {
	later := func(seconds nostr.Timestamp) func(*nostr.Event) {
		return func(ev *nostr.Event) { ev.CreatedAt += seconds }
	}
	for name, c := range map[string]struct {
		change func(*nostr.Event)
		extra  nostr.Tags
		ok     bool
	}{
		"a little later":     {change: later(299), ok: true},
		"after a long think": {change: func(ev *nostr.Event) { time.Sleep(time.Hour); ev.CreatedAt = nostr.Now() }, ok: true},
		"much later":         {change: later(301)},
		"earlier":            {change: later(-1)},
		"and other content":  {change: func(ev *nostr.Event) { ev.CreatedAt++; ev.Content = "other" }},
		"with proof of work": {change: later(1), extra: nostr.Tags{{"nonce", "7", "1"}}},
	} {
		synctest.Test(t, func(t *testing.T) {
			_, err := moot.Sign(t.Context(), meddler{mootest.Key("ana"), c.change}, note{c.extra})
			assert.Equal(t, c.ok, err == nil, "%s: %v", name, err)
		})
	}
}

type note struct{ tags nostr.Tags }

func (note) Validate() error { return nil }

func (n note) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return &nostr.Event{PubKey: author, CreatedAt: at, Kind: 1, Tags: append(nostr.Tags{}, n.tags...)}, nil
}
