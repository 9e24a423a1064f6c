package moot

import (
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/resolve/option"
)

// An Option adjusts a resolver, a loader, [Current] or [Sign].
type Option func(*option.Set)

// AssumeVerified skips the check of ids and signatures. Use it only for events
// that passed [Verify] earlier, such as those from your own store.
func AssumeVerified() Option {
	return func(s *option.Set) { s.Verified = true }
}

// At fixes the clock, which decides what has expired and what is still in the
// future, and dates what [Sign] signs. A number is Unix seconds. It does not show
// the past: later edits, bans and deletions still apply.
func At[T time.Time | nostr.Timestamp | int64 | int](t T) Option {
	at := timestamp(t)
	return func(s *option.Set) { s.Clock = &at }
}

func timestamp[T time.Time | nostr.Timestamp | int64 | int](t T) nostr.Timestamp {
	switch t := any(t).(type) {
	case time.Time:
		return nostr.Timestamp(t.Unix())
	case int64:
		return nostr.Timestamp(t)
	case int:
		return nostr.Timestamp(t)
	}
	return any(t).(nostr.Timestamp)
}

// After makes [Sign] and dm.Compose date an event later than all of these. Events are dated in
// whole seconds, so without it one that redoes or replaces another within a
// second may get its id, or lose to it. An edit of a parsed model needs none.
func After(events ...*nostr.Event) Option {
	var latest nostr.Timestamp
	for _, ev := range events {
		if ev != nil {
			latest = max(latest, ev.CreatedAt)
		}
	}
	return func(s *option.Set) { s.After = max(s.After, latest) }
}

// Newest keeps only the newest n items in a community's feed. A loader then
// fetches little more than those, and still all of the authority and moderation.
// Zero or less is no limit. It also applies to agora's campaigns and pledges.
func Newest(n int) Option { return func(s *option.Set) { s.Newest = max(n, 0) } }

// Since is like [Newest], for the items dated at or after t. It also applies to dm.Resolve.
func Since[T time.Time | nostr.Timestamp | int64 | int](t T) Option {
	return func(s *option.Set) { s.Since = max(timestamp(t), 0) }
}

// Threads makes a community's loader also fetch the reactions and replies that name
// only a post and not the community, as ordinary likes do. Its Threads method shows them.
func Threads() Option { return func(s *option.Set) { s.Threads = true } }

// AdmitProfiles makes a community's Admit also accept its members' profiles (kind 0)
// and relay lists (10002 and 10050).
func AdmitProfiles() Option { return func(s *option.Set) { s.AdmitProfiles = true } }

// Progress is how far a load has come. Its total is not known beforehand.
type Progress struct {
	Events  int // fetched so far, each counted once
	Pending int // queries under way, on all relays together
}

// OnProgress makes a loader call report as events come in, from the loader's own
// goroutine. The last call has no pending queries. relays.Client.PublishAll takes it too.
func OnProgress(report func(Progress)) Option {
	return func(s *option.Set) {
		if report != nil {
			s.Progress = func(events, pending int) { report(Progress{events, pending}) }
		}
	}
}
