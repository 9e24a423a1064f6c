package avatar

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// KindProfile is the kind of a [Profile].
const KindProfile = 0

// Validate checks the id, the signature and every rule of a profile.
func Validate(ev *nostr.Event) error { return model.Validate(ev, model.Of(ParseProfile)) }
