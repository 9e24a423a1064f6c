package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package.
const (
	KindLegacyMessage = 4
	KindReaction      = 7
	KindSeal          = 13
	KindMessage       = 14
	KindFile          = 15
	KindWrap          = 1059
	KindInboxRelays   = 10050
	KindEphemeralWrap = 21059
)

// Validate checks the id, the signature and every rule of an event of any kind
// in this package. A message, file or reaction is a rumor, and must be unsigned.
func Validate(ev *nostr.Event) error {
	if ev == nil || ev.Kind != KindMessage && ev.Kind != KindFile && ev.Kind != KindReaction {
		return model.Validate(ev, model.Of(ParseWrap), model.Of(ParseSeal), model.Of(ParseLegacyMessage), model.Of(ParseInboxRelays))
	}
	if err := checkRumor(ev); err != nil {
		return err
	}
	m, err := model.Parse(ev, model.Of(ParseMessage), model.Of(ParseFile), model.Of(ParseReaction))
	if err != nil {
		return err
	}
	return m.Validate()
}
