package core

import (
	"cmp"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// New returns the state of a community that has just been resolved. Its threads are built on first use.
func New(in *input.Events, rules Rules) *State {
	s := &State{Input: in, Rules: rules}
	s.base = sync.OnceValue(s.buildThreads)
	s.top = s.base
	return s
}

// extendThreads builds only a small layer over the threads as they were resolved,
// unless an added event is the missing parent of earlier ones.
func (s *State) extendThreads(base func() *layer) {
	s.base, s.top = base, sync.OnceValue(func() *layer {
		top := newLayer(s.Input, base())
		awaited := s.Input.AddedIf(func(ev *nostr.Event) bool {
			return base().missing[ev.ID] != nil || base().waiting[ev.ID] != nil || base().unsure[ev.ID]
		})
		if awaited == nil && top.add(s.Input.AddedWith(""), s.Input.AddedIf(s.responds)) {
			return top
		}
		return s.buildThreads()
	})
}

func (s *State) buildThreads() *layer {
	all, opts := s.Input.With(nil)
	l := newLayer(s.Input, nil)
	l.show(s.feed())
	responses := input.New(all, append(opts, moot.At(s.Input.Now()))).Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(l.shown[ev.ID] == nil && s.responds(ev))
	})
	l.add(s.feed(), responses)
	return l
}

func (s *State) responds(ev *nostr.Event) bool {
	switch ev.Kind {
	case nostr.KindReaction, nostr.KindReporting, nostr.KindTextNote, moot.KindComment:
		return s.Rules.Verdict(ev, s.Input.Now()).responds()
	}
	return false
}

// A node is a place in a thread.
type node struct {
	id     string
	event  *nostr.Event // nil if it is not shown
	parent *node
	root   *node
	depth  int
	at     nostr.Timestamp // where it is not shown, no later than its earliest reply
}

// A layer has some of the nodes, and below it may be a layer with the rest.
type layer struct {
	input *input.Events
	below *layer
	shown map[string]*nostr.Event // by id, and by address
	nodes map[place]*node
	// missing has a node for each post that is not among the events. Of several, it is the first by its place's root.
	missing   map[string]*place
	children  map[*node][]*node
	roots     []*node                   // newest first
	responses map[string][]*nostr.Event // reactions and reports, by the id or address that they name
	waiting   map[string][]*nostr.Event // replies that are left out, by the id or address of what they are under
	outside   map[string]int            // the replies that are shown but not in the feed, and in how many steps they are found from it
	unsure    map[string]bool           // ids that a response names beside an address
	reported  []string
}

// A place is a post's id. Where the post is missing, each reply says for itself which thread
// that is in, or a stranger could put others' replies under a post of their own.
type place struct{ id, root string }

func newLayer(in *input.Events, below *layer) *layer {
	return &layer{
		input: in, below: below, shown: map[string]*nostr.Event{}, nodes: map[place]*node{}, missing: map[string]*place{},
		children: map[*node][]*node{}, responses: map[string][]*nostr.Event{}, waiting: map[string][]*nostr.Event{}, outside: map[string]int{},
		unsure: map[string]bool{},
	}
}

func (l *layer) nodeAt(p place) *node {
	if n := l.nodes[p]; n != nil || l.below == nil {
		return n
	}
	return l.below.nodes[p]
}

func (l *layer) node(id string) *node {
	first := place{id: id}
	if n := l.nodeAt(first); n != nil {
		return n
	}
	for at := l; at != nil; at = at.below {
		if p := at.missing[id]; p != nil && (first.root == "" || p.root < first.root) {
			first = *p
		}
	}
	return l.nodeAt(first)
}

func (l *layer) find(name string) *nostr.Event {
	if ev := l.shown[name]; ev != nil || l.below == nil {
		return ev
	}
	return l.below.shown[name]
}

func (l *layer) isInFeed(id string) bool { return l.find(id) != nil && l.steps(id) == 0 }

// nameOf returns an article's address for any version of it, so that what answers it
// outlives an edit. A known id wins over the address beside it, which may be the thread's.
func (l *layer) nameOf(r Ref) string {
	known := l.find(r.ID)
	if known == nil && r.ID != "" {
		known = l.input.Lookup(r.ID)
	}
	if known == nil {
		return cmp.Or(r.Address, r.ID)
	}
	return cmp.Or(moot.AddressOf(known).String(), r.ID)
}

// idOf returns the id of the version that is shown, if one is.
func (l *layer) idOf(r Ref) string {
	if ev := l.find(l.nameOf(r)); ev != nil {
		return ev.ID
	}
	return cmp.Or(r.ID, r.Address)
}

