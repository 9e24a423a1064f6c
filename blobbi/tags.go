package blobbi

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Blobbi's apps republish a tag that they did not change exactly as they found
// it, and read a missing one as a default. These bindings do the same.

// defaulted binds a tag that reads as absent when it is missing. That default
// is written only when always is set or it replaces another value.
func defaulted[T comparable](t *wire.Table, name string, v *T, typ wire.Type[T], absent T, always bool) {
	if t.Reading() {
		*v = absent
		wire.Optional(t, name, v, typ)
		return
	}
	old := t.Old(name)
	switch was, ok := readTag(old, typ); {
	case ok && was == *v:
		t.Fixed(old...)
	case ok || always || *v != absent:
		wire.Optional(t, name, v, typ)
	}
}

// optional is [defaulted] for a tag whose default is zero.
func optional[T comparable](t *wire.Table, name string, v *T, typ wire.Type[T]) {
	var zero T
	defaulted(t, name, v, typ, zero, false)
}

// text is [optional] for free text.
func text(t *wire.Table, name string, v *string) { optional(t, name, v, wire.Text) }

// renamed is [optional] for a tag that is also read under an older name.
func renamed[T comparable](t *wire.Table, name, older string, v *T, typ wire.Type[T], always bool) {
	var zero T
	if t.Reading() {
		if !wire.Optional(t, name, v, typ) {
			wire.Optional(t, older, v, typ)
		}
		return
	}
	_, hadOlder := readTag(t.Old(older), typ)
	defaulted(t, name, v, typ, zero, always || hadOlder)
	if *v == zero {
		// Otherwise the older tag would bring back the cleared value.
		t.Drop(func(tag nostr.Tag) bool {
			was, ok := readTag(tag, typ)
			return ok && was != zero && tag[0] == older
		})
	}
}

// readTag returns the value that Parse would read from a tag, which may be nil.
func readTag[T any](tag nostr.Tag, typ wire.Type[T]) (v T, ok bool) {
	if wire.At(tag, 1) == "" {
		return v, false
	}
	v, err := typ.Read(tag)
	return v, err == nil || isFlaw(err)
}

// requireEcosystem is [checkEcosystem] for a table that is being read.
func requireEcosystem(t *wire.Table) {
	b := wire.Value(t.Event().Tags, "b")
	t.Check(b == ecosystem, "b", b, ecosystemRule)
}

// originalTags binds the tags that the original app puts on its own three kinds.
func originalTags(t *wire.Table) {
	t.Fixed("b", ecosystem)
	t.Fixed("t", "blobbi")
}
