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
	return f.fetchResponses(moot.KindComment, "E", "A", posts, authors, true)
}

// FetchNotes fetches the notes that answer the posts (NIP-10), and those that answer them in
// turn, since an old app names only the parent. shown returns the posts so far.
func (f *Fetcher) FetchNotes(shown func() []*nostr.Event, authors []string) {
	const deepest = 50
	known := -1
	for range deepest {
		posts := shown()
		if len(posts) == known {
			return
		}
		// A key writes too many notes to follow them all.
		if known = len(posts); f.fetchResponses(nostr.KindTextNote, "e", "a", posts, authors, false) == nil {
			return
		}
	}
	f.GiveUp(nostr.Filter{Kinds: []int{nostr.KindTextNote}}, "replies that name only their parents are more than 50 deep")
}

// FetchResponses fetches the reactions and the reports that name only one of the posts.
func (f *Fetcher) FetchResponses(posts []*nostr.Event, reactors, reporters []string) {
	f.fetchResponses(nostr.KindReaction, "e", "a", posts, reactors, true)
	f.fetchResponses(nostr.KindReporting, "e", "a", posts, reporters, true)
}

func (f *Fetcher) fetchResponses(kind int, byID, byAddress string, posts []*nostr.Event, authors []string, mayFollow bool) []*nostr.Event {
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
	switch {
	case f.watcher != nil && authors != nil && mayFollow:
		// A view follows the members, so that a new post needs no new subscription.
		request = page.Request{Filters: q.Filters(), Feed: true}
	case f.watcher != nil:
		f.watcher.Extend(nil)
	case kind == nostr.KindReporting && authors != nil: // which are few
		request.Omit = page.OmitTags
	}
	f.request([]page.Request{request})
	found := f.Find(filters)
	f.FetchDeletions(found)
	return found
}
