package input

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
)

// A family is kinds in which one thing may have copies at several addresses, or in
// several events. Resolvers let a deleted copy hide the older ones, so it is still needed.
type family struct {
	kinds []int
	// What copies have in common: either of these is enough.
	author, identifier bool
}

var families = []family{
	{kinds: []int{10008, 30008}, author: true},                      // shown badges
	{kinds: []int{1985}, author: true},                              // Agora's verifications
	{kinds: []int{37515, 37516}, identifier: true},                  // geocaches
	{kinds: []int{11125, 31125}, author: true},                      // Blobbi profiles
	{kinds: []int{39068}, identifier: true},                         // committee members
	{kinds: []int{39069}, identifier: true},                         // and openings
	{kinds: []int{1800}, author: true},                              // civic vouches
	{kinds: []int{30801, 30802, 30810, 30811, 30812}, author: true}, // civic actions and responses
	{kinds: []int{30078}, identifier: true},                         // Agora's organizers and pins
}

// authorityKinds are kept until they are deleted by address. Nothing else shows that a
// list is empty and not missing, or keeps a relay's older definition from counting.
var authorityKinds = []int{nostr.KindCategorizedPeopleList, nostr.KindCommunityDefinition, wire.KindCommunikey, wire.KindBranch}

// logKinds are replaceable by their numbers, but each event is an entry of its own; see [Events.SelectEveryVersion].
var logKinds = []int{14919, 14920, 14921}

// Approved returns the post inside an approval (NIP-72) of that version alone, or nil.
// Its signature may be forged, but it is what its id stands for.
func Approved(ev *nostr.Event) *nostr.Event {
	if ev.Kind != nostr.KindCommunityPostApproval {
		return nil
	}
	post, err := wire.DecodeEvent([]byte(ev.Content))
	if err != nil || !hasItsID(post) || wire.Value(ev.Tags, "e") != post.ID || wire.Has(ev.Tags, "a", moot.AddressOf(post).String()) {
		return nil
	}
	return post
}

// A Sweep finds the deleted and expired events that no resolver needs. It holds
// no content, so it can go through a whole store. The zero value is empty.
type Sweep struct {
	events    []*nostr.Event
	approvals map[string]*nostr.Event // the post inside each, by its id
}

// Add takes a valid event.
func (s *Sweep) Add(ev *nostr.Event) {
	s.events = append(s.events, shorten(ev))
	if post := Approved(ev); post != nil {
		if s.approvals == nil {
			s.approvals = map[string]*nostr.Event{}
		}
		s.approvals[strings.Clone(ev.ID)] = shorten(post)
	}
}

func shorten(ev *nostr.Event) *nostr.Event {
	short := &nostr.Event{ID: strings.Clone(ev.ID), PubKey: strings.Clone(ev.PubKey), Kind: ev.Kind, CreatedAt: ev.CreatedAt}
	for _, tag := range ev.Tags {
		switch name := wire.At(tag, 0); {
		case name == "d", name == "expiration", name == "content" && ev.Kind == wire.KindBranch, name == "relay" && ev.Kind == wire.KindVanish,
			ev.Kind == moot.KindDeletion && (name == "e" || name == "a"):
			kept := nostr.Tag{strings.Clone(name), strings.Clone(wire.At(tag, 1))}
			if name == "a" && len(tag) > 2 { // see wire.DeletedBranch
				kept = append(kept, "")
			}
			short.Tags = append(short.Tags, kept)
		}
	}
	return short
}

