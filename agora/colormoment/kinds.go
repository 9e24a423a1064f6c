package colormoment

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// KindMoment is the kind of a [Moment].
const KindMoment = 3367

// Validate checks the id, the signature and every rule of a moment.
func Validate(ev *nostr.Event) error { return model.Validate(ev, model.Of(ParseMoment)) }
