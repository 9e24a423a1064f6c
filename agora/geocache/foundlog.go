package geocache

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A FoundLog says that its author found a cache (kind 7516).
type FoundLog struct {
	moot.Meta
	Cache   moot.Address
	Images  []string
	Proof   *nostr.Event // a signed [Proof]; worth nothing until [Listing.CheckFind] accepts it
	Content string
}

var embeddedType = wire.Verbatim(wire.Scalar(
	func(s string) (*nostr.Event, error) {
		if s == "" {
			return nil, nil
		}
		ev, err := wire.DecodeEvent([]byte(s))
		if err != nil {
			return nil, wire.Rule("must be an event as JSON")
		}
		return ev, nil
	},
	func(ev *nostr.Event) string {
		if ev == nil {
			return ""
		}
		return ev.String()
	},
))

func (f *FoundLog) table(t *wire.Table) {
	model.Kind(t, &f.Meta, KindFoundLog)
	wire.Essential(t, "a", &f.Cache, cacheType)
	wire.Repeated(t, "image", &f.Images, wire.URL)
	wire.Optional(t, "verification", &f.Proof, embeddedType)
	t.Content(&f.Content)
}

// ParseFoundLog reads a kind 7516 event.
func ParseFoundLog(ev *nostr.Event) (FoundLog, error) { return wire.Parse(ev, (*FoundLog).table) }

// Validate implements [moot.Model].
func (f FoundLog) Validate() error { return wire.Validate(f, (*FoundLog).table) }

// Build implements [moot.Model].
func (f FoundLog) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(f, author, at, (*FoundLog).table)
}