// Needless returns the ids of the events without which every answer stays the same, now and later.
func (s *Sweep) Needless(now nostr.Timestamp) (ids []string) {
	// A deletion that is yet to expire takes nothing away for good.
	events := slices.DeleteFunc(slices.Clone(s.events), func(ev *nostr.Event) bool {
		return wire.IsDeletion(ev) && NextChange(&nostr.Event{Tags: ev.Tags}, now) < math.MaxInt64
	})
	opts := []moot.Option{moot.AssumeVerified(), moot.At(now)}
	current, dropped := moot.Current(events, opts...)
	_, alone := moot.Current(events, append(opts, func(s *option.Set) { s.EveryVersion = true })...)
	gone := map[*nostr.Event]bool{} // whether or not they are versions
	for _, r := range alone {
		gone[r.Event] = true
	}

	isNeeded, byAddress := mayHideAny(current), addressesDeleted(current)
	closed := map[moot.Address]bool{} // their newest versions go, and so must the rest
	for _, r := range dropped {       // newest first
		ev, a := r.Event, moot.AddressOf(r.Event)
		needless := gone[ev]
		switch {
		case r.Reason == moot.ReasonDuplicate:
			needless = false
		case slices.Contains(logKinds, ev.Kind):
		case r.Reason == moot.ReasonSuperseded:
			needless = (needless || closed[a]) && ev.Kind != wire.KindBranch || byAddress(ev) // of a branch, an older version may count
		case slices.Contains(authorityKinds, ev.Kind) && !byAddress(ev):
			needless = false
		default:
			needless = !isNeeded(ev)
			closed[a] = true
		}
		if needless {
			ids = append(ids, ev.ID)
		}
	}
	// A relay may have dropped the post, so it is judged beside the deletions alone.
	posts := slices.DeleteFunc(current, func(ev *nostr.Event) bool { return !wire.IsDeletion(ev) })
	_, dropped = moot.Current(slices.AppendSeq(posts, maps.Values(s.approvals)), opts...)
	ended := map[string]bool{}
	for _, r := range dropped {
		ended[r.Event.ID] = ended[r.Event.ID] || r.Reason != moot.ReasonDuplicate && moot.AddressOf(r.Event).IsZero()
	}
	for id, post := range s.approvals {
		if ended[post.ID] {
			ids = append(ids, id)
		}
	}
	return ids
}

// IsVersion reports whether a newer event at ev's address replaces it.
func IsVersion(ev *nostr.Event) bool {
	return !moot.AddressOf(ev).IsZero() && !slices.Contains(logKinds, ev.Kind)
}

// addressesDeleted returns the test for a version that is deleted with all before it, by its address or by vanishing.
func addressesDeleted(events []*nostr.Event) func(*nostr.Event) bool {
	dates := map[moot.Address]nostr.Timestamp{} // with no kind, of a whole key
	for _, ev := range events {
		if all := (moot.Address{Kind: -1, PubKey: ev.PubKey}); wire.IsVanish(ev) {
			dates[all] = max(dates[all], ev.CreatedAt)
		}
		if ev.Kind != moot.KindDeletion {
			continue
		}
		branch := wire.DeletedBranch(ev)
		for tag := range ev.Tags.FindAll("a") {
			if a, err := wire.ParseAddress[moot.Address](tag[1]); err == nil && a.PubKey == ev.PubKey && (a.Kind != wire.KindBranch || tag[1] == branch) {
				dates[a] = max(dates[a], ev.CreatedAt)
			}
		}
	}
	return func(ev *nostr.Event) bool {
		until := max(dates[moot.AddressOf(ev)], dates[moot.Address{Kind: -1, PubKey: ev.PubKey}])
		return until > 0 && until >= ev.CreatedAt
	}
}

// mayHideAny returns the test for an event of which some current one may be an older copy.
func mayHideAny(current []*nostr.Event) func(*nostr.Event) bool {
	type thing struct {
		family             int
		author, identifier string
	}
	thingsOf := func(ev *nostr.Event) (things []thing) {
		for i, f := range families {
			if f.author && slices.Contains(f.kinds, ev.Kind) {
				things = append(things, thing{family: i, author: ev.PubKey})
			}
			if f.identifier && slices.Contains(f.kinds, ev.Kind) {
				things = append(things, thing{family: i, identifier: strings.Replace(moot.AddressOf(ev).Identifier, "pathos-", "agora-", 1)}) // its old name
			}
		}
		return things
	}
	oldest := map[thing]nostr.Timestamp{}
	for _, ev := range current { // newest first
		for _, t := range thingsOf(ev) {
			oldest[t] = ev.CreatedAt
		}
	}
	return func(ev *nostr.Event) bool {
		return slices.ContainsFunc(thingsOf(ev), func(t thing) bool {
			at, found := oldest[t]
			return found && (at <= ev.CreatedAt || ev.Kind == 11125) // which hides even a newer profile of the old kind
		})
	}
}
