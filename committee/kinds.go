package committee

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. The spec calls the last two regular, but all three
// lie in the addressable range and are edited by reusing their slug.
const (
	KindCommittee = 30068
	KindMember    = 39068
	KindOpening   = 39069
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev, model.Of(ParseCommittee), model.Of(ParseMember), model.Of(ParseOpening), model.Of(moot.ParseDeletion))
}
