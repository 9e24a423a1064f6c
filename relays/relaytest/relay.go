// Package relaytest is a Nostr relay on loopback, for tests. Call [Start] with
// the zero [Config] for a plain relay, or with a preset such as [Khatru] for the
// limits and habits of a relay that people run. [Presets] lists them all.
// A [Network] runs relays without sockets, for testing/synctest.
package relaytest

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"
)

// A Relay is a running relay. It is safe for concurrent use, and must be closed.
type Relay struct {
	URL string // "ws://127.0.0.1:port", or on a Network "ws://relay1.test"

	config  Config
	stop    func() // the HTTP server
	serving sync.WaitGroup
	closed  chan struct{}

	mu     sync.Mutex
	store  store
	peers  map[*Peer]bool
	stats  Stats
	spent  int // of the rate limit
	filled time.Time
}

// Stats counts what a relay has done.
type Stats struct {
	Connections   int
	Requests      int
	Refusals      int // of requests, and of other messages by the rate limit
	Logins        int
	Comparisons   int // by NIP-77
	EventsSent    int
	BytesReceived int
}

// Start starts a relay that holds the events, as [Relay.Add] would store them.
// Like httptest.NewServer, it panics if it cannot listen.
func Start(config Config, events ...*nostr.Event) *Relay {
	r := newRelay(config, events)
	server := httptest.NewUnstartedServer(http.HandlerFunc(r.serve))
	r.URL, r.stop = "ws://"+server.Listener.Addr().String(), server.Close
	server.Start()
	return r
}

func newRelay(config Config, events []*nostr.Event) *Relay {
	r := &Relay{config: config, peers: map[*Peer]bool{}, closed: make(chan struct{})}
	r.store.prune, r.store.dropDeletions = config.Prune, config.DropDeletions
	r.Add(events...)
	return r
}

// Close stops the relay and waits for its goroutines.
func (r *Relay) Close() {
	r.locked(func() {
		if !r.isClosed() {
			close(r.closed)
		}
	})
	r.stop()
	r.HangUp()
	r.serving.Wait()
}

func (r *Relay) isClosed() bool {
	select {
	case <-r.closed:
		return true
	default:
		return false
	}
}

// HangUp drops every connection.
func (r *Relay) HangUp() {
	var peers []*Peer
	r.locked(func() { peers = slices.Collect(maps.Keys(r.peers)) })
	for _, p := range peers {
		p.HangUp()
	}
}

// Add stores events without verifying them, and tells no subscriber: as if they
// had come while the client was away.
func (r *Relay) Add(events ...*nostr.Event) { r.locked(func() { r.store.add(events) }) }

// Publish stores events without verifying them, and sends them to the subscribers.
func (r *Relay) Publish(events ...*nostr.Event) {
	type delivery struct {
		peer *Peer
		id   string
		entry
	}
	var deliveries []delivery
	r.locked(func() {
		for _, e := range r.store.add(events) {
			for p := range r.peers {
				for id, matches := range p.subscriptions {
					if matches(e.Event) && p.mayRead(e.Event) {
						deliveries = append(deliveries, delivery{p, id, e})
					}
				}
			}
		}
		r.stats.EventsSent += len(deliveries)
	})
	for _, d := range deliveries {
		d.peer.sendEvent(d.id, d.entry)
	}
}

// Remove forgets events, as a relay does that has run out of room.
func (r *Relay) Remove(events ...*nostr.Event) { r.locked(func() { r.store.remove(events) }) }

// Events returns what the relay holds, newest first.
func (r *Relay) Events() (events []*nostr.Event) {
	r.locked(func() {
		for _, e := range slices.Backward(r.store.sorted()) {
			events = append(events, e.Event)
		}
	})
	return events
}

// Stats returns the counts so far.
func (r *Relay) Stats() (stats Stats) {
	r.locked(func() { stats = r.stats })
	return stats
}

func (r *Relay) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

// delay reports whether the relay is still open.
func (r *Relay) delay() bool {
	select {
	case <-time.After(r.config.Delay):
		return true
	case <-r.closed:
		return false
	}
}

func (r *Relay) serve(w http.ResponseWriter, req *http.Request) {
	r.serving.Add(1)
	defer r.serving.Done()
	switch {
	case !r.delay():
	case strings.EqualFold(req.Header.Get("Upgrade"), "websocket"):
		r.servePeer(w, req)
	case r.config.NIP11:
		r.serveInfo(w)
	default:
		http.NotFound(w, req)
	}
}

func (r *Relay) serveInfo(w http.ResponseWriter) {
	type limitation struct {
		MaxLimit         int  `json:"max_limit,omitempty"`
		MaxMessageLength int  `json:"max_message_length,omitempty"`
		MaxSubscriptions int  `json:"max_subscriptions,omitempty"`
		AuthRequired     bool `json:"auth_required"`
	}
	c := r.config
	var nips []int
	if c.NIP77 {
		nips = []int{1, 11, 77}
	}
	w.Header().Set("Content-Type", "application/nostr+json")
	_ = json.NewEncoder(w).Encode(struct { // the client may have gone
		Name       string     `json:"name"`
		NIPs       []int      `json:"supported_nips,omitempty"`
		Limitation limitation `json:"limitation"`
	}{c.Name, nips, limitation{cmp.Or(c.MaxLimit, c.MaxEvents), c.MaxMessageLength, c.MaxSubscriptions, c.Login == LoginForEverything}})
}

// allow spends one message of the rate limit.
func (r *Relay) allow() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	limit := r.config.RateLimit
	if limit.Period <= 0 {
		return true
	}
	if r.filled.IsZero() {
		r.filled = time.Now()
	}
	periods := time.Since(r.filled) / limit.Period
	r.spent, r.filled = max(0, r.spent-int(periods)*limit.Refill), r.filled.Add(periods*limit.Period)
	if r.spent >= limit.Burst {
		return false
	}
	r.spent++
	return true
}
