package hierarchy

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A target is an event's id and author as a ban or report states them. Looking
// an event up by both is what makes a false "p" harmless.
type target struct{ id, author string }

// A moderationEvent is a member ban, a content ban or a report.
type moderationEvent struct {
	event  *nostr.Event
	target target // no id in a member ban
	report *Report
}

func parseModeration(ev *nostr.Event) (moderationEvent, error) {
	switch {
	case !isBan(ev):
		r, err := ParseReport(ev)
		if err == nil && r.EventID == "" {
			err = wire.Invalid("e", "", "is required in a report")
		}
		return moderationEvent{ev, target{r.EventID, r.Offender}, &r}, err
	case namesEvent(ev):
		b, err := ParseContentBan(ev)
		return moderationEvent{ev, target{b.EventID, b.Offender}, nil}, err
	}
	b, err := ParseMemberBan(ev)
	return moderationEvent{ev, target{author: b.Offender}, nil}, err
}

func (m moderationEvent) bansMember() bool { return m.target.id == "" }

// address returns the article whose other versions a content ban covers too, or "".
func (m moderationEvent) address() string {
	if m.bansMember() {
		return ""
	}
	subject, _ := core.Answers(m.event)
	return subject.Address
}

// bansOfPost returns the content bans of ev. That of another version spares one that is approved by its id.
func (s *State) bansOfPost(ev *nostr.Event) []*nostr.Event {
	if len(s.removed) == 0 {
		return nil
	}
	bans := slices.Clip(s.removed[target{ev.ID, ev.PubKey}])
	if a := moot.AddressOf(ev); !a.IsZero() && s.approvals.byID[ev.ID] == nil {
		return append(bans, s.removed[target{a.String(), ev.PubKey}]...)
	}
	return bans
}

func (r roster) mayTake(m moderationEvent) moot.Reason {
	if m.report != nil {
		return r.mayTakePart(m.event.PubKey)
	}
	if r.unranked && m.bansMember() {
		return cmp.Or(r.mayTakePart(m.event.PubKey), ReasonNoMemberBans)
	}
	return r.mayBan(m.event.PubKey, m.target.author)
}

func (s *State) applyModeration(ranks rankTable, content []*nostr.Event) {
	s.authors = make(map[string]string, len(content))
	for _, ev := range content {
		s.authors[ev.ID] = ev.PubKey
	}
	if s.sort == SortRanked {
		s.roster = applyBans(ranks, s.moderation)
	} else {
		s.roster = roster{ranks: ranks, unranked: true}
	}

	s.removed, s.bans, s.warnings = map[target][]*nostr.Event{}, map[string][]*nostr.Event{}, map[target][]Report{}
	s.moderated = map[string]bool{}
	for _, m := range s.moderation {
		s.moderated[m.target.id] = true
		reason := s.judgeModeration(m)
		if !s.isTagged(m.event) { // whether it counts depends on the threads
			s.input.Reject(m.event, moot.ReasonUnrelated, nil)
		} else if reason != "" {
			s.input.Reject(m.event, reason, nil)
		}
		switch name := cmp.Or(m.target.id, m.target.author); {
		case reason != "":
		case m.report != nil:
			at := target{s.subjectOf(m.event), m.target.author}
			s.warnings[at] = append(s.warnings[at], *m.report)
		default:
			if s.bans[name] = append(s.bans[name], m.event); !m.bansMember() {
				s.removed[m.target] = append(s.removed[m.target], m.event)
			}
			if at := (target{m.address(), m.target.author}); at.id != "" {
				s.removed[at] = append(s.removed[at], m.event)
			}
		}
	}
}

// subjectOf returns the id that a report names or, so that it outlives an edit, an article's address.
func (s *State) subjectOf(report *nostr.Event) string {
	subject, _ := core.Answers(report)
	if ev := s.input.Lookup(subject.ID); ev != nil {
		subject.Address = moot.AddressOf(ev).String()
	}
	return cmp.Or(subject.Address, subject.ID)
}

func (s *State) buildFeed(content []*nostr.Event) {
	for _, ev := range content {
		switch reason := s.judgeTagged(ev, s.input.Now()).Reason; reason {
		case "":
			s.feed = append(s.feed, ev)
		case ReasonNotApproved:
			s.pending = append(s.pending, ev)
			fallthrough
		default:
			s.input.Reject(ev, reason, nil)
		}
	}
	s.keepApprovedVersions(content)
	s.feed = core.Window(s.input, s.feed, input.Itself)
	s.trimPending()
}

func (s *State) judgeModeration(m moderationEvent) moot.Reason {
	if reason := s.roster.mayTake(m); reason != "" {
		return reason
	}
	if author, known := s.authorOf(m.target.id); known && author != m.target.author {
		return ReasonWrongOffender
	}
	return ""
}

func (s *State) item(ev *nostr.Event) Item {
	if len(s.warnings) == 0 {
		return Item{Event: ev}
	}
	return Item{Event: ev, Warnings: slices.Clone(s.warnings[target{cmp.Or(moot.AddressOf(ev).String(), ev.ID), ev.PubKey}])}
}

// authorOf returns who wrote the content with the id, if that is among the events that could count.
func (s *State) authorOf(id string) (string, bool) {
	if ev := s.input.Added(id); ev != nil && s.isTagged(ev) {
		_, ranked := s.roster.ranks[ev.PubKey]
		return ev.PubKey, ranked || s.sort.letsAnyonePost(ev.Kind)
	}
	author, known := s.authors[id]
	return author, known
}
