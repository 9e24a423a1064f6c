package agora

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A ZapRequest asks for an invoice to pay (kind 9734, NIP-57). The payer signs
// it and sends it to the recipient's LNURL server, not to relays.
type ZapRequest struct {
	moot.Meta
	Recipient    string
	EventID      string       // what is zapped, such as a submission; empty for a profile
	EventAddress moot.Address // if what is zapped has one
	Millisats    int64        // zero leaves it unsaid
	LNURL        string       // the recipient's, in bech32
	Relays       []string     // where the receipt is to go
	Content      string
}

var (
	millisatsType = wire.OmitZero(wire.Amount)

	relaysType = wire.Type[[]string]{
		Read: func(tag nostr.Tag) (relays []string, err error) {
			for i := 1; i < len(tag); i++ {
				wire.Item(tag, i, wire.ParseRelay, &err)
			}
			return slices.Clone(tag[1:]), err
		},
		Write: slices.Clone[[]string],
	}
)

func (r *ZapRequest) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindZapRequest)
	wire.Essential(t, "p", &r.Recipient, wire.Hex)
	wire.Optional(t, "e", &r.EventID, wire.Hex)
	wire.Optional(t, "a", &r.EventAddress, model.Address)
	wire.Optional(t, "amount", &r.Millisats, millisatsType)
	wire.Optional(t, "lnurl", &r.LNURL, wire.Text)
	wire.Required(t, "relays", &r.Relays, relaysType)
	t.Content(&r.Content)
	// A second "p" or "e" would make it unclear who or what was paid.
	for _, tag := range t.Unread() {
		t.Need(tag[0] != "p" && (tag[0] != "e" || r.EventID == ""), tag[0], wire.At(tag, 1), "must appear once")
	}
}

// ParseZapRequest reads a kind 9734 event.
func ParseZapRequest(ev *nostr.Event) (ZapRequest, error) { return wire.Parse(ev, (*ZapRequest).table) }

// Validate implements [moot.Model].
func (r ZapRequest) Validate() error { return wire.Validate(r, (*ZapRequest).table) }

// Build implements [moot.Model].
func (r ZapRequest) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*ZapRequest).table)
}
