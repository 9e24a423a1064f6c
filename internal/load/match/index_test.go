package match_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/load/match"
)

func TestAnIndexFindsWhatGoNostrMatches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	value := func() string { return []string{"", "a", "a", "b", "c"}[random.IntN(5)] }
	sometimes := func(set func()) {
		if random.IntN(3) == 0 {
			set()
		}
	}
	var index match.Index
	for i := range 500 {
		ev := &nostr.Event{ID: fmt.Sprint(i), PubKey: value(), Kind: random.IntN(3), CreatedAt: nostr.Timestamp(random.IntN(9))}
		for range random.IntN(4) {
			ev.Tags = append(ev.Tags, nostr.Tag{"t", value()}[:1+random.IntN(2)])
		}
		if index.Add(ev); i%3 > 0 {
			continue
		}
		filters := make(nostr.Filters, 1+random.IntN(2))
		for k := range filters {
			f := &filters[k]
			sometimes(func() { f.Kinds = []int{random.IntN(4), random.IntN(4)} })
			sometimes(func() { f.Authors = []string{value()} })
			sometimes(func() { f.Tags = nostr.TagMap{"t": {value(), value()}} })
			sometimes(func() { f.Since = new(nostr.Timestamp(random.IntN(9))) })
		}
		var want []*nostr.Event
		for _, ev := range index.All() {
			if filters.Match(ev) {
				want = append(want, ev)
			}
		}
		require.Equal(t, want, index.Find(filters...), filters)
	}
}
