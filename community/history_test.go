package community_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/thread"
)

// A history is a random community of either sort, which grows by acts and by others' events.
type history struct {
	*rand.Rand
	events []*nostr.Event
	clock  int
	sort
}

// A sort is what differs between the sorts of community.
type sort interface {
	found(h *history)
	resolve(events []*nostr.Event, opts ...moot.Option) resolved
	// mark returns the tag by which a post names the community.
	mark() nostr.Tag
}

// resolved is a state, with what its own type adds to a community.State.
type resolved struct {
	community.State
	feed, members, banned []string
	judge                 func(*nostr.Event) (isModeration bool, err error)
	with                  func(...*nostr.Event) community.State
	// act returns one of the sort's own acts.
	act func(h *history, key string) (act, error)
}

// An act is a change, and the test for whether it has had its whole effect.
type act struct {
	name    string
	preview func() (community.Effect, error)
	sign    func(moot.Option) ([]*nostr.Event, error)
	warned  bool // that it would not
	worked  func(after resolved) bool
}

var people = []string{"founder", "mod", "ana", "ben", "cy", "di", "ed"}

func pick[T any](h *history, from ...T) T { return from[h.IntN(len(from))] }

func (h *history) key() string { return mootest.Pub(pick(h, people...)) }

func (h *history) add(who string, kind int, content string, tags ...nostr.Tag) {
	h.events = append(h.events, mootest.Raw(who, h.clock, kind, content, tags...))
}

func (h *history) post() *nostr.Event {
	return pick(h, slices.DeleteFunc(slices.Clone(h.events), func(ev *nostr.Event) bool { return !strings.HasPrefix(ev.Content, "text") })...)
}

// happen adds an event as some app might write it.
func (h *history) happen() {
	who, text, post := pick(h, people...), fmt.Sprint("text ", len(h.events), "."), h.post()
	tags := pick(h, nil, nostr.Tags{h.mark()})
	switch e, p := (nostr.Tag{"e", post.ID}), (nostr.Tag{"p", post.PubKey}); h.IntN(10) {
	case 0, 1:
		h.add(who, 1111, text, h.mark())
	case 2:
		h.add(who, 30023, text, h.mark(), nostr.Tag{"d", "article"})
	case 3:
		h.add(who, 1111, text, append(tags, nostr.Tag{"E", post.ID}, nostr.Tag{"K", fmt.Sprint(post.Kind)}, e)...)
	case 4:
		h.add(who, 7, pick(h, "+", "+", "some prose"), append(tags, e)...)
	case 5:
		h.add(who, 1984, "", nostr.Tag{"e", post.ID, "spam"}, p)
	case 6:
		h.add(who, 16, post.String(), h.mark(), e, p)
	case 7:
		h.add(who, pick(h, 1018, 31234, 1985), "", h.mark(), e)
	case 8:
		h.add(who, 1111, text, h.mark(), nostr.Tag{"expiration", fmt.Sprint(mootest.Epoch + nostr.Timestamp(h.clock+3))})
	default:
		if who != "founder" && h.IntN(6) == 0 {
			h.add(who, 62, "", nostr.Tag{"relay", "ALL_RELAYS"})
		}
		ev := pick(h, h.events[1:]...) // never the first definition, nor so a later one
		if ev.Kind != h.events[0].Kind {
			h.add(mootest.NameOf(ev.PubKey), 5, "", nostr.Tag{"e", ev.ID})
		}
	}
}

// common returns an act of both sorts.
func (h *history) common(s resolved, key string) (a act, err error) {
	actor, other, post := s.As(key), h.key(), h.post()
	var c community.Change
	switch a.name = pick(h, "Report", "BanPost", "Ban", "Unban", "UnbanPost", "Add", "Add", "Add", "Remove"); a.name {
	case "Report":
		c, err = actor.Report(post, pick(h, "spam", "other"), "a note")
		a.worked = func(after resolved) bool {
			return shown(after)[post.ID].Event == nil || slices.ContainsFunc(shown(after)[post.ID].Reports, func(r thread.Report) bool { return r.Author == key })
		}
	case "BanPost":
		c, err = actor.BanPost(post, "a note")
		a.worked = func(after resolved) bool { return shown(after)[post.ID].Event == nil }
	case "Ban":
		c, err = actor.Ban(other, "a note")
		a.worked = func(after resolved) bool { return slices.Contains(after.banned, other) }
	case "Unban":
		other = pick(h, append(s.banned, other)...)
		c, err = actor.Unban(other)
		a.worked = func(after resolved) bool { return !slices.Contains(after.banned, other) }
	case "UnbanPost":
		c, err = actor.Unban(post.ID)
	case "Add":
		c, err = actor.Add(other)
		a.worked = func(after resolved) bool { return slices.Contains(after.members, other) }
	case "Remove":
		c, err = actor.Remove(other)
		a.worked = func(after resolved) bool {
			return after.RankName(other) == "" || after.RankName(other) == "moderator" || after.RankName(other) == "founder"
		}
	}
	if err == nil {
		a.preview, a.warned = c.Preview, c.Remaining() != nil
		a.sign = func(at moot.Option) ([]*nostr.Event, error) {
			return c.Sign(context.Background(), mootest.Key(mootest.NameOf(key)), at)
		}
	}
	return a, err
}

