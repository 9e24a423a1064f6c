package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package.
const (
	KindVouch        = 1800
	KindNotification = 1801
	KindKeyLink      = 1802
	KindFeedback     = 1804
	KindProvenance   = 10800
	KindVoice        = 30800 // also an [Initiative]
	KindEntity       = 30801 // also a [Commitment] in [DialectLegacy]
	KindSubscription = 30802 // also a [Completion] in [DialectLegacy]
	KindComment      = 30803
	KindAction       = 30810
	KindCommitment   = 30811
	KindCompletion   = 30812
	KindAttestation  = 30850
)

// parsers is by kind. Where two share one, each declines the other's events.
var parsers = map[int][]model.Parser{
	KindVouch:        {model.Of(ParseVouch)},
	KindNotification: {model.Of(ParseNotification)},
	KindKeyLink:      {model.Of(ParseKeyLink)},
	KindFeedback:     {model.Of(ParseFeedback)},
	KindProvenance:   {model.Of(ParseProvenance)},
	KindVoice:        {model.Of(ParseVoice), model.Of(ParseInitiative)},
	KindEntity:       {model.Of(ParseEntity), model.Of(ParseCommitment)},
	KindSubscription: {model.Of(ParseSubscription), model.Of(ParseCompletion)},
	KindComment:      {model.Of(ParseComment)},
	KindAction:       {model.Of(ParseAction)},
	KindCommitment:   {model.Of(ParseCommitment)},
	KindCompletion:   {model.Of(ParseCompletion)},
	KindAttestation:  {model.Of(ParseAttestation)},
}

// Validate checks the id, the signature and every rule of an event of any kind
// in this package. It does not look at the clock; see [CheckWrite].
func Validate(ev *nostr.Event) error {
	if ev == nil || parsers[ev.Kind] == nil {
		return model.Validate(ev, model.Of(moot.ParseDeletion))
	}
	return model.Validate(ev, parsers[ev.Kind]...)
}
