package relays

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http/httptrace"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"
)

// A conn is one connection, used by one call at a time. That call does the
// reading, so a relay can queue nothing in our memory.
type conn struct {
	url    string
	ws     *nostr.Connection
	socket net.Conn // nil in a browser

	requests  int
	challenge string
	notice    string // the latest, which may explain a silence
	loggedIn  bool
}

func dial(ctx context.Context, url string) (c *conn, err error) {
	c = &conn{url: url}
	// go-nostr's connection offers neither its socket nor a redirect policy. A
	// trace gives the first. Its hooks cannot return an error, and cancelling
	// would not stop the next dial, so a redirect is left by a panic.
	var answered atomic.Bool
	trace := &httptrace.ClientTrace{
		GotConn:              func(info httptrace.GotConnInfo) { c.socket = info.Conn },
		GotFirstResponseByte: func() { answered.Store(true) },
		GetConn: func(string) {
			if answered.Load() {
				panic(redirected{})
			}
		},
	}
	defer func() {
		if r := recover(); r == (redirected{}) {
			err = errRedirect
		} else if r != nil {
			panic(r)
		}
		if err != nil && c.socket != nil {
			_ = c.socket.Close() // or the HTTP transport would keep it
		}
	}()
	if c.ws, err = nostr.NewConnection(httptrace.WithClientTrace(ctx, trace), url, nil, nil); err != nil {
		err = linkError{err}
	}
	return c, err
}

type redirected struct{}

// close says goodbye, but does not wait long for a relay to say it back.
func (c *conn) close() {
	if c.socket != nil {
		_ = c.socket.SetDeadline(time.Now().Add(50 * time.Millisecond))
	}
	_ = c.ws.Close() // the connection ends either way
}

func (c *conn) send(ctx context.Context, envelope json.Marshaler) error {
	text, err := envelope.MarshalJSON()
	if err != nil {
		return err
	}
	if err := c.ws.WriteMessage(ctx, text); err != nil {
		return linkError{err}
	}
	return nil
}

// request opens a subscription and returns its id.
func (c *conn) request(ctx context.Context, filters ...nostr.Filter) (string, error) {
	c.requests++
	id := "moot-" + strconv.Itoa(c.requests)
	return id, c.send(ctx, nostr.ReqEnvelope{SubscriptionID: id, Filters: filters})
}

// next returns the next frame. One that cannot be read is errGarbled, after
// which the connection is still good.
func (c *conn) next(ctx context.Context) (frame, error) {
	var text bytes.Buffer // the connection limits a frame to 32 MiB
	if err := c.ws.ReadMessage(ctx, &text); err != nil {
		return frame{}, linkError{err}
	}
	f, err := parseFrame(text.Bytes())
	switch f.label {
	case "AUTH":
		c.challenge, c.loggedIn = f.id, false
	case "NOTICE":
		c.notice = f.id
	}
	return f, err
}

// offer sends an event and waits for the relay's verdict on it.
func (c *conn) offer(ctx context.Context, envelope json.Marshaler, id string) (message string, err error) {
	if err := c.send(ctx, envelope); err != nil {
		return "", err
	}
	for {
		switch f, err := c.next(ctx); {
		case errors.Is(err, errGarbled):
		case err != nil:
			return "", err
		case f.label == "OK" && f.id == id && f.ok:
			return f.message, nil
		case f.label == "OK" && f.id == id:
			return f.message, &RefusedError{f.message}
		}
	}
}
