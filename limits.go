package moot

import "github.com/nostrmoot/moot/internal/below/wire"

// Limits on one event, checked before any hashing or parsing. An event past
// one is [ErrTooLarge].
const (
	// MaxTags is 250,000 tags.
	MaxTags = wire.MaxTags
	// MaxEventSize is 16 MiB of content and tags, counting 16 more bytes for
	// each item of a tag.
	MaxEventSize = wire.MaxEventSize
)
