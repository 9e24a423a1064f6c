package geocache

import (
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Cache is a listing with its logs.
type Cache struct {
	Listing  Listing
	Finds    []Find       // newest first
	Comments []CommentLog // newest first

	// Retirement is the owner's newest "archived" log, unless a later listing
	// has revived the cache. It sets Listing.Archived, so that an edit of
	// Listing revives the cache only if you clear that.
	Retirement *CommentLog

	// FirstFinder holds the claim on a first-to-find cache. It is provisional
	// until it equals Listing.FirstFinder, since a log can be backdated.
	FirstFinder string

	input *input.Events
}

// A Find is a found log with the result of checking its proof.
type Find struct {
	Log      FoundLog
	Verified bool
	Err      error // why not
}

// Retired reports whether the owner has archived the cache, in either way.
func (c *Cache) Retired() bool { return c.Listing.Archived || c.Retirement != nil }

// Closed reports whether the cache is retired or claimed.
func (c *Cache) Closed() bool { return c.Retired() || c.FirstFinder != "" }

// Ignored returns the events that did not count, and why.
func (c *Cache) Ignored() []moot.Rejection { return c.input.Ignored() }

// Resolve returns the cache at the address, or moot.ErrNotFound. Proofs are verified
// even with moot.AssumeVerified, because relays do not look inside a log.
//
// The address may have either kind: the newer listing counts, with the logs of both.
// A log dated in the future waits until its time, but retires the cache at once.
func Resolve(cache moot.Address, events []*nostr.Event, opts ...moot.Option) (*Cache, error) {
	if err := model.CheckAddress("cache", cache, KindListing, KindOldListing); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	listing, err := parseCurrent("geocache", cache, selectListings(in, cache)[canonical(cache)], ParseListing)
	if err != nil {
		return nil, err
	}

	c := &Cache{Listing: listing, input: in}
	for ev, log := range input.Each(in, in.Due(selectLogs(in, KindFoundLog, cache)), ParseFoundLog) {
		if canonical(log.Cache) == canonical(cache) {
			c.Finds = append(c.Finds, Find{Log: log})
		} else {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		}
	}
	c.addComments(cache)
	c.checkProofs(cache)
	c.findFirstFinder()
	return c, nil
}

// parseCurrent parses the event that is current at an address, which may be nil.
func parseCurrent[T any](what string, a moot.Address, ev *nostr.Event, parse func(*nostr.Event) (T, error)) (m T, err error) {
	err = moot.ErrNotFound
	if ev != nil {
		m, err = parse(ev)
	}
	if err != nil {
		return m, fmt.Errorf("%s %s: %w", what, wire.Quote(a.String()), err)
	}
	return m, nil
}

func selectLogs(in *input.Events, kind int, cache moot.Address) []*nostr.Event {
	current, old := canonical(cache).String(), withKind(cache, KindOldListing).String()
	namesCache := func(tag nostr.Tag) bool {
		return len(tag) > 1 && (tag[0] == "a" || tag[0] == "A") && (tag[1] == current || tag[1] == old)
	}
	return in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == kind && slices.ContainsFunc(ev.Tags, namesCache) && wire.Value(ev.Tags, "k") != "1111")
	})
}

// addComments also finds the retirement, which applies whatever its date.
func (c *Cache) addComments(cache moot.Address) {
	in := c.input
	for ev, log := range input.Each(in, selectLogs(in, moot.KindComment, cache), ParseCommentLog) {
		if canonical(log.Cache) != canonical(cache) {
			in.Reject(ev, moot.ReasonUnrelated, nil)
			continue
		}
		retires := c.Retirement == nil && c.isRetiredBy(log)
		if retires {
			c.Retirement, c.Listing.Archived = new(log), true
		}
		if !in.IsFuture(ev) {
			c.Comments = append(c.Comments, log)
		} else if !retires {
			in.Reject(ev, moot.ReasonFuture, nil)
		}
	}
}

// isRetiredBy lets a later listing revive the cache, but not before that listing's time.
func (c *Cache) isRetiredBy(log CommentLog) bool {
	l := &c.Listing
	return log.Type == LogArchived && log.Author == l.Author && (l.Archived || l.CreatedAt <= log.CreatedAt || c.input.IsFuture(l.Event))
}

func (c *Cache) checkProofs(cache moot.Address) {
	proofs := make([]*nostr.Event, len(c.Finds))
	for i := range c.Finds {
		f := &c.Finds[i]
		if f.Err = c.Listing.checkClaims(cache, f.Log.Proof, f.Log.Author); f.Err == nil {
			proofs[i] = f.Log.Proof
		}
	}
	for i, err := range moot.VerifyAll(proofs) {
		if proofs[i] != nil {
			c.Finds[i].Verified, c.Finds[i].Err = err == nil, aboutProof(err)
		}
	}
}

func (c *Cache) findFirstFinder() {
	if !c.Listing.FirstToFind {
		return
	}
	if c.FirstFinder = c.Listing.FirstFinder; c.FirstFinder != "" {
		return
	}
	var first *nostr.Event
	for _, f := range c.Finds {
		if f.Verified && (first == nil || wire.OldestFirst(f.Log.Event, first) < 0) {
			first, c.FirstFinder = f.Log.Event, f.Log.Author
		}
	}
}
