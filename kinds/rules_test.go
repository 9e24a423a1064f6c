package kinds_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/kinds"
)

// Rules that hold for every kind, tried on the golden events.

// signer returns a name to sign a golden event's variants with.
func signer(ev *nostr.Event) string {
	for _, name := range []string{"ana", "ben", "cat"} {
		mootest.Key(name)
	}
	return mootest.NameOf(ev.PubKey)
}

// variants returns ev as other apps might have written it: each tag left out, cut
// short, emptied, spoilt and repeated.
func variants(ev *nostr.Event) (all []*nostr.Event) {
	add := func(change func(*nostr.Event)) {
		v := wire.Clone(ev)
		change(v)
		all = append(all, mootest.Resign(signer(ev), v))
	}
	add(func(v *nostr.Event) { v.Content = "" })
	add(func(v *nostr.Event) { v.Content = "v2:text" })
	add(func(v *nostr.Event) { slices.Reverse(v.Tags) })
	for i, tag := range ev.Tags {
		add(func(v *nostr.Event) { v.Tags = slices.Delete(v.Tags, i, i+1) })
		add(func(v *nostr.Event) {
			v.Tags = slices.DeleteFunc(v.Tags, func(other nostr.Tag) bool { return other[0] == tag[0] })
		})
		add(func(v *nostr.Event) { v.Tags = append(v.Tags, tag) })
		add(func(v *nostr.Event) { v.Tags = append(v.Tags, nostr.Tag{tag[0], "None"}) })
		for k := 1; k < len(tag); k++ {
			add(func(v *nostr.Event) { v.Tags[i] = v.Tags[i][:k] })
			add(func(v *nostr.Event) { v.Tags[i][k] = "" })
			add(func(v *nostr.Event) { v.Tags[i][k] = "None" })
		}
	}
	return all
}

func TestWhatIsAcceptedCanBeEdited(t *testing.T) {
	tried := 0
	for _, g := range goldens(t) {
		for _, ev := range variants(g.Event) {
			m, err := kinds.Parse(ev)
			if reject, _ := kinds.Policy(t.Context(), ev); reject || err != nil || wire.IsRumor(m) {
				continue
			}
			tried++
			edit, err := moot.Edit(t.Context(), mootest.Key(signer(g.Event)), m, moot.At(ev.CreatedAt))
			if !assert.NoError(t, err, "%T %q", m, ev.Tags) {
				continue
			}
			reject, why := kinds.Policy(t.Context(), edit)
			assert.False(t, reject, "%T %s: %q", m, why, ev.Tags)
			again, _ := kinds.Parse(edit)
			assert.Equal(t, fmt.Sprintf("%T", m), fmt.Sprintf("%T", again), "%q", ev.Tags)
		}
	}
	require.Greater(t, tried, 1000)
}

// widen calls work with each golden event, and each of its tags, repeated n times
// and with different values where it has any.
func widen(tb testing.TB, work func(name string, wide func(n int) *nostr.Event)) {
	seen := map[string]bool{}
	for _, g := range goldens(tb) {
		for i, tag := range g.Event.Tags {
			for _, distinct := range []bool{false, true} {
				name := fmt.Sprint(g.Model, " ", tag[0], " ", distinct)
				if seen[name] {
					continue
				}
				seen[name] = true
				work(name, func(n int) *nostr.Event {
					ev := wire.Clone(g.Event)
					copies := make(nostr.Tags, n)
					for k := range copies {
						if copies[k] = slices.Clone(tag); distinct && len(tag) > 1 {
							copies[k][1] = another(tag[1], k)
						}
					}
					ev.Tags = slices.Insert(ev.Tags, i+1, copies...)
					return ev
				})
			}
		}
	}
}

// another returns a value of the same form.
func another(value string, k int) string {
	if wire.IsHex(value, 64) {
		return fmt.Sprintf("%064x", k)
	}
	if strings.Trim(value, "0123456789") == "" {
		return fmt.Sprint(k)
	}
	return fmt.Sprint(value, k)
}

// judge does all that can be done to a stranger's event before its signature is looked at.
func judge(ev *nostr.Event) {
	if m, err := kinds.Parse(ev); err == nil {
		_ = m.Validate()
		_, _ = m.Build(ev.PubKey, ev.CreatedAt)
	}
}

func TestRepeatedTagsAllocateLinearly(t *testing.T) {
	allocated := func(ev *nostr.Event) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		judge(ev)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	widen(t, func(name string, wide func(int) *nostr.Event) {
		assert.Less(t, allocated(wide(800))/allocated(wide(100)), 20.0, "%s: 8 is linear and 64 quadratic", name)
	})
}

// BenchmarkRepeatedTags reports the worst growth in time from 1,000 tags to 8,000.
// That also shows a search which allocates nothing.
func BenchmarkRepeatedTags(b *testing.B) {
	fastest := func(ev *nostr.Event) float64 {
		best := time.Hour
		for range 3 {
			began := time.Now()
			judge(ev)
			best = min(best, time.Since(began))
		}
		return best.Seconds()
	}
	for b.Loop() {
		worst := 0.0
		widen(b, func(name string, wide func(int) *nostr.Event) {
			growth := fastest(wide(8000)) / fastest(wide(1000))
			if worst = max(worst, growth); growth > 24 {
				b.Logf("%s: %.0f", name, growth)
			}
		})
		b.ReportMetric(worst, "x-worst")
	}
}
