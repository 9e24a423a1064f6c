package wire

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// The root package exports these under the same names.
var (
	ErrWrongKind = errors.New("wrong kind of event")
	ErrInvalid   = errors.New("invalid")
	ErrTooLarge  = errors.New("too large")
)

// A Problem is one broken rule.
type Problem struct {
	Field string // the tag, JSON member or event field
	Value string // as found, shortened; empty when it is missing
	Rule  string // what it must be
}

// String names the field, the value and the rule, and is safe to print.
func (p Problem) String() string {
	field := p.Field
	if quoted := Quote(field); quoted[1:len(quoted)-1] != field {
		field = quoted
	}
	if p.Value == "" {
		return field + ": " + p.Rule
	}
	return field + " " + Quote(p.Value) + ": " + p.Rule
}

// An InvalidError lists the problems of an event or model.
type InvalidError struct {
	Problems []Problem

	onlyFlawed bool
}

func (e *InvalidError) Error() string {
	const shown = 25
	var parts []string
	for _, p := range e.Problems[:min(len(e.Problems), shown)] {
		parts = append(parts, p.String())
	}
	if more := len(e.Problems) - shown; more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return "invalid: " + strings.Join(parts, "; ")
}

// Unwrap returns [ErrInvalid].
func (e *InvalidError) Unwrap() error { return ErrInvalid }

// Invalid returns an error with a single problem.
func Invalid(field, value, rule string) error {
	return &InvalidError{Problems: []Problem{{field, shorten(value), rule}}}
}

// Quote makes untrusted text safe for a message: escaped, shortened, and
// without any secret key that was pasted into the wrong field.
func Quote(s string) string { return strconv.Quote(shorten(s)) }

func shorten(s string) string {
	const longest = 96
	if len(s) > longest+len("…") {
		s = strings.ToValidUTF8(s[:longest], "") + "…"
	}
	const prefix = "nsec1"
	for i := 0; i+len(prefix) <= len(s); i++ {
		if strings.EqualFold(s[i:i+len(prefix)], prefix) {
			return s[:i] + "nsec…"
		}
	}
	return s
}

// A Rule says why a value is unreadable. The field stays unset.
type Rule string

// A Flaw says what is wrong with a value that is usable all the same.
type Flaw string

// Foreign says why a tag of the right name is not the one a field reads, as
// with an "a" tag of another kind. Such a tag is nobody's problem.
type Foreign string

func (r Rule) Error() string    { return string(r) }
func (f Flaw) Error() string    { return string(f) }
func (f Foreign) Error() string { return string(f) }

// IsForeign reports whether err is [Foreign].
func IsForeign(err error) bool {
	_, ok := errors.AsType[Foreign](err)
	return ok
}

func usable(err error) bool {
	_, flawed := errors.AsType[Flaw](err)
	return err == nil || flawed
}
