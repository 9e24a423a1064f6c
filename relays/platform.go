//go:build !js

package relays

import (
	"context"
	"net/http"

	"github.com/coder/websocket"
)

const inBrowser = false

func dialOptions(client *http.Client) *websocket.DialOptions {
	return &websocket.DialOptions{HTTPClient: client, CompressionMode: websocket.CompressionContextTakeover}
}

func (c *conn) ping(ctx context.Context) error { return c.ws.Ping(ctx) }
