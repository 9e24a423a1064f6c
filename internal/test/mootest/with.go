package mootest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/wire"
)

// An Extensible state takes further events.
type Extensible[S any] interface {
	With(...*nostr.Event) (S, error)
}

// CheckWith gives a state the events a few at a time, in random orders. After each
// step it must equal the state resolved from them all, and the old one must be unchanged.
func CheckWith[S Extensible[S], A any](t *testing.T, first, events []*nostr.Event, resolve func([]*nostr.Event) (S, error), answer func(S) A) {
	t.Helper()
	for seed := range uint64(6) {
		random, rest := rand.New(rand.NewPCG(seed, 0)), slices.Clone(events)
		random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
		known := slices.Clone(first)
		state := Must(resolve(known))
		for step := range slices.Chunk(rest, 1+int(seed%2)) {
			before := answer(state)
			next := Must(state.With(append(slices.Clone(step), nil, Forge(step[0]), wire.Clone(step[0]), known[random.IntN(len(known))])...))
			known = append(known, step...)
			require.Equal(t, answer(Must(resolve(known))), answer(next), "seed %d after %v", seed, step)
			require.Equal(t, before, answer(state))
			state = next
		}
	}
}
