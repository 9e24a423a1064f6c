package community_test

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var seeds = flag.Int("seeds", 6, "how many random histories to try for each sort of community")

func TestActsAndVerdictsAgreeOnRandomHistories(t *testing.T) {
	for name, s := range map[string]func() sort{
		"ranked": func() sort { return &garden{sort: hierarchy.SortRanked} },
		"bans void awards": func() sort {
			return &garden{sort: hierarchy.SortRanked, opts: []moot.Option{hierarchy.BansVoidAwards()}}
		},
		"open":         func() sort { return &garden{sort: hierarchy.SortOpen} },
		"plain":        func() sort { return &garden{sort: hierarchy.SortPlain} },
		"open replies": func() sort { return &garden{sort: hierarchy.SortPlain, opts: []moot.Option{hierarchy.OpenReplies()}} },
		"communikey":   func() sort { return &club{} },
		"branch":       func() sort { return &club{id: mootest.ID("club")} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(*seeds) {
				t.Run(fmt.Sprint(seed), func(t *testing.T) { live(t, &history{Rand: rand.New(rand.NewPCG(seed, 0)), sort: s()}) })
			}
		})
	}
}

func live(t *testing.T, h *history) {
	h.found(h)
	h.add("founder", 1111, "text 0.", h.mark())
	for step := range 90 {
		h.clock += h.IntN(2) // so that acts share seconds
		now := moot.At(mootest.Epoch + nostr.Timestamp(h.clock))
		resolve := func() resolved { return h.resolve(h.events, now, moot.Threads(), moot.AssumeVerified()) }
		before, known := resolve(), len(h.events)
		key, choose := mootest.Pub(people[h.IntN(1+h.IntN(len(people)))]), func(h *history, key string) (act, error) { return h.common(before, key) }
		if h.IntN(2) == 0 {
			choose = before.act
		}
		if h.IntN(3) == 0 {
			h.happen()
		} else if a, err := choose(h, key); err == nil {
			effect := mootest.Must(a.preview())
			h.events = append(h.events, mootest.Must(a.sign(now))...)
			after := resolve()
			require.Equal(t, effectOf(before, after), effect, "step %d: %s", step, a.name)
			require.True(t, a.worked == nil || a.warned || a.worked(after), "step %d: %s has neither its effect nor a warning", step, a.name)
		}
		require.Equal(t, textOf(resolve()), textOf(before.with(h.events[known:]...)), "step %d: With", step)
		if step%30 == 29 {
			requireAgreement(t, h, resolve())
		}
	}
}

func effectOf(before, after resolved) (e community.Effect) {
	only := func(these, those []string) (values []string) {
		for _, value := range slices.Compact(slices.Sorted(slices.Values(these))) {
			if !slices.Contains(those, value) {
				values = append(values, value)
			}
		}
		return values
	}
	was, is := slices.AppendSeq(before.feed, maps.Keys(shown(before))), slices.AppendSeq(after.feed, maps.Keys(shown(after)))
	return community.Effect{
		Joined: only(after.members, before.members), Left: only(before.members, after.members),
		Banned: only(after.banned, before.banned), Unbanned: only(before.banned, after.banned), Shown: only(is, was), Hidden: only(was, is),
	}
}

func textOf(s community.State) string {
	ignored := map[string]moot.Reason{}
	for _, r := range s.Ignored() {
		if r.Reason != moot.ReasonDuplicate {
			ignored[r.Event.ID] = r.Reason
		}
	}
	return string(mootest.Must(json.MarshalIndent([]any{s, mootest.Must(s.Threads("", 1000)), s.Reports(), ignored}, "", " ")))
}

// requireAgreement compares the feed, the threads, Judge, Admit, Ignored, Explain and Log on every event and key.
func requireAgreement(t *testing.T, h *history, s resolved) {
	posts, ignored := shown(s), map[string]moot.Reason{}
	for _, r := range s.Ignored() {
		if r.Reason != moot.ReasonDuplicate {
			ignored[r.Event.ID] = r.Reason
		}
	}
	for _, ev := range h.events {
		if ev.Kind == h.events[0].Kind || ev.Kind == moot.KindDeletion || ev.Kind == 62 || ev.Kind == hierarchy.KindBadge || ev.Kind == communikey.KindTargeting {
			continue // those say how other events are judged
		}
		isModeration, err := s.judge(ev)
		reason, _ := errors.AsType[moot.Reason](err)
		why := s.Explain(ev.ID)
		require.Equal(t, reason, ignored[ev.ID], "Ignored: %v", ev)
		require.Equal(t, err == nil, why.Counts, "Explain: %+v of %v", why, ev)
		require.NotContains(t, fmt.Sprint(why), "text ")
		if err == nil {
			require.NoError(t, s.Admit(ev), "%v", ev)
		}
		if _, isShown := posts[ev.ID]; ev.Kind != nostr.KindReaction {
			require.Equal(t, err == nil && !isModeration, isShown, "threads: %v: %v", err, ev)
			require.True(t, isShown || !slices.Contains(s.feed, ev.ID), "feed: %v", ev)
		}
	}
	for _, name := range people {
		key := mootest.Pub(name)
		why := s.Explain(key)
		require.Equal(t, slices.Contains(s.members, key), why.Counts, "%s: %+v", name, why)
		require.Equal(t, slices.Contains(s.banned, key), slices.ContainsFunc(s.Log(), func(e community.Entry) bool {
			return e.Action == community.ActionBan && e.Subject == key && e.Counts
		}), name)
	}
	require.NotContains(t, fmt.Sprint(s.Log()), "text ")
}
