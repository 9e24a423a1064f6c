package communikey

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonReviewed is a report that a moderator has closed.
const ReasonReviewed moot.Reason = "reviewed"

const reviewNamespace = "budabit:community-report"

// Report puts a warning on a post, and the post in [State.Reports]. Any member or moderator
// can. It never hides the post, even if a moderator reports spam. An empty type is hierarchy.ReportOther.
//
// In a community of Budabit's, a report of spam has the form of a [ContentBan], which is how
// it reaches the moderators there. So it hides the post if its author later becomes one.
func (s *State) Report(key string, post *nostr.Event, typ hierarchy.ReportType, reason string) (Change, error) {
	if err := model.Join(s.checkActor(key), wire.CheckSize(post)); err != nil {
		return Change{}, err
	}
	if refusal := s.isMember(key); refusal != "" && (s.banned[key] || !s.isModerator(key)) {
		return Change{}, refusal
	}
	// It is a ranked community's report, with other tags for "A".
	ranked := moot.Address{Kind: hierarchy.KindCommunity, PubKey: s.owner, Identifier: s.owner}
	ev, err := hierarchy.Report{Community: ranked, EventID: post.ID, Offender: post.PubKey, Type: typ, Reason: reason}.Build(key, s.input.Later())
	if err != nil {
		return Change{}, err
	}
	claim := claimTags(s.address)
	if section := s.sectionOf(post); s.community.followsBudabit() && (typ != hierarchy.ReportSpam || s.mayModerate(key, section) != "") {
		claim = append(claim, nostr.Tag{"content", section})
	} else {
		claim = claim[:1] // with "a" it could be a ban
	}
	ev.Tags = append(slices.DeleteFunc(ev.Tags, func(tag nostr.Tag) bool { return tag[0] == "A" }), claim...)
	if a := moot.AddressOf(post); !a.IsZero() { // so that it outlives an edit
		ev.Tags = append(ev.Tags, nostr.Tag{"a", a.String()})
	}
	return s.change(key, draft{ev})
}

// sectionOf returns a section that takes a post. Budabit's reports and hidings must name one.
func (s *State) sectionOf(post *nostr.Event) string {
	for _, e := range s.byKind[post.Kind] {
		if e.takes(s.postOf(post, true)) {
			return e.section.Name
		}
	}
	return "General"
}

// Review closes a post's reports and leaves the post, here and in Budabit. It is for the
// community's owner, or a moderator of the report's section. Remaining has the reports that stay open.
func (s *State) Review(key string, post *nostr.Event) (Change, error) {
	if err := model.Join(s.checkActor(key), wire.CheckSize(post)); err != nil {
		return Change{}, err
	}
	var labels []moot.Model
	var remaining []*nostr.Event
	for _, report := range s.core.ReportsOf(post.ID) {
		section := cmp.Or(wire.Value(report.Tags, "content"), s.sectionOf(post))
		if s.mayModerate(key, section) != "" {
			remaining = append(remaining, report)
			continue
		}
		labels = append(labels, draft{&nostr.Event{Kind: kindLabel, Tags: slices.Concat(
			nostr.Tags{{"L", reviewNamespace}, {"l", "reviewed", reviewNamespace}, {"e", report.ID}}, claimTags(s.address),
			nostr.Tags{{"E", post.ID}, {"content", section}, {"p", report.PubKey}})}})
	}
	switch {
	case labels == nil && remaining == nil:
		return Change{}, fmt.Errorf("%w: the post has no open report", moot.ErrNotFound)
	case labels == nil:
		return Change{Remaining: remaining}, fmt.Errorf("%w: moderates no section of the post's reports", moot.ReasonUntrusted)
	}
	c, err := s.change(key, labels...)
	c.Remaining = remaining
	return c, err
}

func (m *moderation) judgeReview(ev *nostr.Event) moot.Reason {
	if ev.Kind != kindLabel || !wire.Has(ev.Tags, "l", "reviewed", reviewNamespace) || addressedCommunity(ev.Tags) != m.address {
		return moot.ReasonUnrelated
	}
	return m.mayModerate(ev.PubKey, wire.Value(ev.Tags, "content"))
}

// selectReviews returns the reviews that count, by the id of their report.
func (s *State) selectReviews() map[string][]*nostr.Event {
	reviews := map[string][]*nostr.Event{}
	for _, ev := range s.input.Select(s.judgeReview) {
		for tag := range ev.Tags.FindAll("e") {
			reviews[tag[1]] = append(reviews[tag[1]], ev)
		}
	}
	return reviews
}

// reviewsOf leaves out those by the moderators of another section than the report's.
func (s *State) reviewsOf(report *nostr.Event) []*nostr.Event {
	section := wire.Value(report.Tags, "content")
	return slices.DeleteFunc(slices.Clone(s.reviews[report.ID]), func(review *nostr.Event) bool {
		return section != "" && s.mayModerate(review.PubKey, section) != ""
	})
}
