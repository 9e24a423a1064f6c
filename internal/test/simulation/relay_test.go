package simulation

import (
	"fmt"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// A condition is how a relay treats the program.
type condition string

const (
	well        condition = "is well"
	refusing    condition = "refuses requests"
	blocking    condition = "blocks the client"
	feigning    condition = "refuses by NOTICE and EOSE"
	limiting    condition = "limits the rate"
	stalled     condition = "stalls"       // and then works through what was sent
	deaf        condition = "falls silent" // but for pongs, and then restarts
	dropping    condition = "drops each connection that asks"
	down        condition = "refuses connections"
	unreachable condition = "is unreachable"
)

var failures = []condition{refusing, blocking, feigning, limiting, stalled, deaf, dropping, down, unreachable}

// A relay is a relaytest.Relay that can fail, and that measures its client.
type relay struct {
	*relaytest.Relay
	*history
	name   string
	config relaytest.Config
	closed chan struct{}

	// For the seed's own goroutine.
	backup       []*nostr.Event
	held         map[string]bool // at the last survey
	troubled     time.Time
	withoutKind5 time.Time // since when it has held no deletion; zero if it holds one

	mu        sync.Mutex
	condition condition
	healed    chan struct{}
	failing   time.Time // since when this client has seen it fail
	blocked   time.Time // when it last blocked the client
	served    time.Time // the last request that got past limiting
	links     map[*link]bool
	dials     int
	minute    time.Time // when the present count of requests began
	before    int       // the requests before that
}

func (w *world) addRelay() {
	c := pick(w, append(relaytest.Presets(), relaytest.Config{Name: "a relay that keeps everything"}))
	if w.oneIn(8) {
		c.Name, c.Prune, c.DropDeletions = c.Name+", swallowing deletions", true, true
	}
	if w.oneIn(10) {
		c.Name, c.Login = c.Name+", for members", relaytest.LoginForEverything
	}
	r := &relay{history: w.history, name: fmt.Sprint("relay ", len(w.relays)), closed: make(chan struct{}), condition: well, links: map[*link]bool{}}
	c.OnRequest, c.OnEvent = r.onRequest, r.onEvent
	r.config, r.Relay = c, w.network.Start(c)
	if w.oneIn(2) {
		r.Add(oldDeletion())
	}
	w.logf("%s is %s, with %d deletions", r.name, c.Name, len(r.Events()))
	w.relays = append(w.relays, r)
}

var oldDeletion = sync.OnceValue(func() *nostr.Event {
	return mootest.Sign("passer-by", 0, moot.Deletion{IDs: []string{mootest.ID("a note")}})
})

func (r *relay) state() condition {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.condition
}

func (r *relay) fail(how condition) {
	r.mu.Lock()
	r.condition, r.failing, r.healed = how, time.Now(), make(chan struct{})
	r.mu.Unlock()
	switch how {
	case down:
		r.HangUp()
	case unreachable:
		r.sever(0)
	}
}

func (r *relay) heal() {
	r.mu.Lock()
	was := r.condition
	if r.condition = well; was != well {
		close(r.healed)
	}
	r.mu.Unlock()
	if was == deaf {
		r.HangUp()
	}
}

// meet starts the counts again for a new client.
func (r *relay) meet() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failing, r.blocked = time.Now(), time.Time{}
}

func (r *relay) hasBlocked() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return !r.blocked.IsZero()
}

func (r *relay) onRequest(p *relaytest.Peer, id string) bool {
	r.countRequests()
	reason, handled := r.objection(p)
	switch {
	case reason == "":
	case r.state() == feigning:
		p.Send("NOTICE", reason)
		p.Send("EOSE", id)
	default:
		p.Send("CLOSED", id, reason)
	}
	return handled
}

func (r *relay) onEvent(p *relaytest.Peer, ev *nostr.Event) bool {
	reason, handled := r.objection(p)
	if reason != "" {
		p.Send("OK", ev.ID, false, reason)
	}
	return handled
}

// objection applies the relay's condition to one message.
func (r *relay) objection(p *relaytest.Peer) (reason string, handled bool) {
	r.mu.Lock()
	how, healed, tooSoon := r.condition, r.healed, time.Since(r.served) < 5*time.Second
	if !tooSoon {
		r.served = time.Now()
	}
	if how == blocking {
		r.blocked = time.Now()
	}
	r.mu.Unlock()
	switch {
	case how == deaf || r.aborted.Load():
		return "", true
	case how == refusing || how == feigning:
		return "error: the database is unavailable", true
	case how == blocking:
		return "blocked: not today", true
	case how == limiting && tooSoon:
		return "rate-limited: slow down", true
	case how == dropping:
		p.HangUp()
		return "", true
	case how == stalled:
		<-healed
	}
	return "", false
}

// countRequests aborts the seed when a bound is passed, since a storm would never end.
func (r *relay) countRequests() {
	stats := r.Stats()
	r.mu.Lock()
	defer r.mu.Unlock()
	total := stats.Requests + stats.Comparisons + r.dials
	if time.Since(r.minute) >= time.Minute {
		r.minute, r.before = time.Now(), total-1
	}
	bound := maxRequests
	if r.condition != well && r.minute.Sub(r.failing) >= failingAfter {
		bound = maxFailingRequests
	}
	if total-r.before > bound {
		r.failf("requests", "over %d in a minute to %s, which %s", bound, r.name, r.condition)
		r.aborted.Store(true)
	}
}

func (r *relay) needsLogin() bool { return r.config.Login == relaytest.LoginForEverything }
