// Package core arranges a community's feed into threads, for every sort of community.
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

// A Community is what threads are made from.
type Community struct {
	Input *input.Events
	// Feed returns the feed as it was resolved, without what Input has added since.
	Feed func() []*nostr.Event
	// Counts judges a reaction, report or reply that is valid and current but not in
	// the feed, since it need not name the community. It is first asked of
	// unverified events, to spare verifying them.
	Counts func(*nostr.Event) bool
}

// An Index is a community's threads. It is built on first use, and is safe for
// concurrent use. Nil has no threads.
type Index struct {
	community Community
	base, top func() *layer
}

// New returns the index of a state that has just been resolved.
func New(c Community) *Index {
	base := sync.OnceValue(func() *layer { return build(c, nil) })
	return &Index{c, base, base}
}

// With returns the index for the input with events added. It builds only a small
// layer over this one, unless an added event is the missing parent of earlier ones.
func (x *Index) With(in *input.Events) *Index {
	c, base := x.community, x.base
	c.Input = in
	return &Index{c, base, sync.OnceValue(func() *layer {
		top := newLayer(c, base())
		awaited := in.AddedIf(func(ev *nostr.Event) bool { return base().nodes[ev.ID] != nil || base().awaited[ev.ID] })
		if awaited == nil && top.add(in.AddedWith(""), c.others(in.AddedIf(isResponse), true)) {
			return top
		}
		return build(c, in.AddedWith(""))
	})}
}

func build(c Community, added []*nostr.Event) *layer {
	all, opts := c.Input.With(nil)
	again := input.New(all, append(opts, moot.At(c.Input.Now())))
	responses := again.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(isResponse(ev) && c.Counts(ev)) })
	l := newLayer(c, nil)
	l.add(input.Merge(c.Feed(), added, input.Itself), c.others(responses, false))
	return l
}

func isResponse(ev *nostr.Event) bool {
	return ev.Kind == nostr.KindReaction || ev.Kind == nostr.KindReporting || ev.Kind == moot.KindComment
}

// others keeps the responses whose time has come. A report applies whatever its date.
func (c Community) others(responses []*nostr.Event, judge bool) []*nostr.Event {
	return slices.DeleteFunc(responses, func(ev *nostr.Event) bool {
		return judge && !c.Counts(ev) || ev.Kind != nostr.KindReporting && c.Input.IsFuture(ev)
	})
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
	community Community
	below     *layer

	shown     map[string]*nostr.Event // by id, and by address
	nodes     map[string]*node
	children  map[*node][]*node
	roots     []*node                   // newest first
	responses map[string][]*nostr.Event // reactions and reports, by the id or address that they name
	awaited   map[string]bool           // the roots of replies that were left out for want of them
	outside   map[string]bool           // the replies that are shown but not in the feed
	reported  []string
}

func newLayer(c Community, below *layer) *layer {
	return &layer{
		community: c, below: below, shown: map[string]*nostr.Event{}, nodes: map[string]*node{},
		children: map[*node][]*node{}, responses: map[string][]*nostr.Event{}, awaited: map[string]bool{}, outside: map[string]bool{},
	}
}

func (l *layer) node(id string) *node {
	if n := l.nodes[id]; n != nil || l.below == nil {
		return n
	}
	return l.below.nodes[id]
}

func (l *layer) find(name string) *nostr.Event {
	if ev := l.shown[name]; ev != nil || l.below == nil {
		return ev
	}
	return l.below.shown[name]
}

func (l *layer) isInFeed(id string) bool {
	return l.find(id) != nil && !l.outside[id] && (l.below == nil || !l.below.outside[id])
}

// idOf prefers the address, so that a reply outlives an edit of its article.
func (l *layer) idOf(r ref) string {
	if ev := l.find(r.address); ev != nil {
		return ev.ID
	}
	return cmp.Or(r.id, r.address)
}

// add adds events of the feed, and responses from outside it. It reports false if
// that would change the layer below.
func (l *layer) add(feed, others []*nostr.Event) bool {
	var posts []*nostr.Event
	show := func(ev *nostr.Event) {
		posts = append(posts, ev)
		if l.shown[ev.ID] = ev; !moot.AddressOf(ev).IsZero() {
			l.shown[moot.AddressOf(ev).String()] = ev
		}
	}
	for _, ev := range feed {
		if ev.Kind == nostr.KindReaction {
			l.respond(ev, reactedTo(ev))
		} else if ev.Kind != nostr.KindReporting {
			show(ev)
		}
	}
	for _, ev := range others {
		switch _, root := refsOf(ev); {
		case ev.Kind == nostr.KindReaction:
			l.respond(ev, reactedTo(ev))
		case ev.Kind == nostr.KindReporting:
			l.respond(ev, ref{id: idIn(wire.First(ev.Tags, "e"))})
		case l.find(ev.ID) != nil:
		case l.isInFeed(l.idOf(root)):
			show(ev)
			l.outside[ev.ID] = true
		default:
			l.awaited[root.id] = true // it may be about something outside the community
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

func (l *layer) respond(ev *nostr.Event, to ref) {
	name := cmp.Or(to.address, to.id)
	if l.responses[name] = append(l.responses[name], ev); ev.Kind == nostr.KindReporting {
		l.reported = append(l.reported, name)
	}
}

// place gives a node to ev, and to each of its ancestors that has none. Posts come
// oldest first, so the first to reach a place that is not shown gives it its date.
func (l *layer) place(ev *nostr.Event) bool {
	var chain []*node // from ev up
	var above *node
	var root ref
	onChain := map[string]bool{} // ids that were not verified may form a loop
	for id := ev.ID; id != "" && !onChain[id]; {
		if above = l.node(id); above != nil {
			break
		}
		n := &node{id: id, event: l.find(id), at: ev.CreatedAt}
		chain, onChain[id] = append(chain, n), true
		// A post that is not shown still says what it answers. Its id vouches for that.
		known := cmp.Or(n.event, l.community.Input.Lookup(id))
		if known == nil {
			id = l.idOf(root)
			continue
		}
		if n.event != nil || known.CreatedAt < n.at {
			n.at = known.CreatedAt
		}
		parent, itsRoot := refsOf(known)
		id, root = l.idOf(parent), cmp.Or(itsRoot, root)
	}
	if l.below != nil && l.wouldRedate(above, ev) {
		return false
	}
	for _, n := range slices.Backward(chain) {
		l.nodes[n.id], n.root = n, n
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
