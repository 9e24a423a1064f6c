package committee

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// removedRecords returns the newest deleted or expired version of each record that
// several keys have signed. A deletion alone is no evidence: it does not say which
// committee the record was on, and another may have the same slug.
func removedRecords(in *input.Events, trusted map[string]bool) map[record]*nostr.Event {
	removed := map[record]*nostr.Event{}
	for _, a := range sharedSlugs(in, trusted) {
		removal, _ := in.RemovalAt(a)
		ev := removal.Version
		if ev == nil || in.IsFuture(ev) {
			continue
		}
		r := record{committeeOf(ev), a.Kind, a.Identifier}
		if removed[r] == nil || wire.NewestFirst(ev, removed[r]) < 0 {
			removed[r] = ev
		}
	}
	return removed
}

// sharedSlugs returns the addresses of the records whose slug another trusted key uses too.
func sharedSlugs(in *input.Events, trusted map[string]bool) (shared []moot.Address) {
	if len(trusted) < 2 {
		return nil
	}
	addresses, signers := map[moot.Address]bool{}, map[record]int{}
	for key := range trusted {
		for ev := range in.UnverifiedBy(key) {
			if a := moot.AddressOf(ev); (a.Kind == KindMember || a.Kind == KindOpening) && !addresses[a] {
				addresses[a] = true
				signers[record{kind: a.Kind, slug: a.Identifier}]++
			}
		}
	}
	for a := range addresses {
		if signers[record{kind: a.Kind, slug: a.Identifier}] > 1 {
			shared = append(shared, a)
		}
	}
	return shared
}

// committeeOf returns the committee of a member or an opening, or zero if it cannot be read.
func committeeOf(ev *nostr.Event) moot.Address {
	if m, err := ParseMember(ev); err == nil {
		return m.Committee
	}
	o, _ := ParseOpening(ev)
	return o.Committee
}
