package relays

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/nostrmoot/moot/internal/below/wire"
)

var (
	// ErrClosed is a call on a [Client] that is closed.
	ErrClosed = errors.New("client is closed")
	// ErrTimeout is a relay that did not answer within [WithTimeout].
	ErrTimeout = errors.New("no answer in time")

	errGarbled  = errors.New("sent a frame that cannot be read")
	errRedirect = errors.New("redirects to another URL, which is not followed")
)

// A RefusedError is a relay's own "no" to a query, an event or a login.
type RefusedError struct {
	Message string // as sent, such as "blocked: not a member"; untrusted text
}

func (e *RefusedError) Error() string { return "refused: " + wire.Quote(e.Message) }

func (e *RefusedError) hasPrefix(prefixes ...string) bool {
	prefix, _, _ := strings.Cut(e.Message, ":")
	return slices.Contains(prefixes, prefix)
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
