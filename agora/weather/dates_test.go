package weather_test

import (
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/weather"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestALoadShowsTheCurrentReadingsFromItsStartUntilNow(t *testing.T) {
	dates := rapid.SampledFrom([]int{-1e6, -1, 0, 300, 301, 1e9})
	mootest.Property(t, func(rt *rapid.T) {
		since := rapid.SampledFrom([]int{-1e7, 0, 1}).Draw(rt, "since")
		events := []*nostr.Event{mootest.Sign("mast", 0, weather.Station{})}
		var want, got []string
		for i, after := range rapid.SliceOfN(dates, 1, 4).Draw(rt, "dates") {
			ev := reading("mast", after, nostr.Tag{"temp", strconv.Itoa(i)})
			events = append(events, ev)
			if rapid.Bool().Draw(rt, "deleted") {
				events = append(events, mootest.Sign("mast", dates.Draw(rt, "deleted at"), moot.Delete(ev)))
			} else if after >= since && after <= 300 {
				want = append(want, ev.ID)
			}
		}
		c, err := weather.Load(t.Context(), moot.NewMemorySource(events...), mootest.Pub("mast"), mootest.Epoch+nostr.Timestamp(since), moot.At(mootest.Epoch))
		require.NoError(rt, err)
		for _, r := range c.Readings {
			got = append(got, r.ID)
		}
		assert.ElementsMatch(rt, want, got)
		assert.Len(rt, c.Latest, min(len(want), 1))
	})
}
