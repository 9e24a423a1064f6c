package moot

import (
	"errors"

	"github.com/nostrmoot/moot/internal/wire"
)

// Errors for errors.Is. No error of this module quotes a secret, and untrusted
// text appears in them escaped and shortened.
var (
	// ErrWrongKind is an event that the parser or package is not for.
	ErrWrongKind = wire.ErrWrongKind
	// ErrInvalid is a broken rule. The error is an [*InvalidError].
	ErrInvalid = wire.ErrInvalid
	// ErrTooLarge is input past a limit.
	ErrTooLarge = wire.ErrTooLarge
	// ErrBadID is an id that is not the hash of its event.
	ErrBadID = errors.New("id does not match the event")
	// ErrBadSignature is a signature that the event's author did not make.
	ErrBadSignature = errors.New("signature does not hold")
	// ErrNotAuthor is an [Edit] by a key that did not sign the original.
	ErrNotAuthor = errors.New("only its author can edit an event")
	// ErrNotFound means that the events hold nothing to resolve: the community
	// or other root that was asked for is absent, forged, deleted or expired.
	ErrNotFound = errors.New("not found")
)

// An InvalidError is [ErrInvalid] with its causes, for errors.As. It has one field:
//
//	Problems []Problem
type InvalidError = wire.InvalidError

// A Problem is one broken rule. Its String method is safe to print. Its fields are:
//
//	Field string // the tag, JSON member or event field
//	Value string // as found, shortened but not escaped; empty when it is missing
//	Rule  string // what it must be
type Problem = wire.Problem
