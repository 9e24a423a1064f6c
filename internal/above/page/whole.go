package page

import "github.com/nostrmoot/moot"

// Unpaged is embedded in a source that does its own paging, so that a loader
// need not. Self must be that source: another that embeds it to cap its answers
// is not taken for it.
type Unpaged struct{ Self moot.Source }

func (u *Unpaged) self() moot.Source { return u.Self }

// IsWhole reports whether src answers a filter without a limit in full, or with an error.
func IsWhole(src moot.Source) bool {
	switch s := src.(type) {
	case *moot.MemorySource:
		return true
	case interface{ self() moot.Source }:
		return s.self() == src
	}
	return false
}
