package hierarchy

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// Pending returns the posts that await approval in a plain community, newest
// first. A [ContentBan] takes one out. With moot.Newest or moot.Since it goes back
// only as far as the feed's window.
func (s *State) Pending() []Item {
	pending := input.Merge(s.pending, s.input.AddedWith(ReasonNotApproved), input.Itself)
	if len(pending) > 0 && s.input.Options().OpenReplies {
		pending = slices.DeleteFunc(slices.Clone(pending), func(ev *nostr.Event) bool { return s.core.Shows(ev.ID) })
	}
	return s.items(pending)
}

// Approvals returns the approvals that count for a post, newest first. It leaves
// the feed when all are withdrawn, unless the founder or a moderator wrote it.
func (s *State) Approvals(post *nostr.Event) []*nostr.Event {
	if post == nil {
		return nil
	}
	approvals := slices.Concat(s.approvals.byID[post.ID], s.approvals.byAddress[moot.AddressOf(post)])
	slices.SortFunc(approvals, wire.NewestFirst)
	return slices.Compact(approvals)
}

// An approvalIndex has the approvals that count, by what they approve.
type approvalIndex struct {
	byID      map[string][]*nostr.Event
	byAddress map[moot.Address][]*nostr.Event
}

func isApproval(ev *nostr.Event, root string) bool {
	return ev.Kind == KindApproval && wire.Has(ev.Tags, "a", root)
}

// selectApprovals selects the leaders' current approvals, whatever their dates.
func selectApprovals(c Community, in *input.Events) []Approval {
	root := c.Address().String()
	selected := input.SelectFrom(in, input.Set(c.leaders()...), ReasonNotMember, func(ev *nostr.Event) bool { return isApproval(ev, root) })
	return input.Parse(in, selected, ParseApproval)
}

func (s *State) indexApprovals() {
	if s.sort != SortPlain {
		return
	}
	byID, byAddress := map[string][]*nostr.Event{}, map[moot.Address][]*nostr.Event{}
	for _, a := range selectApprovals(s.community, s.input) {
		if a.PostID != "" {
			byID[a.PostID] = append(byID[a.PostID], a.Event)
		}
		if !a.PostAddress.IsZero() {
			byAddress[a.PostAddress] = append(byAddress[a.PostAddress], a.Event)
		}
	}
	s.approvals = approvalIndex{byID, byAddress}
}

func (s *State) isApproved(post *nostr.Event) bool {
	_, byLeader := s.roster.ranks[post.PubKey]
	return byLeader || s.approvals.byID[post.ID] != nil || s.approvals.byAddress[moot.AddressOf(post)] != nil
}

// keepApprovedVersions keeps a post in the feed, as it was last approved, while
// an edit of it awaits approval or has been rejected. NIP-72 puts the post inside the approval for this.
func (s *State) keepApprovedVersions(content []*nostr.Event) {
	if s.sort != SortPlain {
		return
	}
	edited, authors := map[moot.Address]bool{}, map[string]bool{}
	for _, ev := range content {
		if a := moot.AddressOf(ev); !a.IsZero() && !s.isApproved(ev) {
			edited[a] = true
			authors[ev.PubKey] = true
		}
	}
	var related []*nostr.Event
	for author := range authors {
		for ev := range s.input.UnverifiedBy(author) {
			if wire.IsDeletion(ev) || s.approvals.byID[ev.ID] != nil && edited[moot.AddressOf(ev)] {
				related = append(related, ev)
			}
		}
	}
	if related == nil {
		return
	}
	s.replaced = map[string]bool{}
	versions, _ := moot.Current(related, func(set *option.Set) { *set = s.input.Options() })
	for _, ev := range versions {
		if v := (rules{s}).Verdict(ev, s.input.Now()); v.Role == core.Post && v.Reason == "" {
			s.replaced[ev.ID] = true
			s.feed = append(s.feed, ev)
		}
	}
	slices.SortFunc(s.feed, wire.NewestFirst)
}

// trimPending cuts the queue where the feed was cut, since [Load] fetches no further.
func (s *State) trimPending() {
	opts := s.input.Options()
	since := opts.Since
	if opts.Newest > 0 && len(s.feed) == opts.Newest {
		since = s.feed[len(s.feed)-1].CreatedAt
	}
	s.pending = slices.DeleteFunc(s.pending, func(ev *nostr.Event) bool { return ev.CreatedAt < since })
}

// withEmbeddedPosts returns an input of the events and the posts inside their
// approvals, so that deletions and newer versions apply to those too. The
// definition has been selected from it.
func withEmbeddedPosts(c Community, events []*nostr.Event, opts []moot.Option) *input.Events {
	if option.Apply(opts).Verdicts == nil {
		// Both inputs select the approvals, which need verifying only once.
		verdicts := &option.Verdicts{}
		opts = append(slices.Clip(opts), func(s *option.Set) { s.Verdicts = verdicts })
	}
	in := input.NewWithDerived(events, embeddedPosts(c, input.New(events, opts)), opts)
	in.SelectAt(c.Address())
	return in
}

// embeddedPosts returns the posts that are only at hand inside current approvals.
// It always verifies them: moot.AssumeVerified vouches for the moderator's
// signature, and a moderator could put words in anyone's mouth.
func embeddedPosts(c Community, in *input.Events) []*nostr.Event {
	type signed struct{ id, sig string }
	root, found := c.Address().String(), map[signed]*nostr.Event{}
	for _, a := range selectApprovals(c, in) {
		if post, err := a.decodePost(); err == nil && isSubmission(post, root) && post.CheckID() {
			found[signed{post.ID, post.Sig}] = post
		}
	}
	for _, ev := range in.Unverified() {
		if key := (signed{ev.ID, ev.Sig}); found[key] != nil && ev.CheckID() {
			delete(found, key)
		}
	}
	var valid []*nostr.Event
	posts := slices.Collect(maps.Values(found))
	for i, err := range moot.VerifyAll(posts) {
		if err == nil {
			valid = append(valid, posts[i])
		}
	}
	return valid
}