// hasPlaceFor reports whether a response is to a post that is shown. A reply needs the
// first post of its thread in the feed, or if it names none, its parent.
func (l *layer) hasPlaceFor(ev *nostr.Event) bool {
	parent, root := Answers(ev)
	if !root.IsZero() {
		return l.isInFeed(l.idOf(root))
	}
	shown := l.find(l.idOf(parent))
	switch {
	case shown == nil:
		return false
	case ev.Kind == nostr.KindReporting:
		return isReportOf(ev, shown)
	}
	return ev.Kind == nostr.KindReaction || l.steps(shown.ID) < LongestChain
}

// LongestChain is how deep replies go that name neither the community nor their thread. Each step costs a load a query.
const LongestChain = 50

func (l *layer) steps(id string) (n int) {
	for ; l != nil; l = l.below {
		n = max(n, l.outside[id])
	}
	return n
}

func (l *layer) show(feed []*nostr.Event) {
	for _, ev := range feed {
		if ev.Kind == nostr.KindReaction {
			continue
		}
		if l.shown[ev.ID] = ev; !moot.AddressOf(ev).IsZero() {
			l.shown[moot.AddressOf(ev).String()] = ev
		}
	}
}

// add adds events of the feed, and responses. It reports false if that would change the layer below.
func (l *layer) add(feed, responses []*nostr.Event) bool {
	if l.below != nil {
		l.show(feed)
	}
	posts := slices.DeleteFunc(slices.Clone(feed), func(ev *nostr.Event) bool { return ev.Kind == nostr.KindReaction })
	for len(responses) > 0 {
		ev := responses[0]
		responses = responses[1:]
		switch parent, root := Answers(ev); {
		case ev.Kind == nostr.KindReaction || ev.Kind == nostr.KindReporting:
			name := l.nameOf(parent)
			if l.responses[name] = append(l.responses[name], ev); ev.Kind == nostr.KindReporting {
				l.reported = append(l.reported, name)
			}
			if parent.Address != "" {
				l.unsure[parent.ID] = true
			}
		case l.find(ev.ID) != nil:
		case l.hasPlaceFor(ev):
			l.shown[ev.ID], l.outside[ev.ID], posts = ev, 1+l.steps(l.idOf(cmp.Or(root, parent))), append(posts, ev)
			responses = append(responses, l.waiting[ev.ID]...)
		default: // it may be about something outside the community
			name := cmp.Or(root, parent).ID
			l.waiting[name] = append(l.waiting[name], ev)
		}
	}
	slices.SortFunc(posts, wire.OldestFirst)
	for _, ev := range posts {
		if !l.place(ev) {
			return false
		}
	}
	slices.SortFunc(l.roots, newestFirst)
	return true
}

// place gives a node to ev, and to each of its ancestors that has none. Posts come
// oldest first, so the first to reach a place that is not shown gives it its date.
func (l *layer) place(ev *nostr.Event) bool {
	var chain []*node // from ev up
	var places []place
	var above *node
	var root string              // as the post below says
	onChain := map[string]bool{} // ids that were not verified may form a loop
	for id := ev.ID; id != "" && !onChain[id]; {
		n, p := &node{id: id, event: l.find(id), at: ev.CreatedAt}, place{id: id}
		// A post that is not shown still says what it answers. Its id vouches for that.
		known := n.event
		if known == nil {
			known = l.input.Lookup(id)
		}
		if known == nil && root != id {
			p.root = root
		}
		if above = l.nodeAt(p); above != nil {
			break
		}
		chain, places, onChain[id] = append(chain, n), append(places, p), true
		if known == nil {
			if old := l.missing[id]; old == nil || p.root < old.root {
				l.missing[id] = &p
			}
			id = root
			continue
		}
		if n.event != nil || known.CreatedAt < n.at {
			n.at = known.CreatedAt
		}
		parent, itsRoot := Answers(known)
		id, root = l.idOf(parent), l.idOf(itsRoot)
	}
	if l.below != nil && l.wouldRedate(above, ev) {
		return false
	}
	for i, n := range slices.Backward(chain) {
		l.nodes[places[i]], n.root = n, n
		if above == nil {
			l.roots = append(l.roots, n)
		} else {
			n.parent, n.root, n.depth = above, above.root, above.depth+1
			l.children[above] = append(l.children[above], n)
		}
		above = n
	}
	return true
}

// wouldRedate reports whether ev is older than a place above it that has no post to date it.
func (l *layer) wouldRedate(above *node, ev *nostr.Event) bool {
	for ; above != nil && (above.event == nil || above.at >= ev.CreatedAt); above = above.parent {
		if above.event == nil && above.at > ev.CreatedAt {
			return true
		}
	}
	return false
}

func newestFirst(a, b *node) int { return cmp.Or(cmp.Compare(b.at, a.at), cmp.Compare(a.id, b.id)) }
