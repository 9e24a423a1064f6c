package relays

import (
	"net/http"

	"github.com/coder/websocket"
)

const inBrowser = true

func dialOptions(*http.Client) *websocket.DialOptions { return nil }
