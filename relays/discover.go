package relays

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ErrNoDiscovery is a call that needs [WithDiscovery].
var ErrNoDiscovery = errors.New("the client dials only the relays given to New; see WithDiscovery")

// Discover returns a client for a link's community or key. It has c's relays, those
// that the link's community names, its founder's write relays (NIP-65) that hold it, and
// the link's hints, as many as [WithDiscovery] allows. Load, watch and publish through it.
// It shares c's connections, and must be closed.
//
// The founder's relay list is looked for on c's relays and the hints. So to follow links
// without hints, or with stale ones, give [New] a relay that holds such lists.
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
	s := &search{held: map[string]map[string]bool{}, client: c, definition: link.Address, list: moot.Address{Kind: nostr.KindRelayListMetadata, PubKey: link.PubKey}}
	if link.Address.IsZero() {
		s.definition = moot.Address{Kind: wire.KindCommunikey, PubKey: link.PubKey}
	}
	if s.definition.Kind == wire.KindCommunikey {
		s.moved = moot.Address{Kind: wire.KindBranch, PubKey: link.PubKey, Identifier: link.PubKey}
	}
	hints, hosts, err := s.ask(ctx, c.relays, link.Relays)
	if err != nil {
		return nil, err
	}
	outbox := relaysOf(s.current(s.list), "write")
	if outbox != nil {
		asking := ctx
		if s.newest() != nil { // they may have a newer one, which is not worth a long wait
			var cancel context.CancelFunc
			asking, cancel = context.WithTimeout(ctx, min(3*time.Second, c.cfg.timeout))
			defer cancel()
		}
		_, homes, _ := s.ask(asking, nil, outbox) // it fails if none can be used
		hosts = append(hosts, homes...)
	}

	definition, list := s.newest(), s.current(s.list)
	urls := c.withHosts(relaysOf(definition, ""), slices.DeleteFunc(hosts, func(url string) bool { return definition == nil || !s.held[url][definition.ID] }))
	if link.Address.IsZero() {
		urls = slices.Concat(urls, outbox, relaysOf(list, "read"))
	} else if definition == nil && s.gaps != nil {
		urls = outbox // they may hold it when they are back
	}
	if urls = append(urls, hints...); len(urls) == 0 && c.relays == nil {
		urls = link.Relays // a view can start from its store, and catch up when they are back
	}
	found, err := c.derive(c.relays, urls)
	switch incomplete := fetch.WithGaps(nil, s.gaps); {
	case err != nil:
		return nil, cmp.Or(incomplete, err) // which says why the hints failed
	case definition != nil || link.Address.IsZero() && list != nil:
		return found, nil
	default:
		return found, incomplete
	}
}

// withHosts puts the relays that hold a definition after those that it names. If none of those
// is known to hold it, one that does gets the last place that discovery allows.
func (c *Client) withHosts(named, hosts []string) []string {
	last := c.cfg.discovery - 1
	hosts = slices.DeleteFunc(hosts, func(url string) bool { return slices.Contains(c.URLs(), url) })
	isHost := func(url string) bool { return slices.Contains(hosts, url) }
	if len(hosts) > 0 && last > 0 && len(named) > last && !slices.ContainsFunc(named[:last+1], isHost) {
		named = slices.Insert(named, last, hosts[0])
	}
	return append(named, hosts...)
}

// A search looks for a community's definition and its founder's relay list.
type search struct {
	client           *Client
	definition, list moot.Address
	moved            moot.Address // where a Communikey is if it has moved to kind 32222

	mu     sync.Mutex
	events []*nostr.Event
	gaps   []moot.Gap
	held   map[string]map[string]bool // the ids of the definitions, by relay
}

// ask asks some relays, and returns those of the URLs that answered and that hold the definition.
func (s *search) ask(ctx context.Context, base []*relay, urls []string) (answered, holding []string, err error) {
	asked, err := s.client.derive(base, urls)
	if err != nil {
		return nil, nil, err
	}
	defer asked.Close()
	answered, holding = make([]string, len(asked.relays)), make([]string, len(asked.relays))
	asked.each(func(i int, r *relay) {
		one, _ := asked.derive([]*relay{r}, nil) // it has a relay
		defer one.Close()
		f := fetch.Current(ctx, one, nil, query.At(s.definition, s.moved, s.list))
		s.mu.Lock()
		defer s.mu.Unlock()
		s.held[r.url] = map[string]bool{}
		for _, ev := range f.Find(query.At(s.definition, s.moved)) {
			holding[i], s.held[r.url][ev.ID] = r.url, true
		}
		s.events = append(s.events, f.Events()...)
		if incomplete, ok := errors.AsType[*moot.IncompleteError](f.Err(nil)); ok {
			s.gaps = append(s.gaps, incomplete.Gaps...)
		} else {
			answered[i] = r.url
		}
	})
	isEmpty := func(url string) bool { return url == "" }
	return slices.DeleteFunc(answered[len(base):], isEmpty), slices.DeleteFunc(holding, isEmpty), nil
}

func (s *search) newest() *nostr.Event {
	if ev := s.current(s.moved); ev != nil && wire.IsBranch(ev) {
		return ev
	}
	return s.current(s.definition)
}

func (s *search) current(a moot.Address) *nostr.Event {
	return input.New(s.events, []moot.Option{moot.AssumeVerified()}).SelectAt(a)
}

// relaysOf returns the relays that a definition names, or that a list marks for a use or not at all.
func relaysOf(ev *nostr.Event, use string) (urls []string) {
	if ev == nil {
		return nil
	}
	for _, tag := range ev.Tags {
		name, mark := wire.At(tag, 0), wire.At(tag, 2)
		if (name == "relay" || name == "r" && ev.Kind != nostr.KindCommunityDefinition) && (use == "" || mark == "" || mark == use) {
			urls = append(urls, wire.At(tag, 1))
		}
	}
	return urls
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
