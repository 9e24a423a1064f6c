package wire

import (
	"errors"

	"github.com/nbd-wtf/go-nostr"
)

// itemError points an error at a later item of a tag than its value.
type itemError struct {
	index int
	err   error
}

func (e itemError) Error() string { return e.err.Error() }
func (e itemError) Unwrap() error { return e.err }

// Item reads item i of a tag with several parts. It keeps the gravest error in
// *err, so that a Read can fill a struct in one expression.
func Item[T any](tag nostr.Tag, i int, parse func(string) (T, error), err *error) T {
	v, e := parse(At(tag, i))
	if e != nil && (*err == nil || usable(*err) && !usable(e)) {
		*err = itemError{i, e}
	}
	return v
}

// culprit returns the item of tag that err is about.
func culprit(tag nostr.Tag, err error) string {
	if item, ok := errors.AsType[itemError](err); ok {
		return At(tag, item.index)
	}
	return At(tag, 1)
}
