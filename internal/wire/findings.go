package wire

import "slices"

// findings collects problems, each once, up to MaxProblems.
type findings struct {
	problems []Problem
	// carried are malformed values met while reading. Build lets them pass
	// when they came with the parsed event, so that an edit loses nothing.
	carried []Problem
	// onlyFlawed says that the problems are all carried ones.
	onlyFlawed bool
}

func (f *findings) add(field, value, rule string) {
	f.problems = appendProblem(f.problems, Problem{field, value, rule})
}

func (f *findings) addCarried(field, value, rule string) {
	f.carried = appendProblem(f.carried, Problem{field, value, rule})
}

// countCarried makes carried problems count like any other.
func (f *findings) countCarried() {
	f.onlyFlawed = len(f.problems) == 0 || f.onlyFlawed
	for _, p := range f.carried {
		f.problems = appendProblem(f.problems, p)
	}
	f.carried = nil
}

func (f *findings) err() error {
	if len(f.problems) == 0 {
		return nil
	}
	return &InvalidError{Problems: f.problems, onlyFlawed: f.onlyFlawed}
}

func appendProblem(list []Problem, p Problem) []Problem {
	if len(list) >= MaxProblems {
		return list
	}
	p.Value = shorten(p.Value)
	// Only recent entries are compared, which keeps hostile input linear.
	if slices.Contains(list[max(0, len(list)-32):], p) {
		return list
	}
	return append(list, p)
}
