package hierarchy

import (
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// Anyone can found many communities on one much-awarded badge, and each would
// read all its awards. These keep that work linear.
const (
	freeUses  = 16        // of each badge
	spareTags = 1_000_000 // for all further uses together
)

// A workLimit is the work left for the communities of one user.
type workLimit struct {
	tags, uses map[string]int // by badge
	spare      int
}

func newWorkLimit(awards map[string][]*nostr.Event) *workLimit {
	a := &workLimit{map[string]int{}, map[string]int{}, spareTags}
	for badge, events := range awards {
		for _, ev := range events {
			a.tags[badge] += len(ev.Tags)
		}
	}
	return a
}

func (a *workLimit) spend(l authority) error {
	cost := 0
	for badge := range l.byBadge {
		if a.uses[badge] >= freeUses {
			cost += a.tags[badge]
		}
	}
	if cost > a.spare {
		return fmt.Errorf("%w: too many communities share its badges; Resolve it alone", moot.ErrTooLarge)
	}
	a.spare -= cost
	for badge := range l.byBadge {
		a.uses[badge]++
	}
	return nil
}

// ownBadgesFirst returns indexes in the order in which to spend, so that
// borrowing a founder's badge cannot crowd out their community.
func ownBadgesFirst(communities []Community) []int {
	var own, borrowed []int
	for i, c := range communities {
		if slices.ContainsFunc(c.Tiers, func(t Tier) bool { return t.Badge.PubKey != c.Author }) {
			borrowed = append(borrowed, i)
		} else {
			own = append(own, i)
		}
	}
	return append(own, borrowed...)
}
