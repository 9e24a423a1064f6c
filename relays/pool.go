package relays

import (
	"context"
	"fmt"
	"net/url"
	"sync"

	"github.com/nostrmoot/moot"
)

// mostNamed bounds the relays that links and events can make a client know at once.
const mostNamed = 256

// A pool is the relays of a client and of all those made from it, so that they share connections.
type pool struct {
	cfg  *config
	life context.Context
	end  context.CancelCauseFunc

	mu      sync.Mutex
	entries map[string]*pooled // by wire.RelayKey
	own     int                // how many were given to New
}

type pooled struct {
	*relay
	stop  context.CancelFunc
	users int
}

// acquire returns the relay at an address, which must be released. One that is not
// trusted is guarded against private addresses.
func (p *pool) acquire(address, key string, trusted bool) (*relay, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if e := p.entries[key]; e != nil {
		e.users++
		return e.relay, nil
	}
	cfg := p.cfg
	switch {
	case trusted:
		p.own++
	case !p.makeRoom():
		return nil, fmt.Errorf("%w: more than %d named relays are in use", moot.ErrTooLarge, mostNamed)
	case !cfg.allowPrivate:
		u, _ := url.Parse(address) // it has a key, so it can be read
		safe := *cfg
		safe.http, safe.refusal = guarded(cfg.http, u.Hostname()), checkHost(u.Hostname())
		cfg = &safe
	}
	life, stop := context.WithCancel(p.life)
	e := &pooled{newRelay(life, address, cfg), stop, 1}
	e.key, p.entries[key] = key, e
	return e.relay, nil
}

// makeRoom forgets a relay that nobody uses, if it must.
func (p *pool) makeRoom() bool {
	for key, e := range p.entries {
		if len(p.entries)-p.own >= mostNamed && e.users == 0 {
			e.stop()
			e.close()
			delete(p.entries, key)
		}
	}
	return len(p.entries)-p.own < mostNamed
}

func (p *pool) release(relays []*relay) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, r := range relays {
		p.entries[r.key].users--
	}
}

// close waits for the connections, once the pool's life has ended.
func (p *pool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, e := range p.entries {
		e.close()
	}
}
