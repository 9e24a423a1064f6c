//go:build !js

package relays

import (
	"net/http"

	"github.com/coder/websocket"
)

const inBrowser = false

func dialOptions(client *http.Client) *websocket.DialOptions {
	return &websocket.DialOptions{HTTPClient: client, CompressionMode: websocket.CompressionContextTakeover}
}
