package hierarchy

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A target is an event's id and author as a ban or report states them. Looking
// an event up by both is what makes a false "p" harmless.
type target struct{ id, author string }

// A measure is a kind 1984 event of any of the three sorts.
type measure struct {
	event  *nostr.Event
	target target // no id in a member ban
	report *Report
}

func parseMeasure(ev *nostr.Event) (measure, error) {
	switch {
	case !isBan(ev):
		r, err := ParseReport(ev)
		if err == nil && r.EventID == "" {
			err = wire.Invalid("e", "", "is required in a report")
		}
		return measure{ev, target{r.EventID, r.Offender}, &r}, err
	case namesEvent(ev):
		b, err := ParseContentBan(ev)
		return measure{ev, target{b.EventID, b.Offender}, nil}, err
	}
	b, err := ParseMemberBan(ev)
	return measure{ev, target{author: b.Offender}, nil}, err
}

func (m measure) bansMember() bool { return m.target.id == "" }

func (r roster) mayTake(m measure) moot.Reason {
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
		s.roster = applyBans(ranks, s.measures)
	} else {
		s.roster = roster{ranks: ranks, unranked: true}
	}

	s.removed, s.warnings = map[target]bool{}, map[target][]Report{}
	s.moderated = map[string]bool{}
	for _, m := range s.measures {
		s.moderated[m.target.id] = true
		switch reason := s.judgeMeasure(m); {
		case reason != "":
			s.input.Reject(m.event, reason, nil)
		case m.report != nil:
			s.warnings[m.target] = append(s.warnings[m.target], *m.report)
		case !m.bansMember():
			s.removed[m.target] = true
		}
	}
}

func (s *State) buildFeed(content []*nostr.Event) {
	for _, ev := range content {
		switch reason := s.judgeContent(ev, s.input.Now()); reason {
		case "":
			s.feed = append(s.feed, ev)
		case ReasonNotApproved:
			s.pending = append(s.pending, ev)
			s.input.Reject(ev, reason, nil)
		default:
			s.input.Reject(ev, reason, nil)
		}
	}
	s.keepApprovedVersions()
	s.feed = input.Window(s.input, s.feed, input.Itself)
	s.trimPending()
}

func (s *State) judgeMeasure(m measure) moot.Reason {
	if reason := s.roster.mayTake(m); reason != "" {
		return reason
	}
	if author, known := s.authorOf(m.target.id); known && author != m.target.author {
		return ReasonWrongOffender
	}
	return ""
}

// judgeContent is the whole judgement of one post that is current and names the
// community. It returns "" for one that belongs in the feed, and changes nothing.
func (s *State) judgeContent(ev *nostr.Event, now nostr.Timestamp) moot.Reason {
	if reason := s.roster.mayTakePart(ev.PubKey); reason != "" && !s.sort.letsAnyonePost(ev.Kind) {
		return reason
	}
	if s.removed[target{ev.ID, ev.PubKey}] {
		return ReasonContentBanned
	}
	if input.IsFuture(ev.CreatedAt, now) {
		return moot.ReasonFuture
	}
	if s.sort == SortPlain && !s.isApproved(ev) {
		return ReasonNotApproved
	}
	return ""
}

func (s *State) item(ev *nostr.Event) Item {
	return Item{Event: ev, Warnings: slices.Clone(s.warnings[target{ev.ID, ev.PubKey}])}
}
