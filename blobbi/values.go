package blobbi

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

var (
	countType   = wholeNumber[int](0, math.MaxInt32, "must be a whole number from 0 to 2147483647")
	ordinalType = wholeNumber[int](1, math.MaxInt32, "must be a whole number from 1 to 2147483647")
	secondsType = wholeNumber[nostr.Timestamp](0, math.MaxInt64, "must be a time in Unix seconds")
	timeType    = wire.OmitZero(secondsType)

	generationType = wire.OmitZero(ordinalType)
	optionalCount  = wire.Pointer(countType)

	boolType = wire.Scalar(func(s string) (bool, error) {
		if s != "true" && s != "false" {
			return false, wire.Rule("must be true or false")
		}
		return s == "true", nil
	}, strconv.FormatBool)

	// NIP-BB gives some times in ISO 8601, which its app writes in seconds.
	isoTimeType = wire.Type[nostr.Timestamp]{Read: readISOTime, Write: timeType.Write}

	// NIP-BB shows npubs where its app writes hex.
	keyType = wire.String(func(s string) (string, error) {
		if strings.HasPrefix(s, "npub1") {
			if key, err := moot.ParsePubKey(s); err == nil {
				return key, nil
			}
		}
		return wire.ParseHex(s)
	})
)

func isFlaw(err error) bool {
	_, ok := errors.AsType[wire.Flaw](err)
	return ok
}

// leadingInt is JavaScript's parseInt, by which the apps read numbers: "12abc"
// and "12.9" are 12, though not exact. It saturates.
func leadingInt(s string) (n int64, exact, ok bool) {
	trimmed := strings.TrimSpace(s)
	rest := strings.TrimLeft(strings.TrimLeft(trimmed, "+-"), "0123456789")
	number := trimmed[:len(trimmed)-len(rest)]
	n, err := strconv.ParseInt(number, 10, 64)
	return n, err == nil && number == s, !errors.Is(err, strconv.ErrSyntax)
}

// wholeNumber makes the type of a number that is read as [leadingInt] does.
func wholeNumber[T int | nostr.Timestamp](least, most int64, rule string) wire.Type[T] {
	return wire.Scalar(func(s string) (T, error) {
		switch n, exact, ok := leadingInt(s); {
		case !ok || n < least || n > most:
			return 0, wire.Rule(rule)
		case !exact || s[0] == '+' || s[0] == '-':
			return T(n), wire.Flaw(rule)
		default:
			return T(n), nil
		}
	}, func(n T) string { return wire.FormatInt64(int64(n)) })
}

// saturate fits n into an int on every platform.
func saturate[T int64 | float64](n T) int { return int(min(max(n, math.MinInt32), math.MaxInt32)) }

func readISOTime(tag nostr.Tag) (nostr.Timestamp, error) {
	s := wire.At(tag, 1)
	if !strings.Contains(s, "-") {
		return secondsType.Read(tag)
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", time.DateOnly} {
		if at, err := time.Parse(layout, s); err == nil && at.Unix() >= 0 {
			return nostr.Timestamp(at.Unix()), nil
		}
	}
	return 0, wire.Rule("must be a time in Unix seconds or ISO 8601")
}

// listed makes the type of an enumeration whose unknown values Parse keeps and
// Validate reports.
func listed[T ~string](values ...T) wire.Type[T] { return wire.String(parseListed(values...)) }

func parseListed[T ~string](values ...T) func(string) (T, error) {
	_, rule := wire.OneOf(values...)("")
	var flaw error = wire.Flaw(rule.Error())
	return func(s string) (T, error) {
		if !slices.Contains(values, T(s)) {
			return T(s), flaw
		}
		return T(s), nil
	}
}

// counted makes the type of a "<name>:<number>" value. An empty value is valid,
// because the original app writes it for an empty list.
func counted[T any](number wire.Type[int], rule string, join func(string, int) T, split func(T) (string, int)) wire.Type[T] {
	return wire.Verbatim(wire.Scalar(func(s string) (v T, err error) {
		if s == "" {
			return v, nil
		}
		name, digits, _ := strings.Cut(s, ":")
		switch n, err := number.Read(nostr.Tag{"", digits}); {
		case name == "" || err != nil && !isFlaw(err):
			return v, wire.Rule(rule)
		case err != nil:
			return join(name, n), wire.Flaw(rule)
		default:
			return join(name, n), nil
		}
	}, func(v T) string {
		name, n := split(v)
		return name + ":" + strconv.Itoa(n)
	}))
}
