package core

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Decision is a reason, and the events behind it, the nearest to the cause first.
type Decision struct {
	Counts bool
	Reason moot.Reason
	Events []*nostr.Event
}

// Explain says why an event counts or a key is in, or why not.
func (s *State) Explain(idOrKey string) community.Explanation {
	e := community.Explanation{Subject: idOrKey, Reason: moot.ReasonUnrelated}
	if s == nil {
		return e
	}
	idOrKey, err := moot.ParsePubKey(idOrKey) // which takes an id's hex digits too
	if err != nil {
		e.Reason = moot.ReasonUnreadable
		return e
	}
	d := s.decide(idOrKey)
	e.Counts, e.Reason = d.Counts, d.Reason
	for _, ev := range d.Events {
		e.Events = append(e.Events, ev.ID)
	}
	if len(d.Events) > 0 {
		if e.By = d.Events[0].PubKey; d.Reason != moot.ReasonDeleted || s.Rules.Officials()[e.By] && !s.isHidden(idOrKey) {
			e.Note = s.noteOf(d.Events[0])
		}
	}
	return e
}

// isHidden keeps an author from repeating a hidden post in its deletion.
func (s *State) isHidden(id string) bool { return s.Rules.BansOf(id) != nil }

// noteOf returns the reason given in a ban or a deletion. An approval's content is the post.
func (s *State) noteOf(ev *nostr.Event) string {
	if ev.Kind != nostr.KindReporting && ev.Kind != moot.KindDeletion || s.Rules.BansOf(ev.PubKey) != nil || s.isHidden(ev.ID) {
		return ""
	}
	return ev.Content
}

func (s *State) decide(idOrKey string) Decision {
	ev := s.Input.Genuine(idOrKey)
	if ev == nil {
		if bans := s.Rules.BansOf(idOrKey); bans != nil && wire.Has(bans[0].Tags, "e", idOrKey) {
			d, _ := s.Rules.Cause(&nostr.Event{ID: idOrKey, PubKey: wire.Value(bans[0].Tags, "p")}, Verdict{Role: Post})
			return d
		}
		return s.Rules.Standing(idOrKey)
	}
	if r := s.check(s.Input.Against(ev)); r != nil {
		return s.Ended(ev, r.Reason)
	}
	v := s.verdict(ev, s.Input.Now())
	if v.Role == Post && v.Reason == "" && s.top().find(ev.ID) == nil && !slices.ContainsFunc(s.feed(), func(shown *nostr.Event) bool { return shown.ID == ev.ID }) &&
		(!v.responds() || !s.top().hasPlaceFor(ev)) {
		return Decision{Reason: moot.ReasonStale}
	}
	if d, ok := s.Rules.Cause(ev, v); ok {
		return d
	}
	if (wire.IsDeletion(ev) || isCommunity(ev.Kind) || ev.Kind == nostr.KindBadgeDefinition) && s.Rules.Officials()[ev.PubKey] && s.Rules.Stores(ev, v) == "" {
		v.Reason = "" // it has no verdict of its own, since it says how other events are judged
	}
	switch d := s.Rules.Standing(ev.PubKey); {
	case v.Reason == "" && !d.Counts:
		return Decision{Counts: true, Reason: community.ReasonOpen}
	case v.Reason == "":
		return d
	case !d.Counts && v.Role != Unrelated && v.Reason != moot.ReasonFuture && v.Reason != moot.ReasonUnreadable && v.Reason != community.ReasonNoPost:
		return d
	}
	return Decision{Reason: v.Reason}
}

// Ended returns why an event is no longer current: its deletions, or its newest version.
func (s *State) Ended(ev *nostr.Event, reason moot.Reason) Decision {
	d := Decision{Reason: reason}
	switch related := s.Input.Related(ev); reason {
	case moot.ReasonDeleted:
		d.Events = s.deletionsOf(ev, related)
	case moot.ReasonSuperseded:
		d.Events = Signed(slices.DeleteFunc(related, func(other *nostr.Event) bool { return other.Kind != ev.Kind }))[:1]
	default:
		d.Events = []*nostr.Event{ev}
	}
	return d
}

func (s *State) deletionsOf(ev *nostr.Event, related []*nostr.Event) []*nostr.Event {
	return Signed(slices.DeleteFunc(related, func(other *nostr.Event) bool {
		_, dropped := moot.Current([]*nostr.Event{ev, other}, moot.AssumeVerified(), moot.At(s.Input.Now()))
		return !slices.ContainsFunc(dropped, func(r moot.Rejection) bool { return r.Event == ev && r.Reason == moot.ReasonDeleted })
	}))
}

// undoing is the action of an event that deletes one with another.
var undoing = map[community.Action]community.Action{
	community.ActionAward: community.ActionRevocation, community.ActionBan: community.ActionUnban, community.ActionHiding: community.ActionUnhiding,
}

// Log returns the officials' acts and the spec's further entries, newest first.
func (s *State) Log(further []community.Entry) []community.Entry {
	log := append([]community.Entry{}, further...)
	if s == nil {
		return log
	}
	silenced := input.Set(s.Rules.Banned()...)
	add := func(ev *nostr.Event, e community.Entry, reason moot.Reason) {
		e.ID, e.By, e.At, e.Counts, e.Reason = ev.ID, ev.PubKey, ev.CreatedAt, reason == "", reason
		if ev.Kind != nostr.KindBadgeAward && !silenced[ev.PubKey] && (ev.Content == "" || !s.isHidden(ev.ID)) {
			e.Note = ev.Content
		}
		log = append(log, e)
	}
	bans := map[string]map[string]bool{}
	holds := func(ban *nostr.Event, subject string) bool {
		if bans[subject] == nil {
			bans[subject] = map[string]bool{}
			for _, ev := range s.Rules.BansOf(subject) {
				bans[subject][ev.ID] = true
			}
		}
		return bans[subject][ban.ID]
	}
	for key := range s.Rules.Officials() {
		for _, ev := range s.Input.ValidBy(key, func(ev *nostr.Event) bool { return s.Rules.Describe(ev) != nil }) {
			var reason moot.Reason
			var deletions []*nostr.Event
			if r := s.Input.Against(ev); r != nil {
				reason, deletions = r.Reason, s.deletionsOf(ev, s.Input.Related(ev))
			} else if ev.Kind != moot.KindDeletion {
				reason = s.Rules.Verdict(ev, s.Input.Now()).Reason
			}
			// The first deletion decides. One that names its own subject has an entry of its own.
			undone := deletions != nil && !slices.ContainsFunc(deletions, func(d *nostr.Event) bool { return s.Rules.Describe(d) != nil })
			for _, e := range s.Rules.Describe(ev) {
				if ev.Kind == nostr.KindReporting && reason == "" && !holds(ev, e.Subject) { // it may count as a report
					reason = moot.ReasonUntrusted
				}
				if add(ev, e, reason); undone {
					add(deletions[len(deletions)-1], community.Entry{Action: undoing[e.Action], Subject: e.Subject, Role: e.Role}, "")
				}
			}
		}
	}
	slices.SortFunc(log, func(a, b community.Entry) int {
		return cmp.Or(cmp.Compare(b.At, a.At), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Action, b.Action), cmp.Compare(a.Role, b.Role))
	})
	return slices.Compact(log)
}
