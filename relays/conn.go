package relays

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// A purpose is what a connection is for. Private messages have their own, so
// that a login for them is not attached to other queries.
type purpose struct{ private, standing bool }

// A conn is one connection, which many requests share. Its reader never waits
// for them, so one slow caller holds up no other.
type conn struct {
	relay *relay
	purpose
	ctx  context.Context
	fail context.CancelCauseFunc

	dialled chan struct{}
	dialErr error
	ws      *websocket.Conn
	socket  net.Conn // nil in a browser
	out     chan []byte
	turns   turns
	login   loginState

	// These are under the relay's lock.
	users     int
	listening int // of those, the open subscriptions
	isOpen    bool
	retired   bool // it takes no new request, and closes after the last

	mu       sync.Mutex
	calls    []*call           // those that await an answer, and the open subscriptions
	unproven []follow.Listener // closed since it was last heard from: it may have died before
	sent     int
	answered int
	heardAt  time.Time // of the last frame
	endedAt  time.Time // of the last answer
	lostSome bool      // the relay has dropped messages, which may have been CLOSEs
}

// newConn starts dialling. The caller is its first user.
func newConn(r *relay, use purpose) *conn {
	c := &conn{relay: r, purpose: use, dialled: make(chan struct{}), out: make(chan []byte, 64), users: 1}
	c.ctx, c.fail = context.WithCancelCause(r.life)
	c.turns.width = usualQueries
	c.login.challenged = make(chan struct{})
	c.login.busy = make(chan struct{}, 1)
	c.login.served = map[int]bool{}
	r.running.Go(c.run)
	return c
}

func (c *conn) run() {
	r, began := c.relay, time.Now()
	r.info.start.Do(func() {
		r.running.Go(func() {
			defer close(r.info.read)
			r.fetchInfo()
		})
	})
	if c.dialErr = c.dial(); c.dialErr != nil {
		if errors.Is(c.dialErr, ErrTimeout) {
			r.noteSilence()
		}
		c.fail(c.dialErr)
		close(c.dialled)
		return
	}
	r.locked(func() { c.isOpen, r.latency = true, max(r.latency, time.Since(began)) })
	if r.info.failed.CompareAndSwap(true, false) {
		r.running.Go(r.fetchInfo) // it may have been down
	}
	close(c.dialled)

	c.detach(func() { c.fail(c.read()) })
	c.detach(func() { c.fail(c.write()) })
	c.keepAlive()
	c.endSubscriptions(context.Cause(c.ctx))
	c.detach(c.hangUp)
}

// hangUp says goodbye, but does not wait long for the relay to say it back.
func (c *conn) hangUp() {
	if c.socket == nil {
		_ = c.ws.CloseNow()
		return
	}
	defer time.AfterFunc(50*time.Millisecond, func() { _ = c.socket.Close() }).Stop()
	_ = c.ws.Close(websocket.StatusNormalClosure, "") // it ends either way
}

// detach runs work that uses the socket. In a browser that can outlast any
// deadline, so nothing waits for it there.
func (c *conn) detach(work func()) {
	if inBrowser {
		go work()
	} else {
		c.relay.running.Go(work)
	}
}

func (c *conn) dial() error {
	ctx, cancel := context.WithTimeoutCause(c.ctx, c.relay.cfg.timeout, ErrTimeout)
	defer cancel()
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(info httptrace.GotConnInfo) { c.socket = info.Conn }})
	result := make(chan error)
	c.detach(func() {
		ws, resp, err := websocket.Dial(ctx, c.relay.url, dialOptions(c.relay.cfg.http)) //nolint:bodyclose // Dial closes it
		switch {
		case err == nil:
			ws.SetReadLimit(wire.MaxJSONSize)
			c.ws = ws
		case resp != nil && resp.StatusCode == http.StatusTooManyRequests:
			err = &RefusedError{"rate-limited: HTTP status 429"}
		default:
			err = linkError{err}
		}
		if err != nil && c.socket != nil {
			_ = c.socket.Close() // or the HTTP transport would keep it
		}
		select {
		case result <- err:
		case <-ctx.Done():
			if ws != nil {
				_ = ws.CloseNow()
			}
		}
	})
	select {
	case err := <-result:
		if err == nil || ctx.Err() == nil {
			return err
		}
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

func (c *conn) read() error {
	var text bytes.Buffer
	for {
		_, reader, err := c.ws.Reader(context.Background())
		if err == nil {
			_, err = text.ReadFrom(reader)
		}
		if err != nil {
			return linkError{err}
		}
		c.dispatch(parseFrame(text.Bytes()))
		if text.Reset(); text.Cap() > 1<<20 {
			text = bytes.Buffer{}
		}
	}
}

func (c *conn) write() error {
	for {
		select {
		case <-c.ctx.Done():
			return nil
		case text := <-c.out:
			if err := c.ws.Write(context.Background(), websocket.MessageText, text); err != nil {
				// The reader may yet learn why the relay hung up.
				_ = wait.Sleep(c.ctx, 50*time.Millisecond)
				return linkError{err}
			}
		}
	}
}

// send queues a message. Only a relay that has stopped reading lets the queue fill.
func (c *conn) send(text []byte) {
	select {
	case c.out <- text:
	default:
		select {
		case c.out <- text:
		case <-c.ctx.Done():
		case <-time.After(min(c.relay.cfg.timeout, time.Second)):
			c.fail(ErrTimeout)
		}
	}
}

// keepAlive notices a connection that has died without a word, and closes one
// that has long been idle. It returns when the connection ends.
func (c *conn) keepAlive() {
	const longestIdle = 5 * time.Minute
	timeout, busyAt := c.relay.cfg.timeout, time.Now()
	for wait.Sleep(c.ctx, 2*timeout) == nil {
		asked := time.Now()
		var used bool
		c.relay.locked(func() { used = c.users > 0 })
		c.mu.Lock()
		if used || c.endedAt.After(busyAt) {
			busyAt = asked
		}
		heard, idle := c.heardAt, asked.Sub(busyAt) > longestIdle
		c.mu.Unlock()
		if idle {
			c.retire()
		}
		if asked.Sub(heard) < timeout {
			continue
		}
		// Some relays answer no pings, and a browser cannot send one.
		if (inBrowser || !c.pongs(timeout/2)) && !c.heardSince(asked) {
			c.probe(timeout / 2)
			if !c.heardSince(asked) {
				c.fail(ErrTimeout)
			}
		}
	}
}

func (c *conn) pongs(timeout time.Duration) bool {
	ctx, cancel := context.WithTimeout(c.ctx, timeout)
	defer cancel()
	if c.ws.Ping(ctx) != nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unproven = nil
	return true
}

// probe asks for an event that cannot exist. Any frame at all shows that the connection is alive.
func (c *conn) probe(timeout time.Duration) {
	c.exchange(c.ctx, c.newCall(&request{filter: nostr.Filter{IDs: []string{strings.Repeat("0", 64)}, Limit: 1}, isProbe: true}), timeout)
}

func (c *conn) heardSince(t time.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.heardAt.Before(t)
}

// release ends one use of the connection.
func (c *conn) release() {
	c.relay.locked(func() {
		if c.users--; c.users == 0 && (c.retired || !c.isOpen) {
			c.fail(errRetired)
		}
	})
}

// retire closes the connection once nobody uses it.
func (c *conn) retire() {
	c.relay.locked(func() {
		if c.retired = true; c.users == 0 {
			c.fail(errRetired)
		}
	})
}
