package relaytest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"

	"github.com/nbd-wtf/go-nostr"
)

// A Network holds relays that use no sockets, so that a test can run under
// testing/synctest and need not wait for real time. Give [Network.Dial] to
// relays.WithDialer. Start the relays inside the bubble, and close them before it ends.
//
// The zero value is an empty network. It is safe for concurrent use.
type Network struct {
	mu        sync.Mutex
	listeners map[address]*listener
}

var (
	errNoSuchRelay = errors.New("no such relay on this network")
	errRefused     = errors.New("connection refused")
)

// Start is like the function [Start], for a relay that only [Network.Dial] reaches.
// The first has the URL ws://relay1.test, the second ws://relay2.test, and so on.
func (n *Network) Start(config Config, events ...*nostr.Event) *Relay {
	r := newRelay(config, events)
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.listeners == nil {
		n.listeners = map[address]*listener{}
	}
	host := fmt.Sprintf("relay%d.test", len(n.listeners)+1)
	l := &listener{address: address(host + ":80"), conns: make(chan net.Conn), closed: make(chan struct{})}
	n.listeners[l.address] = l

	// Not an httptest.Server, whose Close reaches http.DefaultTransport, outside the bubble.
	server := &http.Server{Handler: http.HandlerFunc(r.serve), ConnState: r.countConnection} //nolint:gosec // only the test can connect
	r.URL = "ws://" + host
	r.stop = func() { _, _ = server.Close(), l.Close() }
	r.serving.Go(func() { _ = server.Serve(l) })
	return r
}

// countConnection makes Close wait for connections that have not reached the handler.
func (r *Relay) countConnection(_ net.Conn, state http.ConnState) {
	switch state {
	case http.StateNew:
		r.serving.Add(1)
	case http.StateHijacked, http.StateClosed:
		r.serving.Done()
	default:
	}
}

// Dial connects to one of the network's relays, at an address such as
// "relay1.test:80". It fails for any other address, and for a closed relay.
// As with TCP, a write waits only when the other end has megabytes left to read.
func (n *Network) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	c, err := n.find(address).connect(ctx)
	if err != nil {
		return nil, fmt.Errorf("dial %s %s: %w", network, address, err)
	}
	return c, nil
}

func (n *Network) find(hostPort string) *listener {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.listeners[address(strings.ToLower(hostPort))]
}

type address string

func (address) Network() string  { return "tcp" }
func (a address) String() string { return string(a) }

type listener struct {
	address address
	conns   chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

func (l *listener) connect(ctx context.Context) (net.Conn, error) {
	if l == nil {
		return nil, errNoSuchRelay
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	client, server := pipe("client.test:1", l.address)
	select {
	case l.conns <- server:
		return client, nil
	case <-l.closed:
		return nil, errRefused
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *listener) Accept() (net.Conn, error) {
	select {
	case c := <-l.conns:
		return c, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *listener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (l *listener) Addr() net.Addr { return l.address }
