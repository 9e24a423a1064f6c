package wire

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// A Type converts between a field and a tag.
type Type[T any] struct {
	// Read gets the whole tag, which may be only a name: use [At]. Its error
	// is a [Rule], [Flaw] or [Foreign], or is taken as a Rule.
	Read func(nostr.Tag) (T, error)
	// Write gives the items after the name. No items, or an empty first one,
	// means the field is unset.
	Write func(T) []string
	// Canon, if set, rewrites a dialect to the canonical layout before anything
	// else looks at it. It must not change its argument.
	Canon func(nostr.Tag) nostr.Tag
	// Verbatim is for a value with many right spellings, such as 21 and 21.0:
	// while it is unchanged it keeps the one it came in.
	Verbatim bool
}

func (typ Type[T]) canon(tag nostr.Tag) nostr.Tag {
	if typ.Canon == nil {
		return tag
	}
	return typ.Canon(tag)
}

// owns reports whether tag is one that a field of this type would try to read.
func (typ Type[T]) owns(name string, tag nostr.Tag) bool {
	if At(tag, 0) != name {
		return false
	}
	_, err := typ.Read(typ.canon(tag))
	return !IsForeign(err)
}

// rewrite gives what Write would for the value that tag reads as.
func (typ Type[T]) rewrite(tag nostr.Tag) ([]string, bool) {
	v, err := typ.Read(tag)
	if !usable(err) {
		return nil, false
	}
	return trim(typ.Write(v)), true
}

type need int

const (
	optional need = iota
	required
	essential
)

// Optional binds a field to the first tag with the name, and reports whether it is set.
func Optional[T any](t *Table, name string, v *T, typ Type[T]) bool {
	return single(t, name, v, typ, optional)
}

// Required is [Optional] for a tag whose absence fails Validate and Build.
func Required[T any](t *Table, name string, v *T, typ Type[T]) bool {
	return single(t, name, v, typ, required)
}

// Essential is [Required] for a tag without which Parse fails too.
func Essential[T any](t *Table, name string, v *T, typ Type[T]) bool {
	return single(t, name, v, typ, essential)
}

func single[T any](t *Table, name string, v *T, typ Type[T], n need) bool {
	if t.writing {
		return writeSingle(t, name, *v, typ, n)
	}
	malformed := false
	for i := t.next(name, 0); i >= 0; i = t.next(name, i+1) {
		value, ok, err := take(t, i, typ)
		if ok {
			*v = value
			return true
		}
		if !IsForeign(err) {
			malformed = err != nil
			break
		}
	}
	t.Check(n == optional || malformed, name, "", string(errMissing))
	t.unreadable = t.unreadable || n == essential
	return false
}

func writeSingle[T any](t *Table, name string, v T, typ Type[T], n need) bool {
	owned := func(tag nostr.Tag) bool { return typ.owns(name, tag) }
	var before []string
	if i := slices.IndexFunc(t.tags, owned); i >= 0 {
		before, _ = typ.rewrite(typ.canon(t.tags[i]))
	}
	items := trim(typ.Write(v))
	if !slices.Equal(items, before) {
		// A repeat or an unreadable copy would outlive the value it stood behind.
		t.Drop(owned)
	}
	if At(items, 0) == "" {
		t.Check(n == optional, name, "", string(errMissing))
		t.Check(len(items) == 0, name, "", "has details but no value")
		return false
	}
	put(t, name, items, typ)
	return true
}

// Repeated binds a slice to every tag with the name, in order.
func Repeated[T any](t *Table, name string, v *[]T, typ Type[T]) {
	if t.writing {
		for _, value := range *v {
			Put(t, name, value, typ)
		}
		return
	}
	for i := t.next(name, 0); i >= 0; i = t.next(name, i+1) {
		if value, ok := Take(t, i, typ); ok {
			if *v == nil {
				*v = make([]T, 0, t.count(name, i))
			}
			*v = append(*v, value)
		}
	}
}

