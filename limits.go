package moot

import (
	"time"

	"github.com/nostrmoot/moot/internal/wire"
)

// Limits on one event, checked before any hashing or parsing. An event past
// one is [ErrTooLarge].
const (
	// MaxTags is 250,000 tags.
	MaxTags = wire.MaxTags
	// MaxEventSize is 16 MiB of content and tags, counting 16 more bytes for
	// each item of a tag.
	MaxEventSize = wire.MaxEventSize
)

// MaxClockSkew is how far ahead of the clock content may be dated. Later content
// waits until its time, with [ReasonFuture]. Bans, deletions and the events that
// grant authority apply whatever their dates.
const MaxClockSkew = 5 * time.Minute
