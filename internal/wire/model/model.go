// Package model is the part of the model mechanics that needs the root
// package, which [wire] cannot import.
package model

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Parser is a ParseX function with its type forgotten.
type Parser func(*nostr.Event) (moot.Model, error)

// Of makes a [Parser].
func Of[T moot.Model](parse func(*nostr.Event) (T, error)) Parser {
	return func(ev *nostr.Event) (moot.Model, error) {
		m, err := parse(ev)
		if err != nil {
			return nil, err
		}
		return m, nil
	}
}

// Parse uses the first parser that does not find ev to be of the wrong kind.
func Parse(ev *nostr.Event, parsers ...Parser) (moot.Model, error) {
	for _, parse := range parsers {
		if m, err := parse(ev); !errors.Is(err, moot.ErrWrongKind) {
			return m, err
		}
	}
	return nil, fmt.Errorf("%w: this kind %d event is not one of the package's", moot.ErrWrongKind, ev.Kind)
}

// Validate is the body of every package's Validate function.
func Validate(ev *nostr.Event, parsers ...Parser) error {
	if err := moot.Verify(ev); err != nil {
		return err
	}
	m, err := Parse(ev, parsers...)
	if err != nil {
		return err
	}
	return m.Validate()
}

// Kind opens a table. Build writes kind; Parse also accepts the older ones.
func Kind(t *wire.Table, m *moot.Meta, kind int, older ...int) {
	t.Open(&m.ID, &m.Author, &m.CreatedAt, &m.Extra, &m.Event, kind, older...)
}

// Address is the type of a tag that holds any address.
var Address = wire.Scalar(wire.ParseAddress[moot.Address], moot.Address.String)

// AddressOf is the type of a tag that holds an address of one of the kinds.
// One of another kind is [wire.Foreign].
func AddressOf(kinds ...int) wire.Type[moot.Address] {
	return wire.Scalar(ParseAddressOf(kinds...), moot.Address.String)
}

// ParseAddressOf is the parser behind [AddressOf].
func ParseAddressOf(kinds ...int) func(string) (moot.Address, error) {
	var foreign error = wire.Foreign("must be an address of kind " + strconv.Itoa(kinds[0]))
	return func(s string) (moot.Address, error) {
		a, err := wire.ParseAddress[moot.Address](s)
		if err == nil && !slices.Contains(kinds, a.Kind) {
			return moot.Address{}, foreign
		}
		return a, err
	}
}

// CheckAddress checks an address that a caller passed in.
func CheckAddress(field string, a moot.Address, kinds ...int) error {
	if _, err := ParseAddressOf(kinds...)(a.String()); err != nil {
		return wire.Invalid(field, a.String(), err.Error())
	}
	return nil
}

// CheckKeys checks public keys that a caller passed in, so that an npub in a
// trust list is an error rather than nobody.
func CheckKeys(field string, keys ...string) error {
	for _, key := range keys {
		if !wire.IsHex(key, 64) {
			return wire.Invalid(field, key, "must be a public key in lower-case hex; see moot.ParsePubKey")
		}
	}
	return nil
}

// Join merges lists of problems into one. Any other error stands alone.
func Join(errs ...error) error {
	var lists []*moot.InvalidError
	for _, err := range errs {
		if invalid, ok := errors.AsType[*moot.InvalidError](err); ok {
			lists = append(lists, invalid)
		} else if err != nil {
			return err
		}
	}
	return wire.JoinProblems(lists)
}
