package moot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Source answers queries: a relays.Client, a [MemorySource], or one of
// go-nostr's relays and stores. It may cap its answers, as long as it gives the
// newest first; loaders page past that. It must report a failure as an error.
type Source interface {
	QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error)
}

var (
	// ErrIncomplete is an answer that may lack events. The error is an [*IncompleteError].
	ErrIncomplete = errors.New("answer may be incomplete")
	// ErrCrowded is a second that holds as many events as the source will
	// return at once. Paging goes by whole seconds, so it cannot reach any more.
	ErrCrowded = errors.New("one second may hold more events than the source returns")
)

// An IncompleteError comes beside an answer that was made from only what could
// be fetched. What is missing could be a ban or a deletion.
type IncompleteError struct {
	Gaps []Gap
}

// A Gap is a query that was not answered in full.
type Gap struct {
	Relay  string // empty unless the source is a relays.Client
	Filter nostr.Filter
	Err    error
}

func (e *IncompleteError) Error() string {
	if len(e.Gaps) == 0 {
		return ErrIncomplete.Error()
	}
	first := e.Gaps[0]
	text := fmt.Sprintf("%v: %v", ErrIncomplete, first.Err)
	if first.Relay != "" {
		text = fmt.Sprintf("%v: relay %s: %v", ErrIncomplete, wire.Quote(first.Relay), first.Err)
	}
	if len(e.Gaps) > 1 {
		text += fmt.Sprintf(" (and %d more)", len(e.Gaps)-1)
	}
	return text
}

// Unwrap returns [ErrIncomplete] and the cause of each gap.
func (e *IncompleteError) Unwrap() []error {
	errs := []error{ErrIncomplete}
	for _, gap := range e.Gaps {
		errs = append(errs, gap.Err)
	}
	return errs
}

// A MemorySource is a [Source] for tests and examples. It keeps whatever it is
// given, old versions and forgeries too. The zero value is empty, and it is
// safe for concurrent use.
type MemorySource struct {
	mu     sync.RWMutex
	events []*nostr.Event
}

// NewMemorySource returns a source that holds the events.
func NewMemorySource(events ...*nostr.Event) *MemorySource {
	var s MemorySource
	s.Add(events...)
	return &s
}

// Add adds events.
func (s *MemorySource) Add(events ...*nostr.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.events = append(s.events, events...)
}

// QuerySync returns the matching events, newest first. Search matches whole words, as in a store.
func (s *MemorySource) QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
	if err := ctx.Err(); err != nil || filter.LimitZero {
		return nil, err
	}
	matches := match.Searching(filter)
	s.mu.RLock()
	found := slices.DeleteFunc(slices.Clone(s.events), func(ev *nostr.Event) bool { return !matches(ev) })
	s.mu.RUnlock()
	order := newestFirst(found)
	if filter.Limit > 0 {
		order = order[:min(len(order), filter.Limit)]
	}
	sorted := make([]*nostr.Event, len(order))
	for i, k := range order {
		sorted[i] = found[k.index]
	}
	return sorted, nil
}
