package agora

import (
	"errors"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/bolt11"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A ZapReceipt is an LNURL server's claim that an invoice was paid (kind 9735,
// NIP-57). Anyone can sign it, so it has no amount until [ResolveZaps] or
// [ResolveSubmissions] checks it and returns a [Zap].
type ZapReceipt struct {
	moot.Meta
	Recipient    string
	EventID      string
	EventAddress moot.Address
	Payer        string // a copy for filters; the author of Request is what counts
	Invoice      string // BOLT 11
	Request      string // the signed [ZapRequest], as the JSON that the server was sent
	Preimage     string // no proof of payment: the server made it
	Content      string
}

func (r *ZapReceipt) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindZapReceipt)
	wire.Essential(t, "p", &r.Recipient, wire.Hex)
	wire.Optional(t, "e", &r.EventID, wire.Hex)
	wire.Optional(t, "a", &r.EventAddress, model.Address)
	wire.Optional(t, "P", &r.Payer, wire.Hex)
	hasInvoice := wire.Essential(t, "bolt11", &r.Invoice, wire.Text)
	hasRequest := wire.Essential(t, "description", &r.Request, wire.Text)
	wire.Optional(t, "preimage", &r.Preimage, wire.Text)
	t.Content(&r.Content)
	if !t.Strict() || !hasInvoice || !hasRequest {
		return
	}
	_, _, err := r.open()
	if invalid, ok := errors.AsType[*moot.InvalidError](err); ok {
		for _, p := range invalid.Problems {
			t.Check(false, p.Field, p.Value, p.Rule)
		}
	}
}

// open reads the invoice and the request, and checks that all three agree.
func (r ZapReceipt) open() (bolt11.Invoice, ZapRequest, error) {
	var problems []error
	check := func(ok bool, field, value, rule string) {
		if !ok {
			problems = append(problems, wire.Invalid(field, value, rule))
		}
	}
	invoice, err := bolt11.Parse(r.Invoice)
	if err != nil {
		check(false, "bolt11", r.Invoice, err.Error())
	}
	var request ZapRequest
	ev, err := wire.DecodeEvent([]byte(r.Request))
	if err == nil {
		request, err = ParseZapRequest(ev)
	}
	if err != nil {
		check(false, "description", r.Request, "must be a zap request ("+err.Error()+")")
	}
	if problems == nil {
		const rule = "must be that of the zap request"
		check(r.Recipient == request.Recipient, "p", r.Recipient, rule)
		check(r.EventID == "" || r.EventID == request.EventID, "e", r.EventID, rule)
		check(r.EventAddress.IsZero() || r.EventAddress == request.EventAddress, "a", r.EventAddress.String(), rule)
		// An amount that is no number says nothing. The invoice's is the one that counts.
		amount := wire.Value(ev.Tags, "amount")
		unsaid := amount == "" || strings.Trim(amount, "0123456789") != ""
		check(unsaid || request.Millisats == invoice.Millisats, "bolt11", r.Invoice, "must be for the amount of the zap request")
	}
	return invoice, request, model.Join(problems...)
}

// ParseZapReceipt reads a kind 9735 event.
func ParseZapReceipt(ev *nostr.Event) (ZapReceipt, error) { return wire.Parse(ev, (*ZapReceipt).table) }

// Validate implements [moot.Model].
func (r ZapReceipt) Validate() error { return wire.Validate(r, (*ZapReceipt).table) }

// Build implements [moot.Model].
func (r ZapReceipt) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*ZapReceipt).table)
}
