package moot

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// DecodeEvent reads an event from JSON, without verifying it. Unlike go-nostr's
// decoder it passes over members that it does not know, names one that is
// missing or of the wrong type, and stops at the limits.
func DecodeEvent(text []byte) (*nostr.Event, error) { return wire.DecodeEvent(text) }
