package page

// A limitSearch looks for the limit that gets the most out of one second. Some
// sources clamp a limit that is too large, but others, such as eventstore's,
// answer it with a small default. So a short answer proves nothing until it has
// been asked for with a limit just above it.
type limitSearch struct {
	best     int // the longest answer
	tooLarge int // the least limit that got a shorter one, if any
}

// next takes the size of the answer to a limit, and returns the limit to try
// next, or 0 if there is none.
func (s *limitSearch) next(limit, size int) int {
	if size < s.best {
		s.tooLarge = limit
	} else if s.best = size; size < limit {
		if size < leastCap || limit == size+1 {
			return 0
		}
		return size + 1
	}
	switch {
	case s.tooLarge == 0:
		return 4 * size
	case s.stuck():
		return 0
	}
	return (s.best + s.tooLarge + 1) / 2
}

// stuck reports whether the source will not take a limit above its longest answer.
func (s *limitSearch) stuck() bool { return s.tooLarge != 0 && s.tooLarge <= s.best+1 }
