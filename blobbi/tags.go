package blobbi

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// Blobbi's apps republish a tag that they did not change exactly as they found
// it, and read a missing one as a default. These bindings do the same.

// defaulted binds a tag that reads as absent when it is missing, and reports
// whether it was read. That default is written only when always is set or it
// replaces another value.
func defaulted[T comparable](t *wire.Table, name string, v *T, typ wire.Type[T], absent T, always bool) bool {
	if t.Reading() {
		*v = absent
		return wire.Optional(t, name, v, typ)
	}
	old := t.Old(name)
	switch was, ok := readTag(old, typ); {
	case ok && was == *v:
		t.Fixed(old...)
	case ok || always || *v != absent:
		wire.Optional(t, name, v, typ)
	}
	return false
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
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == older && readsAsSet(tag, typ) })
	}
}

// repeated is wire.Repeated that spells each value as the parsed event did.
func repeated[T comparable](t *wire.Table, source *nostr.Event, name string, v *[]T, typ wire.Type[T]) {
	if !t.Reading() && source != nil {
		spelling, write := map[T]string{}, typ.Write
		for tag := range source.Tags.FindAll(name) {
			if value, ok := readTag(tag, typ); ok {
				spelling[value] = tag[1]
			}
		}
		typ.Write = func(value T) []string {
			if s, ok := spelling[value]; ok {
				return []string{s}
			}
			return write(value)
		}
	}
	wire.Repeated(t, name, v, typ)
}

// readTag returns the value that Parse would read from a tag, which may be nil.
func readTag[T any](tag nostr.Tag, typ wire.Type[T]) (v T, ok bool) {
	if wire.At(tag, 1) == "" {
		return v, false
	}
	v, err := typ.Read(tag)
	return v, err == nil || isFlaw(err)
}

func readsAsSet[T comparable](tag nostr.Tag, typ wire.Type[T]) bool {
	var zero T
	v, ok := readTag(tag, typ)
	return ok && v != zero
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
