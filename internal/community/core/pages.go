package core

import (
	"cmp"
	"encoding/hex"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/thread"
)

// Threads returns at most n threads from the cursor on.
func (s *State) Threads(after thread.Cursor, n int) (thread.Page, error) {
	page := thread.Page{Threads: []thread.Thread{}}
	last, err := parseCursor(after)
	if n <= 0 {
		err = wire.Invalid("page size", strconv.Itoa(n), "must be positive")
	}
	if err != nil || s == nil {
		return page, err
	}
	top := s.top()
	var roots []*node
	for l := top; l != nil; l = l.below {
		start := 0
		if last != nil {
			start = sort.Search(len(l.roots), func(i int) bool { return newestFirst(l.roots[i], last) > 0 })
		}
		rest := l.roots[start:]
		roots = append(roots, rest[:min(len(rest)-1, n)+1]...) // one more, to know whether this is the last page
	}
	slices.SortFunc(roots, newestFirst)
	if len(roots) > n {
		roots = roots[:n]
		page.Next = thread.Cursor(wire.FormatInt64(int64(roots[n-1].at)) + "-" + hex.EncodeToString([]byte(roots[n-1].id)))
	}
	for _, root := range roots {
		page.Threads = append(page.Threads, top.thread(root))
	}
	return page, nil
}

func parseCursor(c thread.Cursor) (*node, error) {
	if c == "" {
		return nil, nil
	}
	date, name, _ := strings.Cut(string(c), "-")
	at, errDate := wire.ParseInt64(date)
	id, errID := hex.DecodeString(name)
	if errDate != nil || errID != nil || len(id) == 0 {
		return nil, wire.Invalid("cursor", string(c), "must be empty, or the Next of a page")
	}
	return &node{id: string(id), at: nostr.Timestamp(at)}, nil
}

// Thread returns the whole thread that has the post with an id.
func (s *State) Thread(id string) (thread.Thread, bool) {
	if s == nil || s.top().node(id) == nil {
		return thread.Thread{}, false
	}
	return s.top().thread(s.top().node(id).root), true
}

// Reports returns the posts that are shown and have reports, the most lately reported first.
func (s *State) Reports() []thread.Post {
	posts := []thread.Post{}
	if s == nil {
		return posts
	}
	top, seen := s.top(), map[string]bool{}
	for l := top; l != nil; l = l.below {
		for _, name := range l.reported {
			if n := top.node(top.idOf(Ref{Address: name})); n != nil && !seen[n.id] {
				seen[n.id] = true
				posts = append(posts, top.post(n))
			}
		}
	}
	posts = slices.DeleteFunc(posts, func(p thread.Post) bool { return p.Reports == nil })
	slices.SortFunc(posts, func(a, b thread.Post) int {
		return cmp.Or(cmp.Compare(b.Reports[0].CreatedAt, a.Reports[0].CreatedAt), cmp.Compare(a.ID, b.ID))
	})
	return posts
}

// Shows reports whether a post is in the threads.
func (s *State) Shows(id string) bool { return s.top().find(id) != nil }

func (l *layer) thread(root *node) thread.Thread {
	t := thread.Thread{Post: l.post(root), Replies: []thread.Post{}}
	for stack := l.childrenOf(root); len(stack) > 0; {
		n := stack[len(stack)-1]
		t.Replies = append(t.Replies, l.post(n))
		stack = append(stack[:len(stack)-1], l.childrenOf(n)...)
	}
	return t
}

// childrenOf returns a copy, newest first.
func (l *layer) childrenOf(n *node) (children []*node) {
	for ; l != nil; l = l.below {
		children = append(children, l.children[n]...)
	}
	slices.SortFunc(children, newestFirst)
	return children
}

func (l *layer) post(n *node) thread.Post {
	p := thread.Post{ID: n.id, Event: n.event, Depth: n.depth}
	if n.parent != nil {
		p.ParentID = n.parent.id
	}
	if n.event == nil {
		return p
	}
	if responses := l.responsesTo(n.event); responses != nil {
		p.Reactions, p.Reports = reactions(responses), reports(responses, n.event)
	}
	return p
}

// newestOfEach returns each author's first response that passes the test.
func newestOfEach(responses []*nostr.Event, test func(*nostr.Event) bool) (newest []*nostr.Event) {
	seen := map[string]bool{}
	for _, ev := range responses {
		if !seen[ev.PubKey] && test(ev) {
			seen[ev.PubKey] = true
			newest = append(newest, ev)
		}
	}
	return newest
}

func reactions(responses []*nostr.Event) (all []thread.Reaction) {
	keys := map[string][]string{}
	for _, ev := range newestOfEach(responses, func(ev *nostr.Event) bool { return ev.Kind == nostr.KindReaction }) {
		content := cmp.Or(ev.Content, "+")
		keys[content] = append(keys[content], ev.PubKey)
	}
	for _, content := range slices.Sorted(maps.Keys(keys)) {
		slices.Sort(keys[content])
		all = append(all, thread.Reaction{Content: content, Keys: keys[content]})
	}
	slices.SortStableFunc(all, func(a, b thread.Reaction) int { return cmp.Compare(len(b.Keys), len(a.Keys)) })
	return all
}

// reports leaves out one that names the wrong author.
func reports(responses []*nostr.Event, post *nostr.Event) (all []thread.Report) {
	for _, ev := range newestOfEach(responses, func(ev *nostr.Event) bool { return isReportOf(ev, post) }) {
		typ := cmp.Or(wire.At(wire.First(ev.Tags, "e"), 2), wire.At(wire.First(ev.Tags, "p"), 2), "other")
		all = append(all, thread.Report{ID: ev.ID, Author: ev.PubKey, CreatedAt: ev.CreatedAt, Type: typ, Reason: ev.Content})
	}
	return all
}

// ReportsOf returns all the reports of a post that is shown, newest first.
func (s *State) ReportsOf(id string) []*nostr.Event {
	post := s.top().find(id)
	if post == nil {
		return nil
	}
	return slices.DeleteFunc(s.top().responsesTo(post), func(ev *nostr.Event) bool { return !isReportOf(ev, post) })
}

func isReportOf(ev, post *nostr.Event) bool {
	return ev.Kind == nostr.KindReporting && wire.Value(ev.Tags, "p") == post.PubKey
}

// responsesTo returns a post's reactions and reports, newest first.
func (l *layer) responsesTo(post *nostr.Event) (responses []*nostr.Event) {
	for ; l != nil; l = l.below {
		responses = append(responses, l.responses[post.ID]...)
		if a := moot.AddressOf(post); !a.IsZero() {
			responses = append(responses, l.responses[a.String()]...)
		}
	}
	slices.SortFunc(responses, wire.NewestFirst)
	return responses
}
