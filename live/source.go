package live

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A source is what one run of the loader asks. It answers from the replica, and
// notes the questions.
type source struct {
	page.Grouped
	replica *replica

	mu     sync.Mutex
	asked  []need
	read   match.Coverage // what this load has had from the store
	loads  int            // of this module's loaders, and of queries made directly
	isLeaf func(*nostr.Event) bool
	closed bool
	bases  []page.Basis
	direct []*nostr.Event // what the function got without a loader
}

func (r *replica) newSource() *source {
	s := &source{replica: r}
	open := page.Alone(s)
	s.Grouped = page.Embed(page.Group{Owner: s, Asked: r.asked, Open: func(ctx context.Context) (context.Context, []page.Source, context.CancelFunc) {
		s.countLoad()
		return open(ctx)
	}})
	return s
}

func (s *source) countLoad() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.loads++
}

// QuerySync implements moot.Source.
func (s *source) QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
	s.countLoad()
	if err := page.CheckFilter(filter); err != nil {
		return nil, err
	}
	if filter.Search != "" {
		return nil, wire.Invalid("search", filter.Search, "cannot be kept current, since only a relay knows what matches")
	}
	events, err := s.find(ctx, need{filter: filter.Clone()})
	slices.SortFunc(events, wire.NewestFirst)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.direct = append(s.direct, events...)
	return events, err
}

// Fetch implements page.Source.
func (s *source) Fetch(ctx context.Context, r page.Request) (gaps []moot.Gap) {
	filters := r.Filters
	if r.Omit == page.OmitTags {
		filters = r.Omit.Apply(filters)
	}
	for _, filter := range filters {
		n := need{filter: filter, feed: r.Feed, kinds: r.Kinds}
		if r.Omit == page.OmitAuthors && filter.Limit == 0 && filter.Authors != nil {
			n.authors, n.filter.Authors = input.Set(filter.Authors...), nil
		}
		events, err := s.find(ctx, n)
		if r.Keep(events); err != nil {
			gaps = append(gaps, moot.Gap{Filter: filter, Err: err})
		}
	}
	return gaps
}

func (s *source) find(ctx context.Context, n need) ([]*nostr.Event, error) {
	if match.Nothing(n.filter) || n.filter.LimitZero {
		return nil, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errors.New("the source is used after its load has returned")
	}
	s.asked = append(s.asked, n)
	var err error
	if s.replica.cfg.store != nil {
		err = s.readStore(ctx, n.filter)
	}
	return s.replica.events.find(n.filter), err
}

// readStore brings into memory what neither the last load nor this one has asked for yet.
func (s *source) readStore(ctx context.Context, filter nostr.Filter) error {
	rest, missing := s.replica.restored.Missing(filter)
	if missing {
		rest, missing = s.read.Missing(rest)
	}
	if missing {
		if _, err := s.replica.restore(ctx, rest); err != nil {
			return err
		}
	}
	s.read.Add(filter)
	return nil
}

// Restrict implements page.Watcher.
func (s *source) Restrict(filters nostr.Filters, authors []string) {
	set := input.Set(authors...)
	s.amend(filters, func(n *need) {
		if n.authors == nil && n.filter.Authors == nil {
			n.authors = set
		}
	})
}

// Exclude implements page.Watcher. Banned authors' posts are kept like any others until they may be in the way.
func (s *source) Exclude(filters nostr.Filters, banned func() []string) {
	if s.replica.flooded {
		set := input.Set(banned()...)
		s.amend(filters, func(n *need) {
			if n.feed {
				n.banned = set
			}
		})
	}
}

// amend changes the needs that are among the filters, whatever their authors.
func (s *source) amend(filters nostr.Filters, change func(*need)) {
	key := func(f nostr.Filter) string { return match.Key(match.Authors.With(f, nil)) }
	keys := map[string]bool{}
	for _, f := range filters {
		keys[key(f)] = true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, n := range s.asked {
		if keys[key(n.filter)] {
			change(&s.asked[i])
		}
	}
}

// Extend implements page.Watcher.
func (s *source) Extend(isLeaf func(*nostr.Event) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.isLeaf = isLeaf
}

// RestsOn implements page.Watcher.
func (s *source) RestsOn(basis page.Basis) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.bases = append(s.bases, basis)
}

// basis joins those of the load's parts. It holds on to nothing else of the source.
func (s *source) basis() page.Basis {
	bases, direct := s.bases, s.direct
	return func(added []*nostr.Event) (events []*nostr.Event) {
		for _, basis := range bases {
			events = append(events, basis(added)...)
		}
		if direct != nil { // which a loader's deletions may concern too
			deletions := slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return !wire.IsDeletion(ev) })
			events = append(events, fetch.Standing(append(deletions, direct...))...)
		}
		seen := map[string]bool{}
		return slices.DeleteFunc(events, func(ev *nostr.Event) bool {
			skip := seen[ev.ID] || nostr.IsEphemeralKind(ev.Kind)
			seen[ev.ID] = true
			return skip
		})
	}
}

// leafTest returns nil unless the whole load was one loader whose result can be extended.
func (s *source) leafTest() func(*nostr.Event) bool {
	if s.loads != 1 {
		return nil
	}
	return s.isLeaf
}

// close returns what was asked.
func (s *source) close() []need {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed, s.replica.restored = true, s.read
	return s.asked
}
