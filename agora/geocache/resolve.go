package geocache

import (
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Cache is a listing with its logs.
type Cache struct {
	Listing  Listing
	Finds    []Find       // newest first
	Comments []CommentLog // newest first

	// Retirement is the owner's newest "archived" log, unless a later listing
	// has revived the cache. The listing's own flag is Listing.Archived.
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
func Resolve(cache moot.Address, events []*nostr.Event, opts ...moot.Option) (*Cache, error) {
	if err := model.CheckAddress("cache", cache, KindListing, KindOldListing); err != nil {
		return nil, err
	}
	in, address := input.New(events, opts), cache.String()
	current := in.SelectAt(cache)
	if current == nil {
		return nil, fmt.Errorf("geocache %s: %w", wire.Quote(address), moot.ErrNotFound)
	}
	listing, err := ParseListing(current)
	if err != nil {
		return nil, fmt.Errorf("geocache %s: %w", wire.Quote(address), err)
	}

	c := &Cache{Listing: listing, input: in}
	logs := func(kind int) []*nostr.Event {
		return in.Select(func(ev *nostr.Event) moot.Reason {
			return input.WantIf(ev.Kind == kind && wire.Has(ev.Tags, "a", address) && wire.Value(ev.Tags, "k") != "1111")
		})
	}
	for ev, log := range input.Each(in, logs(KindFoundLog), ParseFoundLog) {
		if log.Cache != cache {
			in.Reject(ev, moot.ReasonUnrelated, nil)
			continue
		}
		c.Finds = append(c.Finds, Find{Log: log})
	}
	for ev, log := range input.Each(in, logs(moot.KindComment), ParseCommentLog) {
		if log.Cache != cache {
			in.Reject(ev, moot.ReasonUnrelated, nil)
			continue
		}
		c.Comments = append(c.Comments, log)
	}
	c.checkProofs(cache)
	c.findRetirement()
	c.findFirstFinder()
	return c, nil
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

func (c *Cache) findRetirement() {
	i := slices.IndexFunc(c.Comments, func(log CommentLog) bool { return log.Type == LogArchived && log.Author == c.Listing.Author })
	if i >= 0 && (c.Listing.Archived || c.Listing.CreatedAt <= c.Comments[i].CreatedAt) {
		c.Retirement = &c.Comments[i]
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
