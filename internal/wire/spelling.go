package wire

import "github.com/nbd-wtf/go-nostr"

// spellings indexes the parsed tags by what they would be written as.
type spellings struct {
	unindexed map[string]nostr.Tags  // by name, until that name's type is known
	byValue   map[[2]string][]string // by name and written value
}

// spelling returns value as the next parsed tag that holds it had it, or else as it is.
func spelling[T any](t *Table, name, value string, typ Type[T]) string {
	if t.spellings == nil {
		t.spellings = &spellings{map[string]nostr.Tags{}, map[[2]string][]string{}}
		for _, old := range t.tags {
			t.spellings.unindexed[At(old, 0)] = append(t.spellings.unindexed[At(old, 0)], old)
		}
	}
	s := t.spellings
	for _, old := range s.unindexed[name] {
		if items, ok := typ.rewrite(old); ok {
			key := [2]string{name, At(items, 0)}
			s.byValue[key] = append(s.byValue[key], At(old, 1))
		}
	}
	delete(s.unindexed, name)
	key := [2]string{name, value}
	if queue := s.byValue[key]; len(queue) > 0 {
		value, s.byValue[key] = queue[0], queue[1:]
	}
	return value
}
