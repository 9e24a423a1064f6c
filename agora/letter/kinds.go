package letter

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// KindLetter is the kind of a [Letter].
const KindLetter = 8211

// Validate checks the id, the signature and every rule of a letter that can be
// checked without opening it.
func Validate(ev *nostr.Event) error { return model.Validate(ev, model.Of(ParseLetter)) }
