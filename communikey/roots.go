package communikey

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
)

// In a branch, a reply shows only if what it is under does.

// rootOf returns the first post of a reply's thread, or if it names none, its parent.
func rootOf(ev *nostr.Event) core.Ref {
	parent, root := core.Answers(ev)
	if ev.Kind == nostr.KindTextNote || ev.Kind == moot.KindComment {
		return cmp.Or(root, parent)
	}
	return root
}

// findRoots notes the posts that are shown, going down from those that are no replies.
func (s *State) findRoots(posts []*nostr.Event, now nostr.Timestamp) {
	if s.address.Kind != KindBranch {
		return
	}
	s.roots = map[string]bool{}
	under := map[string][]*nostr.Event{}
	var queue []*nostr.Event
	for _, ev := range posts {
		if root := rootOf(ev); root.IsZero() {
			queue = append(queue, ev)
		} else {
			s.roots[root.ID] = false
			under[root.ID], under[root.Address] = append(under[root.ID], ev), append(under[root.Address], ev)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		ev := queue[0]
		if _, reason := s.judgePost(ev, now); reason != "" || !s.shows(ev.Kind) || s.roots[ev.ID] {
			continue
		}
		for _, name := range []string{ev.ID, moot.AddressOf(ev).String()} {
			if name != "" {
				s.roots[name], queue = true, append(queue, under[name]...)
			}
		}
	}
}

func (s *State) lacksRoot(ev *nostr.Event) moot.Reason {
	if s.roots == nil {
		return ""
	}
	root := rootOf(ev)
	if root.IsZero() || s.roots[root.ID] || s.roots[root.Address] ||
		slices.ContainsFunc(s.input.AddedWith(""), func(added *nostr.Event) bool { return added.ID == root.ID }) {
		return ""
	}
	return ReasonNoRoot
}

// fetchRoots fetches what the feed's replies are under, which a window leaves out.
func fetchRoots(f *fetch.Fetcher, s *State, replies []*nostr.Event) {
	for range core.LongestChain {
		var ids []string
		var addresses []moot.Address
		for _, ev := range replies {
			if root := rootOf(ev); s.isMember(ev.PubKey) == "" {
				a, _ := moot.ParseAddress(root.Address) // zero if there is none
				ids, addresses = append(ids, root.ID), append(addresses, a)
			}
		}
		if replies = f.FetchCurrent(query.AnyKind().IDs(ids...).Filters(), query.At(addresses...)); len(replies) == 0 {
			return
		}
	}
}
