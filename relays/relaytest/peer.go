package relaytest

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/sync/reconcile"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Peer is one client's connection.
type Peer struct {
	filters     nostr.Filters // of the latest request
	relay       *Relay
	ws          *websocket.Conn
	challenge   string
	comparisons map[string]*reconcile.Session

	// These are under the relay's lock.
	user          string
	subscriptions map[string]func(*nostr.Event) bool
}

// Send sends the items as a JSON array, and reports whether the client is still there.
func (p *Peer) Send(items ...any) bool {
	text, err := json.Marshal(items)
	return err == nil && p.SendRaw(string(text))
}

// SendRaw is [Peer.Send] for text as it is.
func (p *Peer) SendRaw(text string) bool {
	return p.ws.Write(context.Background(), websocket.MessageText, []byte(text)) == nil
}

// Filters returns the filters of the request for which OnRequest is called.
func (p *Peer) Filters() nostr.Filters { return p.filters }

// HangUp drops the connection without a goodbye.
func (p *Peer) HangUp() { _ = p.ws.CloseNow() }

func (p *Peer) sendEvent(id string, e entry) {
	quoted, _ := json.Marshal(id) // a string always encodes
	p.SendRaw(`["EVENT",` + string(quoted) + `,` + e.text + `]`)
}

func (r *Relay) servePeer(w http.ResponseWriter, req *http.Request) {
	ws, err := websocket.Accept(w, req, &websocket.AcceptOptions{InsecureSkipVerify: true}) // any page may use a relay
	if err != nil {
		return
	}
	p := &Peer{relay: r, ws: ws, challenge: rand.Text(), comparisons: map[string]*reconcile.Session{}, subscriptions: map[string]func(*nostr.Event) bool{}}
	defer p.HangUp()
	r.locked(func() {
		r.peers[p] = true
		r.stats.Connections++
	})
	defer r.locked(func() { delete(r.peers, p) })
	ws.SetReadLimit(int64(cmp.Or(r.config.MaxMessageLength, wire.MaxJSONSize)))
	if r.config.Greeting != "" {
		p.Send("NOTICE", r.config.Greeting)
	}
	if r.config.Login == LoginForEverything || r.config.Login == LoginInSilence {
		p.Send("AUTH", p.challenge)
	}
	for !r.isClosed() {
		_, text, err := ws.Read(context.Background())
		if err != nil {
			return
		}
		r.locked(func() { r.stats.BytesReceived += len(text) })
		p.handle(text)
	}
}

func (p *Peer) handle(text []byte) {
	r := p.relay
	var items []json.RawMessage
	var label, id string
	if json.Unmarshal(text, &items) != nil || len(items) < 2 || json.Unmarshal(items[0], &label) != nil {
		p.Send("NOTICE", "invalid: not a message")
		return
	}
	_ = json.Unmarshal(items[1], &id)   // or else it is an event
	ev, _ := moot.DecodeEvent(items[1]) // or else it is an id
	if label == "REQ" {
		r.locked(func() { r.stats.Requests++ })
	}
	switch limit := r.config.RateLimit; {
	case (label == "REQ" || limit.EveryMessage) && !r.allow():
		p.limitRate(label, id, ev)
	case label == "REQ":
		p.request(id, items[2:])
	case label == "CLOSE":
		r.locked(func() { delete(p.subscriptions, id) })
	case r.config.NIP77 && strings.HasPrefix(label, "NEG-"):
		p.compare(label, id, items[2:])
	case label == "EVENT" && ev != nil:
		p.accept(ev)
	case label == "AUTH" && ev != nil:
		p.logIn(ev)
	default:
		p.Send("NOTICE", "invalid: unknown or malformed message")
	}
}

func (p *Peer) limitRate(label, id string, ev *nostr.Event) {
	const reason = "rate-limited: slow down"
	switch how := p.relay.config.RateLimit.Refusal; {
	case label == "REQ":
		p.refuse(how, id, reason)
	case ev != nil && how == ByClosed:
		p.relay.locked(func() { p.relay.stats.Refusals++ })
		p.Send("OK", ev.ID, false, reason)
	default:
		p.refuse(ByNotice, id, reason)
	}
}

func (p *Peer) logIn(ev *nostr.Event) {
	r := p.relay
	if r.config.OnLogin != nil && r.config.OnLogin(p, ev) {
		return
	}
	valid := moot.Verify(ev) == nil && ev.Kind == nostr.KindClientAuthentication && wire.Has(ev.Tags, "challenge", p.challenge) &&
		strings.EqualFold(strings.TrimSuffix(wire.Value(ev.Tags, "relay"), "/"), r.URL)
	if valid {
		r.locked(func() {
			p.user = ev.PubKey
			r.stats.Logins++
		})
	}
	if !r.config.NoLoginOK {
		p.Send("OK", ev.ID, valid, "")
	}
}

func (p *Peer) isLoggedIn() (is bool) {
	p.relay.locked(func() { is = p.user != "" })
	return is
}

func isPrivate(kind int) bool {
	return kind == nostr.KindEncryptedDirectMessage || kind == nostr.KindGiftWrap
}

// mayRead needs the relay's lock.
func (p *Peer) mayRead(ev *nostr.Event) bool {
	guarded := p.relay.config.Login == LoginOnDemand || p.relay.config.Login == LoginInSilence
	return !guarded || !isPrivate(ev.Kind) || p.user != "" && (p.user == ev.PubKey || wire.Has(ev.Tags, "p", p.user))
}
