package agora

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/bolt11"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Zap is a payment whose receipt passed every check.
type Zap struct {
	Receipt   ZapReceipt
	Payer     string // the author of the request
	Millisats int64  // from the invoice
	Content   string // what the payer wrote

	// HashDiffers says that the invoice has the hash of something other than the
	// request, as some wallets' invoices always do. Only the provider's word ties the two.
	HashDiffers bool
}

// Zaps is the payments among some events.
type Zaps struct {
	Counted []Zap // oldest first

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (z *Zaps) Ignored() []moot.Rejection { return z.input.Ignored() }

// ResolveZaps checks zap receipts for any target. A receipt counts if its provider
// is trusted, its request is signed and agrees with the receipt and the invoice, it
// pays mainnet bitcoin to somebody else, and no earlier receipt has that invoice.
// Under [AnyProvider], the invoice must not have the hash of another description.
func ResolveZaps(providers Providers, events []*nostr.Event, opts ...moot.Option) (*Zaps, error) {
	in := input.New(events, opts)
	counted, err := selectZaps(in, providers, func(*nostr.Event) (string, moot.Reason) { return "", input.Wanted })
	if err != nil {
		return nil, err
	}
	return &Zaps{counted, in}, nil
}

// A zapScope says whether an unchecked receipt is wanted, and who wrote what it zaps.
type zapScope func(receipt *nostr.Event) (author string, reason moot.Reason)

// onPosts is the scope of the zaps that pay the authors of the posts, or those
// with whom a post shares its zaps.
func onPosts(posts []*nostr.Event) zapScope {
	authors, shares := make(map[string]string, len(posts)), map[[2]string]bool{}
	for _, post := range posts {
		authors[post.ID] = post.PubKey
		for tag := range post.Tags.FindAll("zap") {
			shares[[2]string{post.ID, tag[1]}] = true
		}
	}
	return func(receipt *nostr.Event) (string, moot.Reason) {
		id, recipient := wire.Value(receipt.Tags, "e"), wire.Value(receipt.Tags, "p")
		author, ok := authors[id]
		if ok && recipient != author && !shares[[2]string{id, recipient}] {
			return author, ReasonWrongRecipient
		}
		return author, input.WantIf(ok)
	}
}

// A payment is what a receipt claims, once it has been read.
type payment struct {
	event   *nostr.Event
	receipt ZapReceipt
	invoice bolt11.Invoice
	request ZapRequest
}

// selectZaps returns the zaps in scope, oldest first.
func selectZaps(in *input.Events, providers Providers, scope zapScope) ([]Zap, error) {
	if err := providers.check(); err != nil {
		return nil, err
	}
	checker := providers.newChecker()
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != KindZapReceipt {
			return moot.ReasonUnrelated
		}
		author, reason := scope(ev)
		if reason != input.Wanted {
			return reason
		}
		switch recipient := wire.Value(ev.Tags, "p"); {
		case !wire.IsHex(recipient, 64):
			return moot.ReasonUnreadable
		case !checker.trusts(ev.PubKey, recipient, author):
			return moot.ReasonUntrusted
		}
		return input.Wanted
	})
	selected = in.Due(selected)
	slices.SortFunc(selected, wire.OldestFirst)

	payments := input.Parse(in, selected, readPayment)
	requests := make([]*nostr.Event, len(payments))
	for i := range payments {
		requests[i] = payments[i].request.Event
	}
	var zaps []Zap
	counted := invoiceSet{}
	// Even under AssumeVerified: a store checks the receipt, not what is inside it.
	for i, verifyErr := range moot.VerifyAll(requests) {
		pay := &payments[i]
		author, _ := scope(pay.event)
		hashDiffers := !pay.describesRequest()
		switch payer, err := pay.request.Author, pay.check(verifyErr); {
		case err != nil:
			in.Reject(pay.event, ReasonUnproven, err)
		case hashDiffers && !checker.names(pay.receipt.Author, pay.receipt.Recipient, author):
			in.Reject(pay.event, ReasonUnproven, errors.New("the invoice's description hash is not that of the zap request, and the provider is not named"))
		case payer == pay.receipt.Recipient || payer == author:
			in.Reject(pay.event, ReasonSelfZap, nil)
		case !counted.add(pay):
			in.Reject(pay.event, ReasonRepeatedInvoice, nil)
		default:
			zaps = append(zaps, Zap{pay.receipt, payer, pay.invoice.Millisats, pay.request.Content, hashDiffers})
		}
	}
	return zaps, nil
}

func readPayment(ev *nostr.Event) (pay payment, err error) {
	pay.event = ev
	if pay.receipt, err = ParseZapReceipt(ev); err == nil {
		pay.invoice, pay.request, err = pay.receipt.open()
	}
	return pay, err
}

// check makes the checks beyond a valid receipt. verifyErr is the result of verifying the request.
func (pay *payment) check(verifyErr error) error {
	switch {
	case verifyErr != nil:
		return fmt.Errorf("the zap request: %w", verifyErr)
	case !pay.invoice.Mainnet:
		return errors.New("the invoice is for a test network")
	case pay.invoice.Millisats == 0:
		return errors.New("the invoice has no amount")
	}
	return nil
}

// describesRequest is also true for an invoice without a hash, which many honest wallets issue.
func (pay *payment) describesRequest() bool {
	matches := func(text []byte) bool {
		sum := sha256.Sum256(text)
		return hex.EncodeToString(sum[:]) == pay.invoice.DescriptionHash
	}
	if pay.invoice.DescriptionHash == "" || matches([]byte(pay.receipt.Request)) {
		return true
	}
	// Some servers hash the request as sent, then reorder its members. NIP-01's
	// order is the likeliest original.
	ev := pay.request.Event
	text, err := wire.Marshal(struct {
		ID        string          `json:"id"`
		PubKey    string          `json:"pubkey"`
		CreatedAt nostr.Timestamp `json:"created_at"`
		Kind      int             `json:"kind"`
		Tags      nostr.Tags      `json:"tags"`
		Content   string          `json:"content"`
		Sig       string          `json:"sig"`
	}{ev.ID, ev.PubKey, ev.CreatedAt, ev.Kind, ev.Tags, ev.Content, ev.Sig})
	return err == nil && matches(text)
}

// An invoiceSet records each invoice per provider and per recipient. With one global
// set, an entrant's server could cancel a rival's zaps by copying them.
type invoiceSet map[[2]string]bool

func (s invoiceSet) add(pay *payment) bool {
	id := cmp.Or(pay.invoice.PaymentHash, strings.ToLower(pay.receipt.Invoice))
	byProvider, byRecipient := [2]string{id, pay.receipt.Author}, [2]string{id, pay.receipt.Recipient}
	if s[byProvider] || s[byRecipient] {
		return false
	}
	s[byProvider], s[byRecipient] = true, true
	return true
}

// saturatingAdd stops at the largest value. b must not be negative.
func saturatingAdd[T ~int64](a, b T) T { return min(a, math.MaxInt64-b) + b }
