package relays

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/above/query"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// ErrNoDiscovery is a call that needs [WithDiscovery].
var ErrNoDiscovery = errors.New("the client dials only the relays given to New; see WithDiscovery")

const kindCommunikey = 10222

// Discover returns a client for a link's community or key. It has c's relays, those
// that the link's community names, and the link's hints, as many as [WithDiscovery]
// allows. Load, watch and publish through it. It shares c's connections, and must be closed.
//
// A hint is asked once, and kept only if it answers or there is no other relay. A relay that the community
// names is kept even if it is down, since it may hold a ban. Beside a
// moot.IncompleteError the client is usable, but may lack such a relay.
func (c *Client) Discover(ctx context.Context, link moot.Link) (*Client, error) {
	if c.cfg.discovery == 0 {
		return nil, ErrNoDiscovery
	}
	if err := model.CheckKeys("link", link.PubKey); err != nil {
		return nil, err
	}
	first, err := c.derive(c.relays, link.Relays)
	if err != nil {
		return nil, err
	}
	defer first.Close()

	filters := query.At(link.Address)
	if link.Address.IsZero() {
		filters = query.Kinds(kindCommunikey, nostr.KindRelayListMetadata).Authors(link.PubKey).Filters()
	}
	f := fetch.Current(ctx, first, nil, filters)
	definitions, _ := moot.Current(f.Find(filters), moot.AssumeVerified())
	slices.SortFunc(definitions, func(a, b *nostr.Event) int { return b.Kind - a.Kind }) // a community's relays before its key's
	var urls []string
	for _, ev := range definitions {
		for _, tag := range ev.Tags {
			if name := wire.At(tag, 0); name == "relay" || name == "r" && ev.Kind != nostr.KindCommunityDefinition {
				urls = append(urls, wire.At(tag, 1))
			}
		}
	}
	incomplete, _ := errors.AsType[*moot.IncompleteError](f.Err(nil))
	for _, r := range first.relays[len(c.relays):] {
		if incomplete == nil || !slices.ContainsFunc(incomplete.Gaps, func(gap moot.Gap) bool { return gap.Relay == r.url }) {
			urls = append(urls, r.url)
		}
	}
	if urls == nil && c.relays == nil {
		urls = link.Relays // a view can start from its store, and catch up when they are back
	}
	found, err := c.derive(c.relays, urls)
	if err != nil && incomplete != nil {
		return nil, incomplete // which says why the hints failed
	}
	if err != nil || definitions != nil {
		return found, err
	}
	return found, f.Err(nil)
}

// Deliver publishes an event to the relays at the URLs and to no others, such as a
// recipient's inbox relays. Without [WithDiscovery] it uses only those of them that
// were given to [New]. It fails if none accepts.
func (c *Client) Deliver(ctx context.Context, ev *nostr.Event, urls []string) error {
	to, err := c.derive(nil, urls)
	if err != nil {
		return err
	}
	defer to.Close()
	_, err = to.Publish(ctx, ev)
	return err
}

// derive returns a client for some of the pool's relays, and for those at the URLs
// as far as discovery allows. URLs that cannot be used are passed over.
func (c *Client) derive(base []*relay, urls []string) (*Client, error) {
	var relays []*relay
	var refusals []error
	seen, named := map[string]bool{}, 0
	for _, r := range base {
		if !seen[r.key] {
			seen[r.key] = true
			shared, _ := c.pool.acquire(r.url, r.key, false) // c has it, so the pool does
			relays = append(relays, shared)
		}
	}
	for _, address := range urls {
		key, err := wire.RelayKey(address)
		own := slices.ContainsFunc(c.relays, func(r *relay) bool { return r.key == key })
		if err != nil || seen[key] || !own && named >= c.cfg.discovery {
			continue
		}
		seen[key] = true
		r, err := c.pool.acquire(address, key, false)
		if err == nil && r.cfg.refusal != nil {
			c.pool.release([]*relay{r})
			err = r.cfg.refusal
		}
		if err != nil {
			refusals = append(refusals[:min(len(refusals), 4)], err)
			continue
		}
		if relays = append(relays, r); !own {
			named++
		}
	}
	if relays != nil {
		return c.pool.newClient(c.closed, relays, false), nil
	}
	if c.cfg.discovery == 0 {
		refusals = append(refusals, ErrNoDiscovery)
	}
	return nil, errors.Join(append([]error{fmt.Errorf("none of %d relays can be used", len(urls))}, refusals...)...)
}
