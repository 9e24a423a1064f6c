package moot

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Edit is [Sign] for a parsed model that you have changed. It refuses a signer
// who is not the model's author, with [ErrNotAuthor]: Sign would make a second
// community or committee under that key, and leave the first as it was.
func Edit(ctx context.Context, signer nostr.Signer, m Model, opts ...Option) (*nostr.Event, error) {
	if wire.IsNil(m) {
		return Sign(ctx, signer, m, opts...)
	}
	source := sourceOf(m)
	if source == nil {
		return nil, wire.Invalid("model", "", "must have been parsed from an event to be edited; sign a new one with moot.Sign")
	}
	return sign(ctx, signer, m, source.PubKey, opts)
}

// sourceOf returns the event that a model was parsed from, or nil.
func sourceOf(m Model) *nostr.Event {
	if parsed, ok := m.(interface{ source() *nostr.Event }); ok && !wire.IsNil(m) {
		return parsed.source()
	}
	return nil
}
