package profile

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package.
const (
	KindProfile   = 0
	KindRelayList = 10002
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev, model.Of(ParseProfile), model.Of(ParseRelayList))
}