// shown returns the posts of all threads, by id.
func shown(s community.State) map[string]thread.Post {
	posts := map[string]thread.Post{}
	for _, t := range mootest.Must(s.Threads("", 1000)).Threads {
		for _, p := range append(t.Replies, t.Post) {
			if p.Event != nil {
				posts[p.ID] = p
			}
		}
	}
	return posts
}

// A garden is a NIP-72 community.
type garden struct {
	sort hierarchy.Sort
	opts []moot.Option
	hierarchy.Community
}

func (g *garden) found(h *history) {
	var badges []hierarchy.Badge
	if g.sort == hierarchy.SortRanked {
		badges = []hierarchy.Badge{{Name: "One"}, {Name: "Two"}, {Name: "Three"}}
	}
	c := hierarchy.Community{Slug: "garden", Name: "Garden", Moderators: []string{mootest.Pub("mod")}, Agora: g.sort == hierarchy.SortOpen}
	f := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"), c, badges, moot.At(mootest.Epoch)))
	g.Community, h.events = f.Community, slices.Clone(f.Events)
	slices.SortFunc(h.events, func(a, b *nostr.Event) int { return b.Kind - a.Kind })
	if badges != nil {
		h.events = append(h.events, mootest.Sign("founder", 0, g.Award(1, mootest.Pub("ana"), mootest.Pub("ben"))), mootest.Sign("ana", 0, g.Award(2, mootest.Pub("cy"), mootest.Pub("di"))))
	}
}

func (g *garden) mark() nostr.Tag { return nostr.Tag{"A", g.Address().String()} }

func (g *garden) resolve(events []*nostr.Event, opts ...moot.Option) resolved {
	s := mootest.Must(hierarchy.Resolve(g.Address(), events, append(opts, g.opts...)...))
	r := resolved{State: s, banned: s.Banned()}
	for _, item := range s.Feed() {
		r.feed = append(r.feed, item.Event.ID)
	}
	for _, m := range s.Members() {
		r.members = append(r.members, m.PubKey)
	}
	r.with = func(events ...*nostr.Event) community.State { return mootest.Must(s.With(events...)) }
	r.judge = func(ev *nostr.Event) (bool, error) {
		item, err := s.Judge(ev)
		return item.IsMeasure, err
	}
	r.act = func(h *history, key string) (a act, err error) {
		var c hierarchy.Change
		other, rank := h.key(), h.IntN(4)
		rankIn := func(after resolved) int {
			m, _ := after.State.(*hierarchy.State).Member(other)
			return m.Rank
		}
		// The founder can sign again whatever anyone has.
		keepsWork := func(after resolved) bool {
			e := effectOf(r, after)
			return key != mootest.Pub("founder") || e.Unbanned == nil && e.Shown == nil
		}
		switch a.name = pick(h, "Award", "SetRank", "SetRank", "Retire", "BanWithDependents", "Approve"); a.name {
		case "Award":
			c, err = s.Award(key, rank, other, h.key())
		case "SetRank":
			c, err = s.SetRank(key, other, rank)
			a.worked = func(after resolved) bool {
				return rankIn(after) == rank && (rankIn(r) > rank || rankIn(r) == hierarchy.NoRank || keepsWork(after))
			}
		case "Retire":
			c, err = s.Retire(key, other)
			a.worked = func(after resolved) bool { return rankIn(after) == hierarchy.NoRank && keepsWork(after) }
		case "BanWithDependents":
			c, err = s.BanWithDependents(key, other, "a note")
			a.worked = func(after resolved) bool { return slices.Contains(after.banned, other) }
		default:
			c = hierarchy.Change{Author: key, Models: []moot.Model{g.Approve(h.post())}}
		}
		a.preview, a.warned = func() (community.Effect, error) { return s.Preview(c) }, c.Remaining != nil
		a.sign = func(at moot.Option) ([]*nostr.Event, error) {
			return c.Sign(context.Background(), mootest.Key(mootest.NameOf(key)), at)
		}
		return a, err
	}
	return r
}

