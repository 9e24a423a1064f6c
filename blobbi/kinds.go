package blobbi

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. NIP-BB calls the last three regular, but they lie
// in the replaceable range: a relay keeps one of each for an author, whichever
// pet it is about.
const (
	KindPet         = 31124
	KindProfile     = 11125
	KindOldProfile  = 31125 // read, never written
	KindInteraction = 1124
	KindLogEntry    = 14919
	KindBreeding    = 14920
	KindRecord      = 14921
)

// A Dialect is the generation of the format that an event came in. Build ignores it.
type Dialect string

// The dialects, newest first.
const (
	DialectCurrent Dialect = ""
	// DialectAgora is the form of April 2026, where an event shows any sign of it.
	DialectAgora Dialect = "agora"
	// DialectLegacy is the original app's form: a kind 31125 profile, or a pet
	// that today's apps hide for its slug, a missing name or seed, or an old tag.
	DialectLegacy Dialect = "legacy"
)

const (
	ecosystem     = "blobbi:ecosystem:v1" // the value of the "b" tag
	ecosystemRule = "must be " + ecosystem
)

// Validate checks the id, the signature and every rule of an event of any kind in this package.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev, model.Of(ParsePet), model.Of(ParseProfile), model.Of(ParseInteraction),
		model.Of(ParseLogEntry), model.Of(ParseBreeding), model.Of(ParseRecord), model.Of(moot.ParseDeletion))
}
