package fetch

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/load/query"
)

// Threads reports whether moot.Threads asks for what names only a post.
func (f *Fetcher) Threads() bool { return f.set.Threads }

// FetchReplies fetches the comments (NIP-22) in the threads of the posts, which need not
// name the community. authors are the keys whose replies count, or nil for anyone.
func (f *Fetcher) FetchReplies(posts []*nostr.Event, authors []string) []*nostr.Event {
	return f.fetchResponses([]int{moot.KindComment}, "E", "A", posts, authors, true)
}

// FetchAnswers fetches the notes (NIP-10) and comments that answer the posts, and up to a depth those
// that answer them in turn, since some apps name only the parent. shown returns the posts so far.
func (f *Fetcher) FetchAnswers(shown func() []*nostr.Event, authors []string, depth int) {
	known := -1
	for range depth {
		posts := shown()
		if len(posts) == known {
			return
		}
		// A key writes too many notes to follow them all.
		if known = len(posts); f.fetchResponses([]int{nostr.KindTextNote, moot.KindComment}, "e", "a", posts, authors, false) == nil {
			return
		}
	}
}

// FetchResponses fetches the reactions and the reports that name only one of the posts.
func (f *Fetcher) FetchResponses(posts []*nostr.Event, reactors, reporters []string) {
	f.fetchResponses([]int{nostr.KindReaction}, "e", "a", posts, reactors, true)
	f.fetchResponses([]int{nostr.KindReporting}, "e", "a", posts, reporters, true)
}

func (f *Fetcher) fetchResponses(kinds []int, byID, byAddress string, posts []*nostr.Event, authors []string, mayFollow bool) []*nostr.Event {
	q := query.Kinds(kinds...)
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
	switch {
	case f.watcher != nil && authors != nil && mayFollow:
		// A view follows the members, so that a new post needs no new subscription.
		request = page.Request{Filters: q.Filters(), Feed: true}
	case f.watcher != nil:
		f.watcher.Extend(nil)
	case kinds[0] == nostr.KindReporting && authors != nil: // which are few
		request.Omit = page.OmitTags
	}
	f.request([]page.Request{request})
	found := f.Find(filters)
	f.FetchDeletions(found)
	return found
}
