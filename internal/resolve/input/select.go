package input

import (
	"iter"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Want looks at one unverified event. It answers [Wanted] if the event may
// count, and otherwise why not.
type Want func(*nostr.Event) moot.Reason

// Wanted is the answer of a [Want] for an event that may count.
const Wanted moot.Reason = ""

// WantIf answers [Wanted] or ReasonUnrelated.
func WantIf(ok bool) moot.Reason {
	if ok {
		return Wanted
	}
	return moot.ReasonUnrelated
}

// Select returns the wanted events that are current, newest first. Each is handed
// out once, and a deletion never.
//
// It verifies only the wanted events, their other versions and their deletions.
// The result is as if all events had gone through moot.Current first. It costs a
// pass over the input: call it once for each stage, not for each item.
func (in *Events) Select(want Want) []*nostr.Event { return in.selectAmong(in.everyPlace, want, nil) }

// SelectFrom is [Events.Select] for the relevant events of the keys in a map. It does
// not even read anyone else's, so strangers cost little. [Events.Ignored] reads
// them later, and gives the reason for those that are relevant.
func SelectFrom[V any](in *Events, keys map[string]V, otherwise moot.Reason, relevant func(*nostr.Event) bool) []*nostr.Event {
	included := make([]bool, len(in.index.authors))
	if len(keys) < len(included) {
		for key := range keys {
			if n, known := in.index.numbers[key]; known {
				included[n] = true
			}
		}
	} else {
		// Only those with an event left to judge need looking up.
		asked := make([]bool, len(included))
		for i, e := range in.index.entries {
			if in.status[i] != judged && !asked[e.author] {
				asked[e.author] = true
				_, included[e.author] = keys[in.events[i].PubKey]
			}
		}
	}
	in.skipped = append(in.skipped, skipped{included, otherwise, relevant})
	places := func(yield func(int) bool) {
		for i, e := range in.index.entries {
			if included[e.author] && !yield(i) {
				return
			}
		}
	}
	return in.selectAmong(places, func(ev *nostr.Event) moot.Reason { return WantIf(relevant(ev)) }, nil)
}

// skipped is what one call of SelectFrom did not read.
type skipped struct {
	included []bool // by author
	reason   moot.Reason
	relevant func(*nostr.Event) bool
}

// SelectUnsorted is [Events.Select] for work whose result does not depend on the
// order. The input's own order is usually that of memory, and faster to walk.
func (in *Events) SelectUnsorted(want Want) []*nostr.Event {
	return in.selectAmong(in.everyPlace, want, func(s *option.Set) { s.InputOrder = true })
}

// SelectEveryVersion is [Events.Select] without the rule that a newer version replaces an older.
func (in *Events) SelectEveryVersion(want Want) []*nostr.Event {
	return in.selectAmong(in.everyPlace, want, func(s *option.Set) { s.EveryVersion = true })
}

// SelectNewestWanted is [Events.Select] for a kind of which the newest valid version counts:
// one that is not wanted replaces nothing.
func (in *Events) SelectNewestWanted(want Want) []*nostr.Event {
	chosen, editable := in.choose(in.everyPlace, want)
	return in.current(chosen, slices.DeleteFunc(in.index.related(editable...), func(i int) bool { return !wire.IsDeletion(in.events[i]) }), nil)
}

// SelectAt returns the current version at an address, or nil.
func (in *Events) SelectAt(a moot.Address) *nostr.Event {
	selected := in.selectAmong(in.index.by(a.PubKey), func(ev *nostr.Event) moot.Reason {
		return WantIf(ev.Kind == a.Kind && !a.IsZero() && moot.AddressOf(ev) == a)
	}, nil)
	if len(selected) == 0 {
		return nil
	}
	return selected[0]
}

func (in *Events) everyPlace(yield func(int) bool) {
	for i := range in.events {
		if !yield(i) {
			return
		}
	}
}

func (in *Events) selectAmong(places iter.Seq[int], want Want, how moot.Option) []*nostr.Event {
	chosen, editable := in.choose(places, want)
	return in.current(chosen, in.index.related(editable...), how)
}

func (in *Events) current(chosen []*nostr.Event, rivals []int, how moot.Option) []*nostr.Event {

	// Related events only help to judge the chosen, and are not handed out. Of
	// those judged before, only a deletion can still matter.
	related := map[*nostr.Event][]int{} // the input may hold a pointer twice
	for _, i := range rivals {
		if ev := in.events[i]; in.status[i] != judged || wire.IsDeletion(ev) {
			related[ev] = append(related[ev], i)
			chosen = append(chosen, ev)
		}
	}
	// markJudged marks one copy of a related event, and reports whether it was waiting.
	markJudged := func(ev *nostr.Event) bool {
		i := related[ev][0]
		related[ev] = related[ev][1:]
		was := in.status[i]
		in.status[i] = judged
		return was != judged
	}
	kept, dropped := moot.Current(chosen, append(slices.Clip(in.opts), how)...)
	for _, r := range dropped {
		if _, isRelated := related[r.Event]; !isRelated || markJudged(r.Event) {
			in.rejected = append(in.rejected, r)
		}
	}
	if len(related) == 0 {
		return kept
	}
	return slices.DeleteFunc(kept, func(ev *nostr.Event) bool {
		_, isRelated := related[ev]
		if isRelated && wire.IsDeletion(ev) {
			markJudged(ev) // it has had its effect
		}
		return isRelated
	})
}

// choose marks the wanted events as judged, and labels the others. editable is
// those of the chosen whose author has deletions or versions.
func (in *Events) choose(places iter.Seq[int], want Want) (chosen, editable []*nostr.Event) {
	for i := range places {
		if in.status[i] == judged {
			continue
		}
		ev := in.events[i]
		switch reason := want(ev); reason {
		case Wanted:
			if wire.IsDeletion(ev) {
				continue
			}
			in.status[i] = judged
			chosen = Append(chosen, ev)
			if in.index.authors[in.index.entries[i].author].hasEdits {
				editable = Append(editable, ev)
			}
		case moot.ReasonUnrelated:
		default:
			in.status[i] = in.label(reason)
		}
	}
	return chosen, editable
}

// label returns the status for a reason. Reasons are constants, so there are few.
func (in *Events) label(reason moot.Reason) status {
	if !slices.Contains(in.labels, reason) {
		in.labels = append(in.labels, reason)
	}
	return status(slices.Index(in.labels, reason))
}
