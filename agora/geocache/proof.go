package geocache

import (
	"encoding/hex"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Proof says that a finder was at a cache (kind 7517). The finder signs it
// with the cache's key, not their own.
type Proof struct {
	moot.Meta
	Finder string
	Cache  moot.Address
}

// A visit is the value of a proof's "a" tag, which is not a NIP-01 address.
type visit struct {
	finder string
	cache  moot.Address
}

var visitType = wire.Verbatim(wire.OmitZero(wire.Scalar(
	func(s string) (visit, error) {
		finder, naddr, _ := strings.Cut(s, ":")
		cache, _, err := moot.ParseNaddr(naddr)
		if err != nil || !wire.IsHex(finder, 64) || cache.Kind != KindListing && cache.Kind != KindOldListing {
			return visit{}, wire.Rule("must be the finder's key, a colon and the naddr of a listing")
		}
		return visit{finder, cache}, nil
	},
	func(v visit) string {
		naddr, _ := v.cache.Naddr() // without it the tag is unreadable, which is reported
		return v.finder + ":" + naddr
	},
)))

func (p *Proof) table(t *wire.Table) {
	model.Kind(t, &p.Meta, KindProof)
	v := visit{p.Finder, p.Cache}
	if !wire.Essential(t, "a", &v, visitType) {
		return
	}
	p.Finder, p.Cache = v.finder, v.cache
	if t.Strict() {
		want := phrase(p.Finder)
		content := want
		t.Content(&content)
		t.Check(content == want, "content", content, "must be "+wire.Quote(want))
	}
}

func phrase(finder string) string {
	key, _ := hex.DecodeString(finder)               // checked with its tag
	npub, _ := bech32.EncodeFromBase256("npub", key) // bytes always encode
	return "Geocache verification for " + npub
}

// ParseProof reads a kind 7517 event.
func ParseProof(ev *nostr.Event) (Proof, error) { return wire.Parse(ev, (*Proof).table) }

// Validate implements [moot.Model].
func (p Proof) Validate() error { return wire.Validate(p, (*Proof).table) }

// Build implements [moot.Model].
func (p Proof) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(p, author, at, (*Proof).table)
}
