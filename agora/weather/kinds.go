package weather

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package.
const (
	KindReading = 4223
	KindStation = 16158
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev, model.Of(ParseStation), model.Of(ParseReading))
}
