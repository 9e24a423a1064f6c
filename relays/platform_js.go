package relays

import (
	"context"
	"net/http"
	"strings"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"
)

const inBrowser = true

func dialOptions(*http.Client) *websocket.DialOptions { return nil }

// ping asks for an event that cannot exist, since a page cannot send a ping frame.
// Any frame at all shows that the connection is alive.
func (c *conn) ping(ctx context.Context) error {
	call := c.newCall(&request{filter: nostr.Filter{IDs: []string{strings.Repeat("0", 64)}, Limit: 1}})
	defer c.forget(call)
	c.send(call.text)
	select {
	case <-call.done:
	case <-call.noticed:
	case <-ctx.Done():
		return ctx.Err()
	}
	return nil
}
