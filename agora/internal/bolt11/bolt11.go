// Package bolt11 reads what a zap needs from a Lightning invoice (BOLT 11).
//
// It does not check the signature. Any node can sign an invoice, and a zap
// gives no way to know which one should have.
package bolt11

import (
	"encoding/hex"
	"strings"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"github.com/nostrmoot/moot/internal/wire"
)

const (
	// MaxLength is about twice what the largest QR code holds.
	MaxLength = 8192
	// MaxMillisats is all the bitcoin there can be.
	MaxMillisats = 21_000_000 * millisatsPerCoin

	millisatsPerCoin = 100_000_000_000
)

// Lengths in words of five bits, and the types of the fields that are read.
const (
	timeWords      = 7
	signatureWords = 104
	hashWords      = 52

	fieldPaymentHash     = 1
	fieldDescriptionHash = 23
)

// An Invoice is a request for payment.
type Invoice struct {
	Mainnet         bool
	Millisats       int64  // zero if the payer chooses
	PaymentHash     string // hex; wallets leave it out of payments between their own users
	DescriptionHash string // hex; empty if the description is given in full
}

// Parse reads an invoice. Its error is a [wire.Rule].
func Parse(text string) (Invoice, error) {
	if len(text) > MaxLength {
		return Invoice{}, wire.Rule("must be an invoice of at most 8192 characters")
	}
	prefix, words, err := bech32.DecodeNoLimit(text)
	if err != nil {
		return Invoice{}, wire.Rule("must be an invoice in bech32, with a right checksum")
	}
	inv, err := parsePrefix(prefix)
	if err != nil {
		return Invoice{}, err
	}
	const errShort wire.Rule = "must be a whole invoice, but is cut short"
	if len(words) < timeWords+signatureWords {
		return Invoice{}, errShort
	}
	for fields := words[timeWords : len(words)-signatureWords]; len(fields) > 0; {
		if len(fields) < 3 {
			return Invoice{}, errShort
		}
		end := 3 + int(fields[1])<<5 + int(fields[2])
		if end > len(fields) {
			return Invoice{}, errShort
		}
		switch fields[0] {
		case fieldPaymentHash:
			readHash(&inv.PaymentHash, fields[3:end])
		case fieldDescriptionHash:
			readHash(&inv.DescriptionHash, fields[3:end])
		}
		fields = fields[end:]
	}
	return inv, nil
}

// readHash keeps the first field of the right length.
func readHash(hash *string, words []byte) {
	if *hash == "" && len(words) == hashWords {
		data, _ := bech32.ConvertBits(words, 5, 8, true) // with padding it cannot fail
		*hash = hex.EncodeToString(data[:32])
	}
}

func parsePrefix(prefix string) (Invoice, error) {
	amount := strings.TrimLeft(prefix, "abcdefghijklmnopqrstuvwxyz")
	var inv Invoice
	switch strings.TrimSuffix(prefix, amount) {
	case "lnbc":
		inv.Mainnet = true
	case "lntb", "lntbs", "lnbcrt":
	default:
		return Invoice{}, wire.Rule("must be an invoice for a Bitcoin network")
	}
	if amount == "" {
		return inv, nil
	}
	var err error
	inv.Millisats, err = parseAmount(amount)
	return inv, err
}

func parseAmount(amount string) (int64, error) {
	digits, unit := amount[:len(amount)-1], int64(1)
	switch amount[len(amount)-1] {
	case 'm':
		unit = millisatsPerCoin / 1e3
	case 'u':
		unit = millisatsPerCoin / 1e6
	case 'n':
		unit = millisatsPerCoin / 1e9
	case 'p':
		var whole bool
		if digits, whole = strings.CutSuffix(digits, "0"); !whole {
			return 0, wire.Rule("must be an invoice for whole millisats")
		}
	default:
		digits, unit = amount, millisatsPerCoin
	}
	n, err := wire.ParseInt64(digits)
	if err != nil || n == 0 || n > MaxMillisats/unit {
		return 0, wire.Rule("must have an amount from one millisat to 21 million bitcoin")
	}
	return n * unit, nil
}
