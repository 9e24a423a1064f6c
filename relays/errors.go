package relays

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/nostrmoot/moot/internal/wire"
)

var (
	// ErrClosed is a call on a [Client] that is closed.
	ErrClosed = errors.New("client is closed")
	// ErrTimeout is a relay that did not answer within [WithTimeout].
	ErrTimeout = errors.New("no answer in time")

	// ErrLoginRequired is a relay that gives these events only after a login
	// (NIP-42), which the client has no signer for. A [*RefusedError] that demands
	// a login matches it too.
	ErrLoginRequired = errors.New("a login is needed")

	errGarbled  = errors.New("sent a frame that cannot be read")
	errRedirect = errors.New("redirects to another URL, which is not followed")
	errRetired  = errors.New("the connection is no longer used")
)

// A RefusedError is a relay's own "no" to a query, an event or a login.
type RefusedError struct {
	Message string // as sent, such as "blocked: not a member"; untrusted text
}

func (e *RefusedError) Error() string { return "refused: " + wire.Quote(e.Message) }

// Is reports whether target is [ErrLoginRequired] and the relay demands a login.
func (e *RefusedError) Is(target error) bool {
	return target == ErrLoginRequired && e.hasPrefix("auth-required")
}

// hasPrefix reads NIP-01's prefix, which strfry puts after one of its own.
func (e *RefusedError) hasPrefix(prefixes ...string) bool {
	prefix, _, _ := strings.Cut(strings.TrimPrefix(e.Message, "ERROR: "), ":")
	return slices.Contains(prefixes, prefix)
}

var (
	rateWords    = regexp.MustCompile(`(?i)rate.?limit|slow down|too fast|throttl|too many (requests|messages)`)
	loginWords   = regexp.MustCompile(`(?i)auth|log.?in|challenge|restrict`)
	againstWords = regexp.MustCompile(`(?i)error|fail|invalid|denied|restrict|refus|reject|match|bad |wrong|expired|unauth|not `)
	cutWords     = regexp.MustCompile(`(?i)error|fail|time(d |.)?out|abort|cancel|interrupt`)
	crowdWords   = regexp.MustCompile(`(?i)subscription|concurrent|too many req`)
	faultWords   = regexp.MustCompile(`(?i)error|fail|too (many|large|big|long)|invalid|limit|exceed|denied|block|restrict|auth|bad |time.?out|unsupported|not allowed|refus|reject`)
)

func isRateLimit(err error) bool {
	refusal, ok := errors.AsType[*RefusedError](err)
	return ok && rateWords.MatchString(refusal.Message)
}

// A RelayError is something that went wrong with one relay.
type RelayError struct {
	Relay string
	Err   error
}

func (e *RelayError) Error() string { return "relay " + wire.Quote(e.Relay) + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *RelayError) Unwrap() error { return e.Err }

// A linkError is a failure of the connection. Its text may quote the relay.
type linkError struct{ err error }

func (e linkError) Unwrap() error { return e.err }

func (e linkError) Error() string {
	const longest = 300
	text := e.err.Error()
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, text[:min(len(text), longest)])
}

func isLinkError(err error) bool {
	_, ok := errors.AsType[linkError](err)
	return ok
}

// isCutShort reports whether a notice may tell of a query that was given up part of
// the way. A request that is refused for the rate or the number of others gets no events.
func isCutShort(notice string) bool {
	return cutWords.MatchString(notice) && !rateWords.MatchString(notice) && !crowdWords.MatchString(notice)
}
