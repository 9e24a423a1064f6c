package wire

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"
)

// Sections binds a slice to runs of tags that each start with an opener tag.
// It comes last in a table: what earlier fields read, and what outside accepts,
// belongs to no section. A section's table starts with [Table.Section].
func Sections[T any](t *Table, opener string, v *[]T, outside func(nostr.Tag) bool, table func(*T, *Table)) {
	everything := func(nostr.Tag) bool { return true }
	run := func(section *T, tags nostr.Tags) {
		part := &Table{findings: t.findings, event: t.event, tags: tags, writing: t.writing, strict: t.strict, source: t.source}
		table(section, part)
		part.finishReading()
		part.Carry(everything)
		t.findings, t.out = part.findings, append(t.out, part.out...)
	}
	if t.writing {
		t.Carry(everything) // or it would join the last section
		for _, section := range *v {
			run(&section, nil)
		}
		return
	}
	var runs []nostr.Tags
	for i, tag := range t.Unread() {
		if tag[0] == opener {
			runs = append(runs, nil)
		}
		if len(runs) > 0 && !outside(tag) {
			runs[len(runs)-1] = append(runs[len(runs)-1], tag)
			t.Use(i)
		}
	}
	if len(runs) > 0 {
		*v = make([]T, len(runs))
	}
	for i, tags := range runs {
		run(&(*v)[i], tags)
	}
}

// Section opens a section's table, as [Table.Open] does a model's: extra holds the
// tags it does not understand, and source those it was parsed from.
func (t *Table) Section(extra, source *nostr.Tags) {
	if t.writing {
		t.tags, t.extra = *source, slices.Clone(*extra)
		return
	}
	*source = t.tags
	t.openReading(t.tags, extra)
}
