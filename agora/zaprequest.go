package agora

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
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

	// someRelaysType reads the good URLs of a tag that has bad ones too.
	someRelaysType = wire.Type[[]string]{
		Read: func(tag nostr.Tag) ([]string, error) {
			relays, err := relaysType.Read(tag)
			relays = slices.DeleteFunc(relays, func(url string) bool {
				relay, _ := wire.ParseRelay(url)
				return relay == ""
			})
			if err != nil && len(relays) > 0 {
				err = wire.Flaw("must list only ws or wss URLs")
			}
			return relays, err
		},
		Canon: func(tag nostr.Tag) nostr.Tag {
			return slices.DeleteFunc(slices.Clone(tag), func(item string) bool { return item == "" })
		},
	}
)

func (r *ZapRequest) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindZapRequest)
	wire.Essential(t, "p", &r.Recipient, wire.Hex)
	wire.Optional(t, "e", &r.EventID, wire.Hex)
	wire.Optional(t, "a", &r.EventAddress, model.Address)
	wire.Optional(t, "amount", &r.Millisats, millisatsType)
	wire.Optional(t, "lnurl", &r.LNURL, wire.Text)
	r.relaysTable(t)
	t.Content(&r.Content)
	// Another "p" or "e" would make it unclear who or what was paid.
	for _, tag := range t.Unread() {
		value := wire.At(tag, 1)
		conflicts := tag[0] == "p" && value != r.Recipient || tag[0] == "e" && r.EventID != "" && value != r.EventID
		t.Need(!conflicts || value == "", tag[0], value, "must appear once")
	}
}

func (r *ZapRequest) relaysTable(t *wire.Table) {
	switch {
	case t.Reading():
		wire.Required(t, "relays", &r.Relays, someRelaysType)
	case len(r.Relays) > 0 && slices.Equal(r.Relays, fieldOf(r.Event, "relays", someRelaysType)):
		t.Fixed("relays") // as it came, with any bad URLs
	default:
		wire.Required(t, "relays", &r.Relays, relaysType)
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
