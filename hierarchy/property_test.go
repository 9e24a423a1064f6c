package hierarchy_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestResolveFollowsTheSpec(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		events := history(t)
		want := bySpec(events)
		state := mootest.Must(hierarchy.Resolve(guard, events))
		require.Equal(t, want, answerOf(state))

		trusting := mootest.Must(hierarchy.Resolve(guard, events, moot.AssumeVerified()))
		require.Equal(t, state.Members(), trusting.Members())
		require.Equal(t, state.Ignored(), trusting.Ignored(), "checking lazily must change nothing")

		noisy := mootest.Must(hierarchy.Resolve(guard, mootest.Noisy(rapid.Uint64().Draw(t, "seed"), events)))
		require.Equal(t, want, answerOf(noisy))
		require.Equal(t, state.Members(), noisy.Members())

		for _, m := range state.Members() {
			if m.Award == nil {
				continue
			}
			ranks := maps.Clone(want.Members)
			for _, change := range state.IfRevoked(m.Award.ID) {
				if ranks[change.PubKey] = change.To; change.To == hierarchy.NoRank {
					delete(ranks, change.PubKey)
				}
			}
			without := slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return ev.ID == m.Award.ID })
			require.Equal(t, bySpec(without).Members, ranks)
		}
	})
}

// history draws genuine events, without the library's builders.
func history(t *rapid.T) []*nostr.Event {
	people := []string{"founder", "a", "b", "c", "d", "e", "f"}
	person, rank := rapid.SampledFrom(people), rapid.IntRange(1, 3)
	var events []*nostr.Event
	add := func(who string, kind int, tags ...nostr.Tag) {
		events = append(events, mootest.Raw(who, rapid.IntRange(0, 5).Draw(t, "time"), kind, fmt.Sprint(len(events)), tags...))
	}
	for range rapid.IntRange(1, 2).Draw(t, "definitions") {
		add("founder", 34550, nostr.Tag{"d", "guard"}, tier("1", "1"), tier("2", "2"), tier("3", "3"), nostr.Tag{"p", pub(person.Draw(t, "moderator"))})
	}
	definitions, root := len(events), nostr.Tag{"A", guard.String()}
	for range rapid.IntRange(10, 40).Draw(t, "length") {
		who, other := person.Draw(t, "author"), nostr.Tag{"p", pub(person.Draw(t, "other"))}
		earlier := events[len(events)-1-rapid.IntRange(0, len(events)-1).Draw(t, "earlier")]
		if rapid.IntRange(0, 3).Draw(t, "honest") < 3 && earlier.Kind == 1111 {
			other = nostr.Tag{"p", earlier.PubKey}
		}
		labels := []nostr.Tag{root, other, {"L", "moderation"}, {"l", "ban", "moderation"}}
		switch rapid.SampledFrom([]string{"award", "award", "post", "award", "post", "report", "hide", "ban", "delete"}).Draw(t, "deed") {
		case "award":
			add(who, 8, nostr.Tag{"a", badge(fmt.Sprint(rank.Draw(t, "rank"))).String()}, other, nostr.Tag{"p", pub(person.Draw(t, "second"))})
		case "post":
			add(who, 1111, root)
		case "report":
			add(who, 1984, nostr.Tag{"e", earlier.ID, "spam"}, other, root)
		case "hide":
			add(who, 1984, append(labels, nostr.Tag{"e", earlier.ID})...)
		case "ban":
			add(who, 1984, labels...)
		case "delete":
			if !slices.Contains(events[:definitions], earlier) {
				add(rapid.SampledFrom([]string{mootest.NameOf(earlier.PubKey), who}).Draw(t, "deleter"), 5, nostr.Tag{"e", earlier.ID})
			}
		}
	}
	return events
}

// bySpec is the spec's algorithm, step by step and with no thought for speed.
func bySpec(events []*nostr.Event) answer {
	standing := func(kind int) (found []*nostr.Event) {
		for _, ev := range events {
			if ev.Kind == kind && !slices.ContainsFunc(events, func(d *nostr.Event) bool {
				return d.Kind == 5 && d.PubKey == ev.PubKey && d.Tags.FindWithValue("e", ev.ID) != nil
			}) {
				found = append(found, ev)
			}
		}
		slices.SortFunc(found, func(a, b *nostr.Event) int {
			return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(a.ID, b.ID))
		})
		return found
	}

	definition := standing(34550)[0]
	ranks := map[string]int{definition.PubKey: 0, definition.Tags.Find("p")[1]: 0}
	for changed := true; changed; {
		changed = false
		for _, award := range standing(8) {
			granted := mootest.Must(strconv.Atoi(definition.Tags.FindWithValue("a", award.Tags.Find("a")[1])[3]))
			if own, ok := ranks[award.PubKey]; !ok || own >= granted {
				continue
			}
			for p := range award.Tags.FindAll("p") {
				if held, ok := ranks[p[1]]; !ok || granted < held {
					ranks[p[1]], changed = granted, true
				}
			}
		}
	}

	var isBanned func(key string) bool
	active := func(key string) bool { _, ok := ranks[key]; return ok && !isBanned(key) }
	holds := func(ban *nostr.Event, key string) bool {
		theirs, member := ranks[key]
		return ban.Tags.Find("l") != nil && ban.Tags.Find("p")[1] == key && (!member || ranks[ban.PubKey] < theirs) &&
			ban.PubKey != key && slices.Contains(slices.Collect(maps.Keys(ranks)), ban.PubKey) && active(ban.PubKey)
	}
	isBanned = func(key string) bool {
		return slices.ContainsFunc(standing(1984), func(ban *nostr.Event) bool { return ban.Tags.Find("e") == nil && holds(ban, key) })
	}

	a := answer{map[string]int{}, []string{}, []entry{}}
	for key, rank := range ranks {
		if active(key) {
			a.Members[key] = rank
		}
	}
	for _, m := range standing(1984) {
		if key := m.Tags.Find("p")[1]; isBanned(key) && !slices.Contains(a.Banned, key) {
			a.Banned = append(a.Banned, key)
		}
	}
	slices.Sort(a.Banned)
	for _, post := range standing(1111) {
		shown, warnings := active(post.PubKey), 0
		for _, m := range standing(1984) {
			if m.Tags.FindWithValue("e", post.ID) == nil {
				continue
			}
			shown = shown && !holds(m, post.PubKey)
			if m.Tags.Find("l") == nil && m.Tags.Find("p")[1] == post.PubKey && active(m.PubKey) {
				warnings++
			}
		}
		if shown {
			a.Feed = append(a.Feed, entry{post.ID, warnings})
		}
	}
	return a
}
