package moot_test

import (
	"context"
	"math"
	"testing"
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
