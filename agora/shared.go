package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// Organizers, pins and stats are shared: several keys publish them, each at its
// own address, and the newest counts. A list's slugs are its "d", then the older one.

// selectShared selects the current versions by the keys trusted for a country, newest first.
func (t *Trust) selectShared(country Country, kind int, slugs []string) []*nostr.Event {
	return t.input.Select(func(ev *nostr.Event) moot.Reason {
		if !hasSlug(ev, kind, slugs) {
			return moot.ReasonUnrelated
		}
		return t.want(ev.PubKey, country)
	})
}

// newest supersedes all but the first of the versions, and returns that one or nil.
func newest(in *input.Events, versions []*nostr.Event) *nostr.Event {
	if len(versions) == 0 {
		return nil
	}
	for _, older := range versions[1:] {
		in.Reject(older, moot.ReasonSuperseded, nil)
	}
	return versions[0]
}

// newestList is [newest], but nil if a removed list had replaced that version.
func (t *Trust) newestList(country Country, slugs []string, versions []*nostr.Event) *nostr.Event {
	ev := newest(t.input, versions)
	if ev == nil {
		return nil
	}
	// A bare deletion by another key may be of a list that ev had long replaced, so
	// only the removed version itself is evidence. One dated in the future is not:
	// it would block every list until then, and its author could not undo that.
	var rivals []moot.Address
	for _, key := range t.Keys(country) {
		for _, a := range listAddresses(key, slugs) {
			if r, _ := t.input.RemovalAt(a); r.Version != nil && !t.input.IsFuture(r.Version) {
				rivals = append(rivals, a)
			}
		}
	}
	if t.input.WouldComeBack(ev, listAddresses(ev.PubKey, slugs[:1]), rivals) {
		return nil
	}
	return ev
}

func listAddresses(author string, slugs []string) (addresses []moot.Address) {
	for _, slug := range slugs {
		addresses = append(addresses, moot.Address{Kind: KindAppData, PubKey: author, Identifier: slug})
	}
	return addresses
}

// copiesOf returns the addresses of a parsed list under each of its names.
func copiesOf(source *nostr.Event, slugs []string) []moot.Address {
	if source == nil {
		return nil
	}
	return listAddresses(source.PubKey, slugs)
}

// fetchLists fetches the lists, and the evidence that one under the older name
// had been replaced by a list that is gone.
func fetchLists(f *fetch.Fetcher, filters nostr.Filters, slugs []string) {
	var successors []moot.Address
	for _, ev := range f.FetchCurrent(filters) {
		if wire.Value(ev.Tags, "d") != slugs[0] {
			successors = append(successors, listAddresses(ev.PubKey, slugs[:1])...)
		}
	}
	f.FetchRemovals(successors...)
}
