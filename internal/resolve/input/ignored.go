package input

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Ignored lists everything that did not count, newest first. Its first call
// verifies the events that the resolver had no need of, so that a forgery is
// never listed as somebody's event. A nil input has ignored nothing.
func (in *Events) Ignored() []moot.Rejection {
	if in == nil {
		return nil
	}
	added := slices.DeleteFunc(slices.Clone(in.added), func(r moot.Rejection) bool { return r.Reason == "" })
	slices.SortFunc(added, func(a, b moot.Rejection) int { return wire.NewestFirst(a.Event, b.Event) })
	return Merge(slices.Clone(in.ignored()), added, func(r moot.Rejection) *nostr.Event { return r.Event })
}

func (in *Events) listIgnored() []moot.Rejection {
	reasons := map[*nostr.Event]moot.Reason{}
	for i, ev := range in.events {
		if in.status[i] != judged {
			reasons[ev] = in.reasonFor(i)
		}
	}
	current := in.Select(func(*nostr.Event) moot.Reason { return Wanted })
	// What is left is the deletions that name nothing of their author's.
	var deletions []*nostr.Event
	for i, ev := range in.events {
		if in.status[i] != judged {
			deletions = append(deletions, ev)
		}
	}
	deletions, all := moot.Current(deletions, in.opts...)
	for _, ev := range slices.Concat(current, deletions) {
		all = append(all, moot.Rejection{Event: ev, Reason: reasons[ev]})
	}
	all = append(all, in.rejected...)
	slices.SortStableFunc(all, func(a, b moot.Rejection) int {
		if c := wire.TotalOrder(a.Event, b.Event); c != 0 {
			return c
		}
		return cmp.Compare(a.Reason, b.Reason)
	})
	return all
}

func (in *Events) reasonFor(i int) moot.Reason {
	ev := in.events[i]
	for _, s := range in.skipped {
		if in.status[i] == waiting && !s.included[in.index.entries[i].author] && s.relevant(ev) {
			return s.reason
		}
	}
	return in.labels[in.status[i]]
}
