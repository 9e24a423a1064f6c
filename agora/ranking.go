package agora

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Ranking is the submissions to an action: the most zapped first, then the earliest.
type Ranking struct {
	Action Action
	OnTime []Entry
	Late   []Entry // dated after the deadline, by their authors' own clocks

	input *input.Events
}

// An Entry is a submission with its zaps.
type Entry struct {
	Submission Submission
	Millisats  int64 // the total, which stops at 2^63-1
	Zaps       []Zap // oldest first
}

// Sats returns the total in whole sats.
func (e Entry) Sats() int64 { return e.Millisats / 1000 }

// Ignored returns the events that did not count, and why.
func (r *Ranking) Ignored() []moot.Rejection { return r.input.Ignored() }

// ResolveSubmissions ranks the submissions to an action by their zaps: those that
// [ResolveZaps] would count and that pay their authors. It fails with moot.ErrNotFound
// unless the action is current and its author is trusted for its country.
func ResolveSubmissions(action moot.Address, admins []string, providers Providers, events []*nostr.Event, opts ...moot.Option) (*Ranking, error) {
	a, in, err := selectAction(action, admins, events, opts)
	if err != nil {
		return nil, err
	}
	return rank(in, a, providers)
}

func rank(in *input.Events, a Action, providers Providers) (*Ranking, error) {
	posts, submissions := selectSubmissions(in, a)
	zaps, err := selectZaps(in, providers, onPosts(posts))
	if err != nil {
		return nil, err
	}
	byPost, totals := map[string][]Zap{}, map[string]int64{}
	for _, zap := range zaps {
		id := zap.Receipt.EventID
		byPost[id] = append(byPost[id], zap)
		totals[id] = saturatingAdd(totals[id], zap.Millisats)
	}

	type ranked struct {
		millisats int64
		index     int
	}
	order := make([]ranked, len(posts))
	for i, post := range posts {
		order[i] = ranked{totals[post.ID], i}
	}
	slices.SortFunc(order, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(b.millisats, a.millisats), cmp.Compare(a.index, b.index))
	})
	r := &Ranking{Action: a, input: in}
	onTime := len(posts) // they are oldest first
	if end, ends := a.Ends(); ends {
		onTime = sort.Search(len(posts), func(i int) bool { return posts[i].CreatedAt > end })
	}
	r.OnTime, r.Late = slices.Grow(r.OnTime, onTime), slices.Grow(r.Late, len(posts)-onTime)
	for _, s := range order {
		entry := Entry{submissions[s.index], s.millisats, byPost[posts[s.index].ID]}
		if s.index >= onTime {
			r.Late = append(r.Late, entry)
		} else {
			r.OnTime = append(r.OnTime, entry)
		}
	}
	return r, nil
}

func selectAction(address moot.Address, admins []string, events []*nostr.Event, opts []moot.Option) (Action, *input.Events, error) {
	if err := model.CheckAddress("action", address, KindAction); err != nil {
		return Action{}, nil, err
	}
	trust, err := selectTrust(Global, admins, events, opts)
	if err != nil {
		return Action{}, nil, err
	}
	found := trust.selectActions(Global, func(ev *nostr.Event) bool { return ev.Kind == KindAction && moot.AddressOf(ev) == address })
	if len(found) == 0 {
		return Action{}, nil, fmt.Errorf("%w: no current action %s by an admin or an organizer for its country", moot.ErrNotFound, wire.Quote(address.Identifier))
	}
	return found[0], trust.input, nil
}

// selectSubmissions selects the entries for the actions, oldest first, as events and as models.
func selectSubmissions(in *input.Events, actions ...Action) ([]*nostr.Event, []Submission) {
	roots := make(map[string]bool, len(actions))
	for _, a := range actions {
		roots[a.Address().String()] = true
	}
	selected := in.Due(in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == moot.KindComment && roots[wire.Value(ev.Tags, "A")])
	}))
	slices.SortFunc(selected, wire.OldestFirst)
	posts, submissions := make([]*nostr.Event, 0, len(selected)), make([]Submission, 0, len(selected))
	for ev, s := range input.Each(in, selected, ParseSubmission) {
		if s.Parent != (moot.Target{}) {
			in.Reject(ev, ReasonReply, nil)
			continue
		}
		posts = append(posts, ev)
		submissions = append(submissions, s)
	}
	return posts, submissions
}
