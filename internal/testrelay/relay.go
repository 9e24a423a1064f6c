// Package testrelay is a relay on loopback that can be made to misbehave.
package testrelay

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// Config says how a relay behaves. The zero value is an honest relay without a cap.
type Config struct {
	Cap   int  // the most events in one answer
	Login bool // refuse everything until a NIP-42 login
	// OnRequest and OnEvent come before the relay's own handling, which they
	// skip by returning true.
	OnRequest func(p *Peer, id string) bool
	OnEvent   func(p *Peer, ev *nostr.Event) bool
}

// A Relay stores every event, deletions and old versions too.
type Relay struct {
	URL      string
	Store    moot.MemorySource // adding to it tells no subscriber
	Requests atomic.Int64

	config  Config
	server  *httptest.Server
	serving sync.WaitGroup
	mu      sync.Mutex
	peers   map[*Peer]map[string]nostr.Filters // with their subscriptions
}

// Start starts a relay that holds the events.
func Start(config Config, events ...*nostr.Event) *Relay {
	r := &Relay{config: config, peers: map[*Peer]map[string]nostr.Filters{}}
	r.Store.Add(events...)
	r.server = httptest.NewServer(http.HandlerFunc(r.serve))
	r.URL = "ws" + strings.TrimPrefix(r.server.URL, "http")
	return r
}

// Close stops the relay and waits for its goroutines.
func (r *Relay) Close() {
	r.server.Close()
	r.HangUp()
	r.serving.Wait()
}

// HangUp drops every connection.
func (r *Relay) HangUp() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for p := range r.peers {
		p.HangUp()
	}
}

// A Peer is one client's connection.
type Peer struct {
	ws       *websocket.Conn
	loggedIn bool
}

// Send sends a frame, and reports whether the client is still there.
func (p *Peer) Send(frame ...any) bool {
	text, err := json.Marshal(frame)
	return err == nil && p.SendRaw(string(text))
}

// SendRaw is [Peer.Send] for text as it is.
func (p *Peer) SendRaw(text string) bool {
	return p.ws.Write(context.Background(), websocket.MessageText, []byte(text)) == nil
}

// HangUp drops the connection without a goodbye.
func (p *Peer) HangUp() { _ = p.ws.CloseNow() }

const challenge = "prove it"

func (r *Relay) serve(w http.ResponseWriter, req *http.Request) {
	r.serving.Add(1)
	defer r.serving.Done()
	ws, err := websocket.Accept(w, req, nil)
	if err != nil {
		return
	}
	ws.SetReadLimit(1 << 20)
	p := &Peer{ws: ws, loggedIn: !r.config.Login}
	r.locked(func() { r.peers[p] = map[string]nostr.Filters{} })
	defer r.locked(func() { delete(r.peers, p) })
	defer p.HangUp()
	if r.config.Login {
		p.Send("AUTH", challenge)
	}
	for {
		_, text, err := ws.Read(context.Background())
		if err != nil {
			return
		}
		message, _ := nostr.NewMessageParser().ParseMessage(string(text))
		switch m := message.(type) {
		case *nostr.ReqEnvelope:
			r.answer(p, m.SubscriptionID, m.Filters)
		case *nostr.CloseEnvelope:
			r.locked(func() { delete(r.peers[p], string(*m)) })
		case *nostr.EventEnvelope:
			r.accept(p, &m.Event)
		case *nostr.AuthEnvelope:
			ev := &m.Event
			p.loggedIn = moot.Verify(ev) == nil && ev.Kind == 22242 &&
				ev.Tags.FindWithValue("challenge", challenge) != nil && ev.Tags.FindWithValue("relay", r.URL) != nil
			p.Send("OK", ev.ID, p.loggedIn, "")
		}
	}
}

func (r *Relay) locked(work func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	work()
}

func (r *Relay) answer(p *Peer, id string, filters nostr.Filters) {
	r.Requests.Add(1)
	if r.config.OnRequest != nil && r.config.OnRequest(p, id) {
		return
	}
	if !p.loggedIn {
		p.Send("CLOSED", id, "auth-required: members only")
		return
	}
	r.locked(func() { r.peers[p][id] = filters })
	for _, filter := range filters {
		events, _ := r.Store.QuerySync(context.Background(), filter)
		if r.config.Cap > 0 {
			events = events[:min(len(events), r.config.Cap)]
		}
		for _, ev := range events {
			p.Send("EVENT", id, ev)
		}
	}
	p.Send("EOSE", id)
}

func (r *Relay) accept(p *Peer, ev *nostr.Event) {
	if r.config.OnEvent != nil && r.config.OnEvent(p, ev) {
		return
	}
	if !p.loggedIn {
		p.Send("OK", ev.ID, false, "auth-required: members only")
		return
	}
	r.Store.Add(ev)
	p.Send("OK", ev.ID, true, "")
	r.locked(func() {
		for peer, subscriptions := range r.peers {
			for id, filters := range subscriptions {
				if filters.Match(ev) {
					peer.Send("EVENT", id, ev)
				}
			}
		}
	})
}
