package hierarchy

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
)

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
