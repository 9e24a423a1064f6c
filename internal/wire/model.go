package wire

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// draftAuthor stands in while a model that has no author yet is validated.
const draftAuthor = "0000000000000000000000000000000000000000000000000000000000000000"

// Parse reads a model from ev. It fails only on the wrong kind or an essential
// field, and then lists every problem.
func Parse[T any](ev *nostr.Event, table func(*T, *Table)) (T, error) {
	return parse(ev, table, false)
}

// ParseStrict is Parse for resolvers that count only valid events: it fails on
// any problem.
func ParseStrict[T any](ev *nostr.Event, table func(*T, *Table)) (T, error) {
	return parse(ev, table, true)
}

func parse[T any](ev *nostr.Event, table func(*T, *Table), strict bool) (T, error) {
	var zero T
	if err := CheckSize(ev); err != nil {
		return zero, err
	}
	m, t := read(ev, table, strict)
	switch {
	case t.wrongKind != nil:
		return zero, t.wrongKind
	case t.unreadable && !strict:
		return parse(ev, table, true)
	}
	t.countCarried()
	if err := t.err(); err != nil {
		return zero, err
	}
	return m, nil
}

func read[T any](ev *nostr.Event, table func(*T, *Table), strict bool) (T, *Table) {
	// One allocation for both: parsing is meant to cost less than decoding.
	run := &struct {
		model T
		Table
	}{Table: Table{event: ev, strict: strict}}
	table(&run.model, &run.Table)
	run.finishReading()
	return run.model, &run.Table
}

// write runs the table over a copy of m. With no author, the model's own is used.
func write[T any](m T, author string, at nostr.Timestamp, table func(*T, *Table)) *Table {
	t := &Table{event: &nostr.Event{PubKey: author, CreatedAt: at}, strict: true, writing: true}
	table(&m, t)
	t.Carry(func(nostr.Tag) bool { return true })
	t.event.Tags = CloneTags(t.out)
	return t
}

// check reads a written event back and adds what it finds to t.
func check[T any](t *Table, table func(*T, *Table)) error {
	if err := CheckSize(t.event); err != nil {
		return err
	}
	t.shape(t.event)
	_, back := read(t.event, table, true)
	t.carried = back.carried
	if len(t.problems) == 0 {
		// Otherwise these would only echo what writing found.
		t.problems = back.problems
		if back.wrongKind != nil {
			t.add("tags", "", back.wrongKind.Error())
		}
	}
	if t.source == nil {
		t.countCarried()
	}
	return nil
}

// Build writes m as an unsigned event, or lists its problems.
func Build[T any](m T, author string, at nostr.Timestamp, table func(*T, *Table)) (*nostr.Event, error) {
	if author == "" {
		return nil, Invalid("pubkey", "", string(errMissing))
	}
	t := write(m, author, at, table)
	if err := check(t, table); err != nil {
		return nil, err
	}
	forgiveInherited(t, table)
	if err := t.err(); err != nil {
		return nil, err
	}
	return t.event, nil
}

// Validate lists the problems of m. A parsed model that was not edited is
// judged as its event came, since writing it would mend a wrong derived tag.
func Validate[T any](m T, table func(*T, *Table)) error {
	t := write(m, "", 0, table)
	if t.source != nil {
		parsed, original := read(t.source, table, true)
		if original.wrongKind == nil && sameOutput(t, write(parsed, "", 0, table)) {
			original.countCarried()
			return original.err()
		}
	}
	if err := check(t, table); err != nil {
		return err
	}
	t.countCarried()
	return t.err()
}

func sameOutput(a, b *Table) bool {
	return a.event.Kind == b.event.Kind && a.event.PubKey == b.event.PubKey && a.event.Content == b.event.Content &&
		SameTags(a.out, b.out) && slices.Equal(a.problems, b.problems)
}

// Open starts a table by binding the fields of a model's moot.Meta. Models call
// it through model.Kind.
func (t *Table) Open(id, author *string, at *nostr.Timestamp, extra *nostr.Tags, source **nostr.Event, kind int, older ...int) {
	ev := t.event
	switch {
	case t.writing:
		ev.Kind = kind
		if ev.PubKey == "" {
			ev.PubKey, ev.CreatedAt = cmp.Or(*author, draftAuthor), *at
		}
		t.extra = slices.Clone(*extra)
		if t.source = *source; t.source != nil {
			t.tags, ev.Content = t.source.Tags, t.source.Content
		}
	case ev.Kind == kind || slices.Contains(older, ev.Kind):
		*id, *author, *at = ev.ID, ev.PubKey, ev.CreatedAt
		*source = Clone(ev)
		t.openReading((*source).Tags, extra)
	default:
		t.wrongKind = fmt.Errorf("%w: %d, want %d", ErrWrongKind, ev.Kind, kind)
	}
}
