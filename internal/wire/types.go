package wire

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"
)

const (
	errMissing Rule = "is required"
	errHex     Rule = "must be 64 lower-case hex digits"
	errKind    Rule = "must be a kind from 0 to 65535"
	errUTF8    Rule = "must be valid UTF-8"
	errNumber  Rule = "must be a whole number from 0 to 2^63-1"
	errGeohash Rule = "must be a geohash"
)

// The value types that most tags have.
var (
	// Text is any string. An empty one counts as absent.
	Text = String(func(s string) (string, error) { return s, nil })
	// Hex is a public key, event id or SHA-256 hash.
	Hex = String(ParseHex)
	// URL is an http or https link.
	URL = String(ParseURL)
	// Relay is a ws or wss URL.
	Relay = String(ParseRelay)
	// Geohash has any precision and is read in lower case.
	Geohash = Scalar(ParseGeohash, strings.ToLower)
	// Count is a whole number. Zero is written; see [Pointer].
	Count = Scalar(ParseInt, strconv.Itoa)
	// Amount is a Count that may pass 32 bits.
	Amount = Scalar(ParseInt64, FormatInt64)
	// KindNumber is an event kind.
	KindNumber = Scalar(ParseKind, strconv.Itoa)
	// Time is Unix seconds. Zero is unset.
	Time = OmitZero(Scalar(ParseTime, func(at nostr.Timestamp) string { return FormatInt64(int64(at)) }))
)

// Scalar makes the type of a tag with one value.
func Scalar[T any](parse func(string) (T, error), format func(T) string) Type[T] {
	return Type[T]{
		Read:  func(tag nostr.Tag) (T, error) { return parse(At(tag, 1)) },
		Write: func(v T) []string { return []string{format(v)} },
	}
}

// String is [Scalar] for a value that is written as it is.
func String[T ~string](parse func(string) (T, error)) Type[T] {
	return Scalar(parse, func(v T) string { return string(v) })
}

// Open makes the type of an enumeration that accepts values it does not list.
func Open[T ~string]() Type[T] {
	return String(func(s string) (T, error) { return T(s), nil })
}

// Enum makes the type of a closed enumeration.
func Enum[T ~string](values ...T) Type[T] { return String(OneOf(values...)) }

// OneOf makes the parser of a closed enumeration.
func OneOf[T ~string](values ...T) func(string) (T, error) {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = string(v)
	}
	var rule error = Rule("must be one of " + strings.Join(names, ", "))
	return func(s string) (T, error) {
		if !slices.Contains(names, s) {
			return "", rule
		}
		return T(s), nil
	}
}

// Pointer makes a type in which nil is unset, so that zero can be a value.
func Pointer[T any](typ Type[T]) Type[*T] {
	return Type[*T]{
		Read: func(tag nostr.Tag) (*T, error) {
			v, err := typ.Read(tag)
			return &v, err
		},
		Write: func(v *T) []string {
			if v == nil {
				return nil
			}
			return typ.Write(*v)
		},
		Canon:    typ.Canon,
		Verbatim: typ.Verbatim,
	}
}

// Verbatim sets [Type.Verbatim].
func Verbatim[T any](typ Type[T]) Type[T] {
	typ.Verbatim = true
	return typ
}

// OmitZero makes a type in which the zero value is unset.
func OmitZero[T comparable](typ Type[T]) Type[T] {
	write := typ.Write
	typ.Write = func(v T) []string {
		var zero T
		if v == zero {
			return nil
		}
		return write(v)
	}
	return typ
}

var notHex = func() (table [256]byte) {
	for c := range table {
		if (c < '0' || c > '9') && (c < 'a' || c > 'f') {
			table[c] = 1
		}
	}
	return table
}()

// IsHex reports whether s is exactly n lower-case hex digits.
func IsHex(s string, n int) bool {
	if len(s) != n {
		return false
	}
	var bad byte
	for ; len(s) >= 8; s = s[8:] {
		bad |= notHex[s[0]] | notHex[s[1]] | notHex[s[2]] | notHex[s[3]] |
			notHex[s[4]] | notHex[s[5]] | notHex[s[6]] | notHex[s[7]]
	}
	for i := range len(s) {
		bad |= notHex[s[i]]
	}
	return bad == 0
}

// ParseHex accepts a public key, event id or SHA-256 hash.
func ParseHex(s string) (string, error) {
	switch {
	case IsHex(s, 64):
		return s, nil
	case strings.HasPrefix(s, "npub1"):
		return "", errHex + "; moot.ParsePubKey converts an npub"
	}
	return "", errHex
}

// ParseInt64 accepts decimal digits only: no sign, fraction or space.
func ParseInt64(s string) (int64, error) {
	if s == "" || s[0] < '0' || s[0] > '9' {
		return 0, errNumber
	}
	n, err := strconv.ParseInt(s, 10, 64)
	if err != nil {
		return 0, errNumber
	}
	return n, nil
}

// FormatInt64 writes n in decimal.
func FormatInt64(n int64) string { return strconv.FormatInt(n, 10) }

// ParseInt is [ParseInt64] for values that fit an int on every platform.
func ParseInt(s string) (int, error) {
	n, err := ParseInt64(s)
	if err != nil || n > math.MaxInt32 {
		return 0, Rule("must be a whole number from 0 to 2147483647")
	}
	return int(n), nil
}

// ParseKind accepts a kind number without leading zeros, since relays compare
// tags as text.
func ParseKind(s string) (int, error) {
	n, err := ParseInt(s)
	if err != nil || n > MaxKind || len(s) > 1 && s[0] == '0' {
		return 0, errKind
	}
	return n, nil
}

// ParseTime accepts Unix seconds.
func ParseTime(s string) (nostr.Timestamp, error) {
	n, err := ParseInt64(s)
	if err != nil {
		return 0, Rule("must be a time in Unix seconds")
	}
	return nostr.Timestamp(n), nil
}

// ParseGeohash accepts a geohash in either case and returns it in lower case.
func ParseGeohash(s string) (string, error) {
	for i := range len(s) {
		c := s[i]
		if c >= 'A' && c <= 'Z' {
			c += 'a' - 'A'
		}
		if (c < '0' || c > '9') && (c < 'b' || c > 'z' || c == 'i' || c == 'l' || c == 'o') {
			return "", errGeohash
		}
	}
	return strings.ToLower(s), nil
}

// ParseAddress reads the "kind:pubkey:d" of a tag into a moot.Address. The d may
// hold colons.
func ParseAddress[A ~struct {
	Kind               int
	PubKey, Identifier string
}](s string) (A, error) {
	number, rest, _ := strings.Cut(s, ":")
	pubkey, d, ok := strings.Cut(rest, ":")
	kind, err := ParseKind(number)
	switch {
	case !ok:
		return A{}, Rule("must be an address, kind:pubkey:d")
	case err != nil:
		return A{}, Rule("must be an address whose kind is from 0 to 65535")
	case !IsHex(pubkey, 64):
		return A{}, Rule("must be an address whose pubkey is 64 lower-case hex digits")
	}
	return A{kind, pubkey, d}, nil
}

// ParseColor accepts "#" and six hex digits, in either case.
func ParseColor[T ~string](s string) (T, error) {
	ok := len(s) == 7 && s[0] == '#'
	for i := 1; ok && i < len(s); i++ {
		ok = notHex[s[i]] == 0 || s[i] >= 'A' && s[i] <= 'F'
	}
	if !ok {
		return "", Rule("must be # and six hex digits")
	}
	return T(s), nil
}