// A club is a Communikey. Its founder and its moderator each keep a list, and the founder has a badge.
type club struct {
	id     string // of kind 32222, or ""
	access []moot.Address
}

func (c *club) found(h *history) {
	slug, name, at := "all", "", "wss://relay.example.com"
	if c.id != "" {
		slug, name = c.id+"-all", "Club"
	}
	c.access = []moot.Address{
		{Kind: 30000, PubKey: mootest.Pub("founder"), Identifier: slug}, {Kind: 30000, PubKey: mootest.Pub("mod"), Identifier: slug},
		{Kind: 30009, PubKey: mootest.Pub("founder"), Identifier: "member"},
	}
	lists := []communikey.Ref{{Address: c.access[0]}, {Address: c.access[1]}}
	h.events = []*nostr.Event{
		mootest.Sign("founder", 0, communikey.Community{Slug: c.id, Name: name, Relays: []communikey.Relay{{URL: at}}, Sections: []communikey.Section{
			{Name: "General", Kinds: communikey.Kinds(1111, 7, 16, 1985), Lists: lists, Badges: []communikey.Ref{{Address: c.access[2]}}},
			{Name: "Articles", Kinds: communikey.Kinds(30023), Lists: lists},
		}}),
		mootest.Sign("founder", 0, communikey.ProfileList{Slug: slug, Members: []string{mootest.Pub("ana"), mootest.Pub("mod")}}),
		mootest.Sign("mod", 0, communikey.ProfileList{Slug: slug, Members: []string{mootest.Pub("ana"), mootest.Pub("ben")}}),
	}
}

func (c *club) mark() nostr.Tag { return nostr.Tag{"h", cmp.Or(c.id, mootest.Pub("founder"))} }

func (c *club) resolve(events []*nostr.Event, opts ...moot.Option) resolved {
	s := mootest.Must(communikey.ResolveAddress(moot.AddressOf(events[0]), events, opts...))
	r := resolved{State: s}
	for _, item := range s.Feed() {
		r.feed = append(r.feed, item.Event.ID)
	}
	for _, ban := range s.MemberBans() {
		r.banned = append(r.banned, ban.Offender)
	}
	for _, name := range people {
		if s.RankName(mootest.Pub(name)) != "" {
			r.members = append(r.members, mootest.Pub(name))
		}
	}
	r.with = func(events ...*nostr.Event) community.State { return mootest.Must(s.With(events...)) }
	r.judge = func(ev *nostr.Event) (bool, error) {
		item, err := s.Judge(ev)
		return item.IsMeasure, err
	}
	r.act = func(h *history, key string) (a act, err error) {
		var change communikey.Change
		other := h.key()
		switch a.name = pick(h, "Grant", "Revoke", "Publish", "Review"); a.name {
		case "Review":
			post := pick(h, append(s.Reports(), thread.Post{Event: h.post()})...).Event
			change, err = s.Review(key, post)
			a.worked = func(after resolved) bool { return shown(after)[post.ID].Reports == nil }
		case "Grant":
			change, err = s.Grant(pick(h, c.access...), other)
			a.worked = func(after resolved) bool { return after.State.(*communikey.State).CanPublish(other, 1111) == nil }
		case "Revoke":
			change, err = s.Revoke(pick(h, c.access...), other)
			a.worked = func(after resolved) bool { return after.State.(*communikey.State).CanPublish(other, 1111) != nil }
		default:
			change, err = s.Publish(key, "Articles", &nostr.Event{Kind: 30023, Content: fmt.Sprint("text ", len(h.events), "."), Tags: nostr.Tags{{"d", "shared"}}})
		}
		a.preview, a.warned = func() (community.Effect, error) { return s.Preview(change) }, change.Remaining != nil
		a.sign = func(at moot.Option) ([]*nostr.Event, error) {
			var signers []nostr.Signer
			for _, name := range people {
				signers = append(signers, mootest.Key(name))
			}
			return change.Sign(context.Background(), signers, at)
		}
		return a, err
	}
	return r
}
