package geocache

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Collection is a list with the listings of its caches.
type Collection struct {
	List     List
	Listings []Listing      // in the list's order, each cache once; archived ones too
	Missing  []moot.Address // the caches with no current listing that can be read

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (c *Collection) Ignored() []moot.Rejection { return c.input.Ignored() }

// ResolveList returns the list at the address, or moot.ErrNotFound. It reads no logs:
// call [Resolve] for a cache's finds, and for whether a log has retired it.
func ResolveList(list moot.Address, events []*nostr.Event, opts ...moot.Option) (*Collection, error) {
	if err := model.CheckAddress("list", list, KindList); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	l, err := selectList(in, list)
	if err != nil {
		return nil, err
	}
	c := &Collection{List: l, input: in}
	current, seen := selectListings(in, l.Caches...), map[moot.Address]bool{}
	for _, cache := range l.Caches {
		if seen[canonical(cache)] {
			continue
		}
		seen[canonical(cache)] = true
		if ev := current[canonical(cache)]; ev == nil {
			c.Missing = append(c.Missing, cache)
		} else if listing, err := ParseListing(ev); err != nil {
			in.Reject(ev, moot.ReasonUnreadable, err)
			c.Missing = append(c.Missing, cache)
		} else {
			c.Listings = input.Append(c.Listings, listing)
		}
	}
	return c, nil
}

func selectList(in *input.Events, list moot.Address) (List, error) {
	return parseCurrent("geocache list", list, in.SelectAt(list), ParseList)
}
