package mootest

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// A SourceFunc is a moot.Source made from a function.
type SourceFunc func(context.Context, nostr.Filter) ([]*nostr.Event, error)

// QuerySync calls f.
func (f SourceFunc) QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
	return f(ctx, filter)
}

// Capped returns a source that, like a relay, silently returns at most n events.
func Capped(n int, events ...*nostr.Event) moot.Source {
	memory := moot.NewMemorySource(events...)
	return SourceFunc(func(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
		found, err := memory.QuerySync(ctx, filter)
		return found[:min(n, len(found))], err
	})
}

// Failing returns a source that fails with err when asked for the kind, and
// otherwise passes the query on.
func Failing(src moot.Source, kind int, err error) moot.Source {
	return SourceFunc(func(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
		for _, k := range filter.Kinds {
			if k == kind {
				return nil, err
			}
		}
		return src.QuerySync(ctx, filter)
	})
}
