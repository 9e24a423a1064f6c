package wire

import (
	"iter"
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// A Table is one run of a model's description, reading or writing.
type Table struct {
	findings
	event   *nostr.Event // being read or written
	tags    nostr.Tags   // being read; when writing, those the model was parsed from
	writing bool
	strict  bool // collect problems

	// Reading.
	used       []bool
	usedRoom   [24]bool
	names      uint64      // the nameBit of each tag, so that looking for an absent one is quick
	unread     *nostr.Tags // receives the tags that no field read
	wrongKind  error
	unreadable bool

	// Writing.
	source *nostr.Event
	extra  nostr.Tags // not yet carried over
	out    nostr.Tags
	old    map[[2]string][]nostr.Tag // tags by name and value, built on first use

	spellings *spellings // likewise
}

func (t *Table) openReading(tags nostr.Tags, unread *nostr.Tags) {
	t.tags, t.unread = tags, unread
	for _, tag := range tags {
		t.names |= nameBit(At(tag, 0))
	}
	if len(tags) <= len(t.usedRoom) {
		t.used = t.usedRoom[:len(tags)]
	} else {
		t.used = make([]bool, len(tags))
	}
}

func nameBit(name string) uint64 {
	if name == "" {
		return 1
	}
	return 1 << ((7*uint(len(name)) + 3*uint(name[0]) + uint(name[len(name)-1])) % 64)
}

func (t *Table) finishReading() {
	var unread nostr.Tags
	for i, used := range t.used {
		if !used {
			unread = append(unread, t.tags[i])
		}
	}
	if unread != nil {
		*t.unread = unread
	}
}

// Reading reports whether fields are being filled rather than written.
func (t *Table) Reading() bool { return !t.writing }

// Strict reports whether problems are wanted, so that Parse can skip a costly check.
func (t *Table) Strict() bool { return t.strict }

// Event returns the event being read, or the kind, author and time of the one
// being written. It must not be changed.
func (t *Table) Event() *nostr.Event { return t.event }

// Draft reports whether the author and time are stand-ins, as they are when a
// model is validated before it is built.
func (t *Table) Draft() bool { return t.event.PubKey == draftAuthor }

// Check records a problem unless ok. It runs in both directions, so it belongs
// after the fields it looks at.
func (t *Table) Check(ok bool, field, value, rule string) {
	if !ok && t.strict {
		t.add(field, value, rule)
	}
}

// Need is a [Table.Check] that also fails Parse.
func (t *Table) Need(ok bool, field, value, rule string) {
	t.Check(ok, field, value, rule)
	t.unreadable = t.unreadable || !ok
}

// NotMine fails Parse with [ErrWrongKind]: the kind number is right, but the
// event is one of the other things that share it.
func (t *Table) NotMine(why string) {
	if t.wrongKind == nil {
		t.wrongKind = notMine(why)
	}
}

// notMine is formatted only when it is shown: package kinds tries parsers in turn.
type notMine string

func (why notMine) Error() string { return ErrWrongKind.Error() + ": " + string(why) }
func (notMine) Unwrap() error     { return ErrWrongKind }

// Content binds the event's content. A table that never binds it keeps that of
// the parsed event.
func (t *Table) Content(v *string) {
	if t.writing {
		t.event.Content = *v
	} else {
		*v = t.event.Content
	}
}

// Unread yields the tags that no field has read yet, for layouts in which
// position or an open set of names carries meaning. See [Take].
func (t *Table) Unread() iter.Seq2[int, nostr.Tag] {
	return func(yield func(int, nostr.Tag) bool) {
		for i, used := range t.used {
			if !used && len(t.tags[i]) > 0 && !yield(i, t.tags[i]) {
				return
			}
		}
	}
}

// Use marks tag i as read, so that Build does not carry it over.
func (t *Table) Use(i int) { t.used[i] = true }

// next returns the first unread tag with the name at or after from, or -1.
func (t *Table) next(name string, from int) int {
	if t.names&nameBit(name) == 0 {
		return -1
	}
	for i := from; i < len(t.used); i++ {
		if tag := t.tags[i]; len(tag) > 0 && tag[0] == name && !t.used[i] {
			return i
		}
	}
	return -1
}

// Old returns the first tag that starts with the items in the event that the
// model was parsed from, or nil.
func (t *Table) Old(items ...string) nostr.Tag {
	if i := slices.IndexFunc(t.tags, func(tag nostr.Tag) bool { return startsWith(tag, items) }); i >= 0 {
		return t.tags[i]
	}
	return nil
}

// Carry writes the matching unknown tags here rather than at the end, where
// they could change meaning.
func (t *Table) Carry(match func(nostr.Tag) bool) {
	t.extra = slices.DeleteFunc(t.extra, func(tag nostr.Tag) bool {
		if !match(tag) {
			return false
		}
		t.out = append(t.out, tag)
		return true
	})
}

// Drop forgets the matching unknown tags, when an edit makes them wrong.
func (t *Table) Drop(match func(nostr.Tag) bool) {
	t.extra = slices.DeleteFunc(t.extra, match)
}

// Fixed binds a constant tag. It is always written, and when reading Fixed
// reports whether it is there.
func (t *Table) Fixed(items ...string) bool {
	if t.writing {
		tag := t.Old(items...)
		if tag == nil {
			tag = slices.Clone(items)
		}
		t.out = append(t.out, tag)
		return true
	}
	for i := t.next(items[0], 0); i >= 0; i = t.next(items[0], i+1) {
		if startsWith(t.tags[i], items) {
			t.used[i] = true
			return true
		}
	}
	return false
}

// Flag binds the presence of a constant tag.
func (t *Table) Flag(v *bool, items ...string) {
	switch {
	case !t.writing:
		*v = t.Fixed(items...)
	case *v:
		t.Fixed(items...)
	default:
		t.Drop(func(tag nostr.Tag) bool { return startsWith(tag, items) })
	}
}

// Derived binds a required tag whose value follows from other fields.
func (t *Table) Derived(name, value string) {
	got := value
	if Required(t, name, &got, Text) && got != value && t.strict {
		t.add(name, got, "must be "+Quote(value))
	}
}

// Alt binds a NIP-31 summary that follows the fields it is made from. One that
// somebody worded differently stays, and a parsed event without one gains none.
func (t *Table) Alt(text string) {
	if t.source == nil || First(t.tags, "alt") != nil {
		t.RequiredAlt(text)
	}
}

// RequiredAlt is [Table.Alt] for kinds whose spec demands the tag, so Build
// always writes it. Its absence is for the table to check.
func (t *Table) RequiredAlt(text string) {
	if !t.writing || First(t.extra, "alt") == nil {
		t.Fixed("alt", text)
	}
}

// NoConflicts makes it a problem for a single-valued tag to be repeated with
// another value, where readers disagree about which one counts.
func (t *Table) NoConflicts(names ...string) {
	if t.writing || !t.strict {
		return
	}
	for _, name := range names {
		first := Value(t.tags, name)
		for _, tag := range t.tags {
			if At(tag, 0) == name && At(tag, 1) != first {
				t.addCarried(name, At(tag, 1), "conflicts with an earlier tag of that name")
			}
		}
	}
}
