package profiletabs

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// KindList is the kind of a [List].
const KindList = 16769

// Validate checks the id, the signature and every rule of a list of tabs.
func Validate(ev *nostr.Event) error { return model.Validate(ev, model.Of(ParseList)) }
