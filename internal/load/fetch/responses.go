package fetch

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
)

// FetchResponses fetches, if moot.Threads asks for it, the reactions to a feed that
// do not name the community, and with comments its replies too. whose returns the
// keys whose responses count, or nil for anyone.
func (f *Fetcher) FetchResponses(feed func() []*nostr.Event, whose func() []string, comments bool) {
	if !f.set.Threads {
		return
	}
	posts, authors := feed(), whose()
	if comments {
		posts = append(slices.Clip(posts), f.fetchResponses(moot.KindComment, "E", "A", posts, authors)...)
	}
	f.fetchResponses(nostr.KindReaction, "e", "a", posts, authors)
}

func (f *Fetcher) fetchResponses(kind int, byID, byAddress string, posts []*nostr.Event, authors []string) []*nostr.Event {
	q := query.Kinds(kind)
	if authors != nil {
		q = q.Authors(authors...)
	}
	var ids []string
	var addresses []moot.Address
	for _, ev := range posts {
		ids = append(ids, ev.ID)
		addresses = append(addresses, moot.AddressOf(ev))
	}
	filters := slices.Concat(q.Tag(byID, ids...).Filters(), q.Refs(byAddress, addresses...).Filters())
	request := page.Request{Filters: filters, Omit: page.OmitAuthors}
	if f.watcher != nil && authors != nil {
		// A view follows the members, so that a new post needs no new subscription.
		request = page.Request{Filters: q.Filters(), Feed: true}
	} else if f.watcher != nil {
		f.watcher.Extend(nil)
	}
	f.request([]page.Request{request})
	found := f.Find(filters)
	f.FetchDeletions(found)
	return found
}