func (t *Table) count(name string, from int) int {
	n := 1
	for i := t.next(name, from+1); i >= 0; i = t.next(name, i+1) {
		n++
	}
	return n
}

// Take reads tag i of [Table.Unread]. A tag that it cannot read, or whose value
// is empty, stays unread and so survives an edit.
func Take[T any](t *Table, i int, typ Type[T]) (T, bool) {
	v, ok, _ := take(t, i, typ)
	return v, ok
}

// Peek is [Take] without marking the tag as read, for tags that count only together.
func Peek[T any](t *Table, i int, typ Type[T]) (T, bool) {
	v, ok := Take(t, i, typ)
	t.used[i] = false
	return v, ok
}

func take[T any](t *Table, i int, typ Type[T]) (T, bool, error) {
	tag := typ.canon(t.tags[i])
	v, err := typ.Read(tag)
	if err != nil {
		if t.strict && !IsForeign(err) {
			t.addCarried(tag[0], culprit(tag, err), err.Error())
		}
		if !usable(err) {
			var zero T
			return zero, false, err
		}
	}
	t.used[i] = At(tag, 1) != ""
	return v, t.used[i], nil
}

// Put writes one tag, the counterpart of [Take].
func Put[T any](t *Table, name string, v T, typ Type[T]) {
	items := trim(typ.Write(v))
	if At(items, 0) == "" {
		t.add(name, "", "must not be empty")
		return
	}
	put(t, name, items, typ)
}

func put[T any](t *Table, name string, items []string, typ Type[T]) {
	tag := append(nostr.Tag{name}, items...)
	if typ.Verbatim {
		tag[1] = spelling(t, name, items[0], typ)
	}
	old, before := takeOld(t, tag, typ)
	if v, err := typ.Read(tag); err != nil {
		if !usable(err) || !slices.Equal(items, before) {
			t.add(name, culprit(tag, err), err.Error())
		}
	} else if back := trim(typ.Write(v)); !slices.Equal(back, items) {
		i := 0
		for At(back, i) == At(items, i) {
			i++
		}
		t.add(name, At(items, i), "is not in a form that readers accept")
	}
	t.out = append(t.out, merge(tag, old, before))
}

// selectOld finds the parsed tag that this one replaces, and what it wrote as.
func takeOld[T any](t *Table, tag nostr.Tag, typ Type[T]) (nostr.Tag, []string) {
	if t.old == nil && len(t.tags) > 0 {
		t.old = make(map[[2]string][]nostr.Tag, len(t.tags))
		for _, old := range t.tags {
			key := [2]string{At(old, 0), At(old, 1)}
			t.old[key] = append(t.old[key], old)
		}
	}
	key := [2]string{tag[0], tag[1]}
	queue := t.old[key]
	// Tags may share a value and differ later, so an unchanged one is
	// preferred; the search is bounded to stay linear.
	best := -1
	var bestBefore []string
	for i, old := range queue[:min(len(queue), 16)] {
		before, ok := typ.rewrite(typ.canon(old))
		unchanged := ok && slices.Equal(before, tag[1:])
		if unchanged || ok && best < 0 {
			best, bestBefore = i, before
		}
		if unchanged {
			break
		}
	}
	if best < 0 {
		return nil, nil
	}
	old := queue[best]
	copy(queue[1:], queue[:best])
	t.old[key] = queue[1:]
	return typ.canon(old), bestBefore
}

// merge keeps every item of old that the edit did not touch: relay hints,
// markers, and values that the field reads as a default.
func merge(tag, old nostr.Tag, before []string) nostr.Tag {
	if old == nil {
		return tag
	}
	if slices.Equal(tag[1:], before) {
		return old
	}
	merged := make(nostr.Tag, max(len(tag), len(old)))
	for i := range merged {
		merged[i] = At(tag, i)
		if i > 1 && merged[i] == At(before, i-1) && At(old, i) != "" {
			merged[i] = old[i]
		}
	}
	return trim(merged)
}

func trim(items []string) []string {
	for len(items) > 0 && items[len(items)-1] == "" {
		items = items[:len(items)-1]
	}
	return items
}
