package agora

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// companion binds a tag that only repeats part of another, as "K" does for "A". An
// event gains one only when the other tag changes.
func companion(t *wire.Table, changed bool, name, value string) {
	if t.Reading() || changed || t.Old(name, value) != nil {
		t.Fixed(name, value)
	}
}

// fieldOf returns what a single field of that name and type reads in ev, which may be nil.
func fieldOf[T any](ev *nostr.Event, name string, typ wire.Type[T]) (zero T) {
	if ev != nil {
		for _, tag := range ev.Tags {
			if wire.At(tag, 0) != name {
				continue
			}
			if v, err := typ.Read(tag); !wire.IsForeign(err) {
				return v
			}
		}
	}
	return zero
}

// newSlug makes a "d" from a title and the time of the event being written.
func newSlug(t *wire.Table, title, fallback string) string {
	return cmp.Or(wire.Slugify(title), fallback) + "-" + wire.FormatInt64(int64(t.Event().CreatedAt))
}
