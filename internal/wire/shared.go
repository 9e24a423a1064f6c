package wire

import (
	"errors"
	"slices"
)

// IsShared reports whether other software writes the kind too, by rules of its own.
func IsShared(kind int) bool {
	switch kind {
	case 0, 4, 5, 7, 8, 9, 11, 1059, 1069, 1111, 1984, 1985, 4550, 9734, 9735,
		10002, 10004, 10008, 10050, 20000, 20001, 21059, 30000, 30008, 30009, 30168, 34550, 39089:
		return true
	}
	return false
}

// forgiveInherited drops the problems that the parsed event had before the edit.
// Another app's event of a shared kind may break our rules, and must still be editable.
func forgiveInherited[T any](t *Table, table func(*T, *Table)) {
	if t.source == nil || len(t.problems) == 0 || !IsShared(t.source.Kind) {
		return
	}
	parsed, original := read(t.source, table, true)
	if original.wrongKind != nil || original.unreadable {
		return
	}
	unedited := write(parsed, t.source.PubKey, t.source.CreatedAt, table)
	if check(unedited, table) != nil {
		return
	}
	inherited := map[Problem]bool{}
	for _, p := range slices.Concat(original.problems, original.carried, unedited.problems) {
		inherited[p] = true
	}
	t.problems = slices.DeleteFunc(t.problems, func(p Problem) bool { return inherited[p] })
}

// IsOnlyFlawed reports whether all that err finds is optional values that cannot be used.
func IsOnlyFlawed(err error) bool {
	invalid, ok := errors.AsType[*InvalidError](err)
	return ok && invalid.onlyFlawed
}

// JoinProblems returns one error with the problems of all, or nil.
func JoinProblems(errs []*InvalidError) error {
	if len(errs) == 0 {
		return nil
	}
	joined := &InvalidError{onlyFlawed: true}
	for _, err := range errs {
		joined.Problems = append(joined.Problems, err.Problems...)
		joined.onlyFlawed = joined.onlyFlawed && err.onlyFlawed
	}
	return joined
}
