package simulation

import (
	"context"
	"errors"
	"maps"
	"net"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// dial is the program's only way to the relays.
func (w *world) dial(ctx context.Context, network, address string) (net.Conn, error) {
	i := slices.IndexFunc(w.relays, func(r *relay) bool { return r.URL+":80" == "ws://"+address })
	if i < 0 {
		w.failf("dial", "%s is none of the client's relays", address)
		return nil, errors.New("no such host")
	}
	r := w.relays[i]
	r.mu.Lock()
	r.dials++
	r.mu.Unlock()
	r.countRequests()
	switch how := r.state(); {
	case how == unreachable || w.aborted.Load():
		select {
		case <-ctx.Done():
		case <-r.closed:
		case <-time.After(2 * time.Minute):
		}
		return nil, os.ErrDeadlineExceeded
	case how == down:
		return nil, errors.New("connection refused")
	}
	conn, err := w.network.Dial(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return r.open(conn), nil
}

// A link is the program's end of a connection.
type link struct {
	net.Conn
	number  int         // of its dial
	severed atomic.Bool // nothing gets through, not even the news of that
	closed  chan struct{}
	forget  func()
}

func (r *relay) open(conn net.Conn) *link {
	l := &link{Conn: conn, closed: make(chan struct{})}
	l.forget = sync.OnceFunc(func() {
		close(l.closed)
		r.mu.Lock()
		defer r.mu.Unlock()
		delete(r.links, l)
	})
	bound := maxConnections
	if most := r.config.MaxSubscriptions; most == 0 || most >= roomySubscriptions {
		bound = maxRoomyConnections
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	l.number = r.dials
	if r.links[l] = true; len(r.links) > bound {
		r.failf("connections", "over %d to %s, which %s", bound, r.name, r.condition)
	}
	return l
}

// sever leaves the connections half-open, but for so many of the newest.
func (r *relay) sever(spared int) {
	r.mu.Lock()
	links := slices.SortedFunc(maps.Keys(r.links), func(a, b *link) int { return b.number - a.number })
	r.mu.Unlock()
	for _, l := range links[min(spared, len(links)):] {
		l.severed.Store(true)
		_ = l.Conn.Close() // it cannot fail
	}
}

func (l *link) Read(p []byte) (int, error) {
	n, err := l.Conn.Read(p)
	if l.severed.Load() {
		<-l.closed
		return 0, net.ErrClosed
	}
	return n, err
}

func (l *link) Write(p []byte) (int, error) {
	n, err := l.Conn.Write(p)
	if l.severed.Load() {
		return len(p), nil
	}
	return n, err
}

func (l *link) Close() error {
	l.forget()
	return l.Conn.Close()
}
