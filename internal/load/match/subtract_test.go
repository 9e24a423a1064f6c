package match_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/load/match"
)

func TestSubtractErrsHighAndWithoutErrsLow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	value := func() string { return fmt.Sprint(random.IntN(12)) }
	filter := func() (f nostr.Filter) {
		for _, l := range []match.List{match.Authors, match.Kinds, "#t"} {
			values := make([]string, random.IntN(3)*random.IntN(8))
			for i := range values {
				values[i] = value()
			}
			if len(values) > 0 {
				f = l.With(f, values)
			}
		}
		if random.IntN(2) == 0 {
			f.Since, f.Until = new(nostr.Timestamp(random.IntN(6))), new(nostr.Timestamp(random.IntN(12)-1))
		}
		return f
	}
	for range 1000 {
		f, others := nostr.Filters{filter()}, nostr.Filters{filter(), filter()}
		high, low := match.Subtract(f, others...), match.Without(f, others...)
		require.Nil(t, match.Subtract(f, f...))
		for range 50 {
			ev := &nostr.Event{PubKey: value(), Kind: random.IntN(12), CreatedAt: nostr.Timestamp(random.IntN(12)), Tags: nostr.Tags{{"t", value()}}}
			left := f.Match(ev) && !others.Match(ev)
			require.True(t, !left || high.Match(ev), "Subtract(%v, %v) misses %v", f, others, ev)
			require.True(t, !high.Match(ev) || f.Match(ev), "Subtract(%v, %v) adds %v", f, others, ev)
			require.True(t, !low.Match(ev) || left, "Without(%v, %v) keeps %v", f, others, ev)
		}
	}
}
