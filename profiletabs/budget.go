package profiletabs

import (
	"fmt"

	"github.com/nostrmoot/moot"
)

// Limits on expansion. Without them a tiny list could expand to a huge filter.
const (
	maxValues = 100_000   // in one variable, or one list of a filter
	maxWork   = 1_000_000 // tags read and values written: see budget
	maxEvents = 100_000   // named by a page's variables, each of which a loader must ask for
	valueSize = 128       // bytes: a longer value counts as several
)

var (
	errValues = fmt.Errorf("%w: it expands to more than %d values", moot.ErrTooLarge, maxValues)
	errEvents = fmt.Errorf("%w: with it the page's variables name more than %d events", moot.ErrTooLarge, maxEvents)
	errWork   = fmt.Errorf("%w: it needs more than its share of the %d values that a page may read and write", moot.ErrTooLarge, maxWork)
)

// A budget is the work left for one variable or tab. Each gets its own copy, with an equal
// share of maxWork. Beyond its share, it uses a common reserve of another maxWork.
type budget struct {
	share   int
	reserve *int
}

func newBudget(l List) budget {
	return budget{maxWork / max(len(l.Variables)+len(l.Tabs), 1), new(maxWork)}
}

// spend deducts all of n, or nothing.
func (b *budget) spend(n int) bool {
	over := max(n-b.share, 0)
	if over > *b.reserve {
		return false
	}
	b.share, *b.reserve = b.share-(n-over), *b.reserve-over
	return true
}
