package relaytest

import (
	"bytes"
	"io"
	"net"
	"os"
	"sync"
	"time"
)

// bufferSize is how many bytes may be on their way in each direction.
const bufferSize = 4 << 20

// A conn is one end of a connection in memory. It has a buffer, since with
// net.Pipe two ends that both write would wait for each other.
type conn struct {
	// changed is shared by both ends, and its lock guards the fields of both.
	// synctest counts a wait on a Cond as blocked, but not one on a Mutex.
	changed *sync.Cond
	other   *conn
	address address

	unread          bytes.Buffer
	closed          bool
	readBy, writeBy time.Time
}

func pipe(from, to address) (client, server *conn) {
	changed := sync.NewCond(new(sync.Mutex))
	client, server = &conn{changed: changed, address: from}, &conn{changed: changed, address: to}
	client.other, server.other = server, client
	return client, server
}

func (c *conn) Read(p []byte) (int, error) {
	c.changed.L.Lock()
	defer c.changed.L.Unlock()
	for {
		switch {
		case c.closed:
			return 0, net.ErrClosed
		case hasPassed(c.readBy):
			return 0, os.ErrDeadlineExceeded
		case c.unread.Len() > 0 || len(p) == 0:
			c.changed.Broadcast()
			return c.unread.Read(p)
		case c.other.closed:
			return 0, io.EOF
		}
		c.wait(c.readBy)
	}
}

func (c *conn) Write(p []byte) (n int, err error) {
	c.changed.L.Lock()
	defer c.changed.L.Unlock()
	for {
		switch {
		case c.closed:
			return n, net.ErrClosed
		case hasPassed(c.writeBy):
			return n, os.ErrDeadlineExceeded
		case c.other.closed:
			return n, io.ErrClosedPipe
		}
		if fits := min(len(p)-n, bufferSize-c.other.unread.Len()); fits > 0 {
			c.other.unread.Write(p[n : n+fits])
			n += fits
			c.changed.Broadcast()
		}
		if n == len(p) {
			return n, nil
		}
		c.wait(c.writeBy)
	}
}

func hasPassed(deadline time.Time) bool { return !deadline.IsZero() && !time.Now().Before(deadline) }

// wait returns after a change, or at the deadline. It needs the lock.
func (c *conn) wait(deadline time.Time) {
	if !deadline.IsZero() {
		defer time.AfterFunc(time.Until(deadline), func() { _ = c.change(func() {}) }).Stop()
	}
	c.changed.Wait()
}

func (c *conn) change(work func()) error {
	c.changed.L.Lock()
	defer c.changed.L.Unlock()
	if c.closed {
		return net.ErrClosed
	}
	work()
	c.changed.Broadcast()
	return nil
}

func (c *conn) Close() error { return c.change(func() { c.closed, c.unread = true, bytes.Buffer{} }) }

func (c *conn) SetDeadline(t time.Time) error { return c.change(func() { c.readBy, c.writeBy = t, t }) }

func (c *conn) SetReadDeadline(t time.Time) error { return c.change(func() { c.readBy = t }) }

func (c *conn) SetWriteDeadline(t time.Time) error { return c.change(func() { c.writeBy = t }) }

func (c *conn) LocalAddr() net.Addr  { return c.address }
func (c *conn) RemoteAddr() net.Addr { return c.other.address }
