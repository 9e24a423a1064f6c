package communikey_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var (
	general, lost = at(30000, "club", "general"), at(30000, "club", "lost")
	member, pro   = at(30009, "bot", "member"), at(30009, "bot", "pro")
)

// A story is a club that lists "ana" and "ben", and what has happened in it, a second apart.
type story struct{ events []*nostr.Event }

func newStory() *story {
	s := &story{}
	s.sign("club", communikey.Community{Relays: []communikey.Relay{{URL: relay}, {relay2, true}}, Sections: []communikey.Section{
		{Name: "General", Kinds: communikey.Kinds(9, 7, 1111, 1985, 30023, 1), Lists: refs(general), Badges: refs(member, pro)},
		{Name: "Apps", Kinds: communikey.Kinds(32267), Badges: refs(pro)},
		{Name: "Lost", Kinds: []communikey.SectionKind{{11, "room"}, {Kind: 21}}, Lists: refs(lost)},
		{Name: "Only", Kinds: []communikey.SectionKind{{11, "threads"}, {Kind: 20}}, Lists: refs(general), Exclusive: true},
	}, Retention: []communikey.Retention{{9, 2, communikey.RetainEvents}, {1, 100, communikey.RetainSeconds}}})
	s.sign("club", communikey.ProfileList{Slug: "general", Members: []string{pub("ana"), pub("ben")}})
	return s
}

func (s *story) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func (s *story) sign(who string, m moot.Model) *nostr.Event {
	return s.add(mootest.Sign(who, len(s.events), m))
}

func (s *story) raw(who string, kind int, tags ...nostr.Tag) *nostr.Event {
	return s.add(mootest.Raw(who, len(s.events), kind, "", tags...))
}

func (s *story) share(who string, ev *nostr.Event, communities ...string) *nostr.Event {
	g := communikey.Targeting{Publication: moot.TargetOf(ev)}
	for _, name := range communities {
		g.Destinations = append(g.Destinations, communikey.Destination{Community: pub(name)})
	}
	return s.sign(who, g)
}

func (s *story) resolve(opts ...moot.Option) *communikey.State {
	return mootest.Must(communikey.Resolve(pub("club"), s.events, opts...))
}

func eventsOf(items []communikey.Item) (events []*nostr.Event) {
	for _, item := range items {
		events = append(events, item.Event)
	}
	return events
}

var inClub = nostr.Tag{"h", pub("club")}

func TestCanPublish(t *testing.T) {
	s := newStory()
	s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("cy")}})
	selfMade := s.sign("eve", hierarchy.Award{Badge: pro, Recipients: []string{pub("eve")}})
	s.sign("club", hierarchy.Award{Badge: pro, Recipients: []string{pub("eve")}})
	s.sign("bot", moot.Delete(s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("dee")}})))
	s.sign("eve", communikey.ProfileList{Slug: "lost", Members: []string{pub("eve")}})
	state := s.resolve()
	for _, c := range []struct {
		who  string
		kind int
		want error
	}{
		{"ana", 9, nil}, {"club", 4444, nil}, {"cy", 32267, nil}, {"ana", 11, nil},
		{"cy", 9, communikey.ReasonNotListed}, {"eve", 32267, communikey.ReasonNoBadge}, {"dee", 32267, communikey.ReasonNoBadge},
		{"ana", 4444, communikey.ReasonNoSection}, {"ana", 21, communikey.ReasonListMissing}, {"eve", 11, communikey.ReasonListMissing},
	} {
		assert.Equal(t, c.want, state.CanPublish(pub(c.who), c.kind), c)
	}
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(selfMade, state.Ignored()))
	assert.Equal(t, []moot.Address{lost}, state.Missing())
	assert.NoError(t, s.resolve(communikey.ListOrBadge()).CanPublish(pub("cy"), 9))

	for want, tags := range map[error]nostr.Tags{
		nil:                        {},
		communikey.ReasonNotListed: {{"content", "A"}, {"k", "9"}, {"a", "30000:broken:x"}},
	} {
		events := []*nostr.Event{mootest.Raw("club", 0, 10222, "", tags...)}
		assert.Equal(t, want, mootest.Must(communikey.Resolve(pub("club"), events)).CanPublish(pub("eve"), 9))
	}
	_, err := communikey.Resolve(pub("other"), s.events)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestCanPublishRefusesWhatIsNoKey(t *testing.T) {
	open := []*nostr.Event{mootest.Raw("club", 0, 10222, "")}
	mootest.RequireProblem(t, mootest.Must(communikey.Resolve(pub("club"), open)).CanPublish("npub1", 9), "key")
}

func TestAnUnreadableListOrBadgeKeepsASectionClosed(t *testing.T) {
	for _, tag := range []nostr.Tag{{"a"}, {"a", "General"}, {"a", "30009:broken:x"}, {"badge", "member"}, {"badge", general.String()}} {
		events := []*nostr.Event{mootest.Raw("club", 0, 10222, "", nostr.Tag{"content", "A"}, nostr.Tag{"k", "9"}, tag), mootest.Raw("eve", 0, 9, "", inClub)}
		state := mootest.Must(communikey.Resolve(pub("club"), events))
		assert.Equal(t, communikey.ReasonNotListed, state.CanPublish(pub("eve"), 9), tag)
		assert.Empty(t, state.Feed(), tag)
	}
}

func TestEditingWhatAStateReturnsDoesNotChangeIt(t *testing.T) {
	state := newStory().resolve()
	c := state.Community()
	c.Sections = slices.Delete(c.Sections, 0, 3)
	assert.Equal(t, communikey.ReasonNotListed, state.CanPublish(pub("eve"), 20))

	list, _ := state.List(general)
	list.Members[0] = pub("eve")
	assert.Equal(t, []string{pub("ana"), pub("ben"), pub("cy")}, mootest.Must(state.Grant(general, pub("cy"))).Lists[0].Members)
	_, found := state.List(lost)
	assert.False(t, found)
}

func TestTheCommunityNeedsNoSection(t *testing.T) {
	s := &story{}
	s.raw("club", 10222, nostr.Tag{"content", "Rooms"}, nostr.Tag{"k", "11", "room"})
	thread, note, strangers := s.raw("club", 11, inClub), s.raw("club", 1, inClub), s.raw("eve", 11, inClub)
	state := s.resolve()
	assert.Equal(t, []*nostr.Event{note, thread}, eventsOf(state.Feed()))
	assert.Equal(t, communikey.ReasonNoSection, mootest.ReasonFor(strangers, state.Ignored()))
}

func TestAStrangerCannotClaimAnothersTargetingID(t *testing.T) {
	s := newStory()
	g := communikey.NewTargeting(1, communikey.Destination{Community: pub("other")})
	s.sign("ana", g)
	s.raw("ana", 1, g.Tag())
	g.Destinations[0].Community = pub("club")
	claim := s.sign("ben", g)
	state := s.resolve(communikey.SignerOnly())
	assert.Empty(t, state.Feed())
	assert.Equal(t, communikey.ReasonNoPublication, mootest.ReasonFor(claim, state.Ignored()))
}

func TestProfile(t *testing.T) {
	s := newStory()
	s.add(mootest.Raw("club", 0, 0, `{"name":"Club","about":"Old","picture":"javascript:x"}`))
	assert.Equal(t, communikey.Profile{Name: "Club", Description: "Old"}, s.resolve().Profile())
	c := s.resolve().Community()
	c.Description = "New"
	s.sign("club", c)
	assert.Equal(t, "New", s.resolve().Profile().Description)
}

func TestFeed(t *testing.T) {
	s := newStory()
	chat := s.sign("ana", communikey.Message{Community: pub("club")})
	s.share("ana", s.raw("ana", 30023, nostr.Tag{"d", "x"}), "club", "other")
	edited := s.raw("ana", 30023, nostr.Tag{"d", "x"})
	curated, outside := s.raw("ana", 1), s.raw("eve", 1)
	s.share("ben", curated, "club")
	s.share("ben", outside, "club")
	first := communikey.NewTargeting(1, communikey.Destination{Community: pub("club")})
	s.sign("ana", first)
	announced, claimed := s.raw("ana", 1, first.Tag()), s.raw("ben", 1, first.Tag())
	withdrawn := s.raw("ana", 1)
	s.share("ana", withdrawn, "club")
	s.share("ana", withdrawn, "other")
	thread, twice := s.raw("ana", 11, inClub), s.raw("ana", 20)
	sharedChat := s.raw("ana", 9)
	ignored := map[*nostr.Event]moot.Reason{
		s.raw("eve", 9, inClub):                            communikey.ReasonNotListed,
		s.raw("ana", 11, inClub, nostr.Tag{"room"}):        communikey.ReasonListMissing,
		s.raw("ana", 9, inClub, nostr.Tag{"h", pub("b")}):  communikey.ReasonExclusive,
		s.share("ana", twice, "club", "other"):             communikey.ReasonExclusive,
		s.share("ana", mootest.Raw("x", 0, 1, ""), "club"): communikey.ReasonNoPublication,
		s.raw("ana", 30222, nostr.Tag{"d", "lie"}, nostr.Tag{"e", sharedChat.ID}, nostr.Tag{"k", "1"}, nostr.Tag{"p", pub("club")}): communikey.ReasonExclusive,
		outside: communikey.ReasonNotListed,
		claimed: moot.ReasonUnrelated,
	}
	s.share("eve", s.raw("ben", 1), "club")

	state := s.resolve()
	want := []*nostr.Event{thread, announced, curated, edited, chat}
	assert.Equal(t, want, eventsOf(state.Feed()))
	assert.Equal(t, want[1:], eventsOf(state.Feed("General")))
	assert.Empty(t, state.Feed("Lost"), "a missing list admits nobody")
	assert.Equal(t, []bool{false, true}, []bool{state.Feed()[1].Curated(), state.Feed()[2].Curated()})
	for ev, reason := range ignored {
		assert.Equal(t, reason, mootest.ReasonFor(ev, state.Ignored()), ev.Tags)
	}
	assert.NotContains(t, eventsOf(s.resolve(communikey.SameAuthorOnly()).Feed()), curated)
	assert.Contains(t, eventsOf(s.resolve(communikey.SignerOnly()).Feed()), outside)

	assert.Equal(t, want, eventsOf(mootest.Must(communikey.Resolve(pub("club"), mootest.Noisy(1, s.events))).Feed()))
	assert.Equal(t, want, eventsOf(mootest.Must(communikey.Load(t.Context(), mootest.Capped(3, s.events...), pub("club"))).Feed()))
	_, err := communikey.Load(t.Context(), mootest.Failing(moot.NewMemorySource(s.events...), 30000, errors.New("down")), pub("club"))
	require.ErrorIs(t, err, moot.ErrIncomplete)

	stranger := mootest.Raw("eve", 0, 9, "", inClub)
	assert.False(t, state.FeedFilters(relay).Match(stranger))
	assert.True(t, state.FeedFilters(relay2).Match(stranger), "an enforced relay does the filtering")
}

func TestATagAndATargetingDoNotEscapeExclusivity(t *testing.T) {
	s, inOther := newStory(), nostr.Tag{"h", pub("other")}
	theirs, both, curated, open := s.raw("ana", 20, inOther), s.raw("ana", 20, inClub), s.raw("ana", 20, inClub), s.raw("ana", 1, inOther)
	s.share("ana", theirs, "club")
	s.share("ana", both, "club", "other")
	s.share("ben", curated, "club", "other")
	s.share("ana", open, "club")
	g := communikey.NewTargeting(20, communikey.Destination{Community: pub("club")})
	g.Slug = mootest.ID("looks like a key")
	s.sign("ana", g)
	announced := s.raw("ana", 20, g.Tag())

	state := s.resolve()
	assert.Equal(t, []*nostr.Event{announced, open, curated}, eventsOf(state.Feed()))
	for _, ev := range []*nostr.Event{theirs, both} {
		assert.Equal(t, communikey.ReasonExclusive, mootest.ReasonFor(ev, state.Ignored()))
	}
}

func TestATargetingCannotAskForAHistory(t *testing.T) {
	filters := func(tags ...nostr.Tag) nostr.Filters {
		return communikey.PublicationFilters([]*nostr.Event{mootest.Raw("eve", 0, 30222, "", append(tags, nostr.Tag{"d", "x"}, nostr.Tag{"p", pub("club")})...)})
	}
	notes, id := nostr.Tag{"a", "1:" + pub("ana") + ":"}, mootest.ID("note")
	assert.Empty(t, filters(notes))
	assert.Equal(t, nostr.Filters{{IDs: []string{id}}}, filters(notes, nostr.Tag{"e", id}))
	assert.Equal(t, nostr.Filters{{Kinds: []int{30023}, Authors: []string{pub("ana")}, Tags: nostr.TagMap{"d": {""}}}}, filters(nostr.Tag{"a", "30023:" + pub("ana") + ":"}))
	assert.Equal(t, nostr.Filters{{Kinds: []int{10003}, Authors: []string{pub("ana")}}}, filters(nostr.Tag{"a", "10003:" + pub("ana") + ":"}))
}

func TestBadges(t *testing.T) {
	s := newStory()
	s.sign("bot", communikey.Badge{Slug: "member", Name: "Old"})
	current := s.sign("bot", communikey.Badge{Slug: "member", Name: "Member"})
	s.sign("bot", moot.Delete(s.sign("bot", communikey.Badge{Slug: "pro"})))
	unnamed := s.sign("eve", communikey.Badge{Slug: "member", Community: pub("club")})
	for _, state := range []*communikey.State{s.resolve(), mootest.Must(communikey.Load(t.Context(), mootest.Capped(3, s.events...), pub("club")))} {
		badge, found := state.Badge(member)
		require.True(t, found)
		assert.Equal(t, "Member", badge.Name)
		assert.Empty(t, mootest.ReasonFor(current, state.Ignored()))
		for _, address := range []moot.Address{pro, moot.AddressOf(unnamed)} {
			_, found = state.Badge(address)
			assert.False(t, found, address)
		}
	}

	s = &story{}
	s.raw("club", 10222, nostr.Tag{"content", "Badges"}, nostr.Tag{"k", "30009"}, nostr.Tag{"a", member.String(), "read"})
	older, shared := s.raw("ana", 30009, inClub), s.sign("bot", communikey.Badge{Slug: "member"})
	s.share("bot", shared, "club")
	assert.Equal(t, []*nostr.Event{shared, older}, eventsOf(s.resolve().Feed()), "a badge may be a publication too")
}

func TestAListThatIsGoneIsEmpty(t *testing.T) {
	listed := nostr.Tags{{"d", "lost"}, {"p", pub("eve")}}
	list := mootest.Raw("club", 50, 30000, "", listed...)
	deletion := mootest.Sign("club", 60, moot.Delete(list))
	for name, events := range map[string][]*nostr.Event{
		"deleted by id":        {list, mootest.Sign("club", 60, moot.Deletion{IDs: []string{list.ID}})},
		"dropped by the relay": {deletion},
		"expired":              {mootest.Raw("club", 50, 30000, "", append(listed, nostr.Tag{"expiration", "1"})...)},
	} {
		events = append(events, newStory().events...)
		state := mootest.Must(communikey.Load(t.Context(), mootest.Capped(3, events...), pub("club")))
		assert.Empty(t, state.Missing(), name)
		assert.Equal(t, communikey.ReasonNotListed, state.CanPublish(pub("eve"), 21), name)
		assert.Empty(t, mootest.Must(state.Revoke(lost, pub("eve"))).Lists, name)

		granted := mootest.Must(mootest.Must(state.Grant(lost, pub("fay"))).Sign(t.Context(), []nostr.Signer{mootest.Key("club")}, moot.At(mootest.Epoch)))
		state = mootest.Must(communikey.Resolve(pub("club"), append(events, granted...)))
		require.NoError(t, state.CanPublish(pub("fay"), 21), name)
		assert.Equal(t, communikey.ReasonNotListed, state.CanPublish(pub("eve"), 21), name)
	}

	s := newStory()
	s.events = append(s.events, mootest.Forge(list), mootest.Forge(deletion), mootest.Resign("eve", deletion))
	assert.Equal(t, []moot.Address{lost}, s.resolve().Missing(), "only its author can show that it is gone")
}

func TestLapsed(t *testing.T) {
	s := newStory()
	oldChat, oldNote := s.raw("ana", 9, inClub), s.raw("ana", 1, inClub)
	edge := s.raw("ana", 1, inClub)
	for _, who := range []string{"ana", "ben", "eve", "eve"} {
		s.raw(who, 9, inClub)
	}
	assert.Equal(t, []*nostr.Event{oldNote, oldChat}, s.resolve(moot.At(edge.CreatedAt+100)).Lapsed())
}

func TestASectionsRetentionSparesOtherSections(t *testing.T) {
	s := &story{}
	s.raw("club", 10222,
		nostr.Tag{"content", "Rooms"}, nostr.Tag{"k", "11", "room"}, nostr.Tag{"k", "9"},
		nostr.Tag{"content", "Forum"}, nostr.Tag{"k", "11", "threads"}, nostr.Tag{"retention", "11", "1", "count"},
		nostr.Tag{"retention", "9", "1", "count"}) // the community's own, written after the sections
	s.raw("ana", 11, inClub, nostr.Tag{"room"})
	thread, chat := s.raw("ana", 11, inClub), s.raw("ana", 9, inClub)
	s.raw("ana", 11, inClub)
	s.raw("ana", 9, inClub)
	s.raw("ana", 11, inClub, nostr.Tag{"room"})
	assert.Equal(t, []*nostr.Event{chat, thread}, s.resolve().Lapsed())
}

// badgeOnly is a club whose one section admits the holders of member. Its changes all happen in one second.
func badgeOnly(t *testing.T) (s *story, apply func(communikey.Change, error)) {
	t.Helper()
	s = &story{}
	s.raw("club", 10222, nostr.Tag{"content", "Chat"}, nostr.Tag{"k", "9"}, nostr.Tag{"badge", member.String()})
	return s, func(c communikey.Change, err error) {
		require.NoError(t, err)
		s.events = append(s.events, mootest.Must(c.Sign(t.Context(), []nostr.Signer{mootest.Key("bot")}, moot.At(mootest.Epoch)))...)
	}
}

func TestGrantingAgainWithinASecond(t *testing.T) {
	s, apply := badgeOnly(t)
	for range 3 {
		apply(s.resolve().Grant(member, pub("ana"), pub("ben")))
		require.NoError(t, s.resolve().CanPublish(pub("ana"), 9))
		apply(s.resolve().Revoke(member, pub("ana")))
		require.Equal(t, communikey.ReasonNoBadge, s.resolve().CanPublish(pub("ana"), 9))
		require.NoError(t, s.resolve().CanPublish(pub("ben"), 9))
		apply(s.resolve().Revoke(member, pub("ben")))
	}
	s.add(mootest.Forge(mootest.Sign("bot", 9999, hierarchy.Award{Badge: member, Recipients: []string{pub("ana")}})))
	apply(s.resolve().Grant(member, pub("ana")))
	assert.Less(t, s.events[len(s.events)-1].CreatedAt, mootest.Epoch+20, "a forgery must not set the date")
}

func TestRevokingOneDoesNotProlongAnothersAward(t *testing.T) {
	s, apply := badgeOnly(t)
	s.raw("bot", 8, nostr.Tag{"a", member.String()}, nostr.Tag{"p", pub("ana")}, nostr.Tag{"p", pub("guest")}, nostr.Tag{"expiration", fmt.Sprint(int64(mootest.Epoch) + 100)})
	s.sign("bot", hierarchy.Award{Badge: member, Recipients: []string{pub("ana"), pub("ben")}})
	before, later := moot.At(mootest.Epoch+99), moot.At(mootest.Epoch+100)
	apply(s.resolve(before).Revoke(member, pub("ana")))
	assert.Equal(t, communikey.ReasonNoBadge, s.resolve(before).CanPublish(pub("ana"), 9))
	assert.NoError(t, s.resolve(before).CanPublish(pub("guest"), 9))
	assert.Equal(t, communikey.ReasonNoBadge, s.resolve(later).CanPublish(pub("guest"), 9))
	assert.NoError(t, s.resolve(later).CanPublish(pub("ben"), 9))
}

func TestGrantRevokeAndDrift(t *testing.T) {
	s := newStory()
	apply := func(c communikey.Change, err error) {
		require.NoError(t, err)
		_, err = c.Sign(t.Context(), []nostr.Signer{mootest.Key("club")})
		require.ErrorContains(t, err, pub("bot"), "the delegated key is needed")
		s.events = append(s.events, mootest.Must(c.Sign(t.Context(), []nostr.Signer{mootest.Key("club"), mootest.Key("bot")}, moot.At(mootest.Epoch)))...)
	}
	s.sign("bot", hierarchy.Award{Badge: member, Recipients: []string{pub("ben"), pub("dee")}})
	assert.ElementsMatch(t, []communikey.Drift{{"General", pub("ana"), true}, {"General", pub("dee"), false}}, s.resolve().Drift())

	apply(s.resolve().Grant(member, pub("ana"), pub("dee")))
	apply(s.resolve().Grant(pro, pub("ana")))
	assert.Empty(t, s.resolve().Drift())

	apply(s.resolve().Revoke(member, pub("ana"), pub("dee")))
	state := s.resolve()
	assert.Empty(t, state.Drift(), "ben shared dee's award and must get his back")
	assert.NoError(t, state.CanPublish(pub("ana"), 9), "she holds another badge")
	assert.Equal(t, communikey.ReasonNotListed, state.CanPublish(pub("dee"), 9))

	apply(s.resolve().Revoke(pro, pub("ana")))
	apply(s.resolve().Grant(pro, pub("ana")))
	assert.NoError(t, s.resolve().CanPublish(pub("ana"), 32267), "granting again within a second must work")

	assert.Len(t, mootest.Must(state.Grant(general, pub("fay"))).Lists[0].Members, 3)
	_, err := state.Grant(lost, pub("fay"))
	require.ErrorIs(t, err, communikey.ReasonListMissing)
	_, err = state.Grant(at(30009, "eve", "x"), pub("fay"))
	mootest.RequireProblem(t, err, "access")
}

func TestDiscussion(t *testing.T) {
	s := newStory()
	s.sign("other", communikey.Community{Relays: []communikey.Relay{{URL: relay}}, Sections: []communikey.Section{
		{Name: "Talk", Kinds: communikey.Kinds(1111), Lists: refs(at(30000, "other", "x"))},
	}})
	s.sign("other", communikey.ProfileList{Slug: "x", Members: []string{pub("cy"), pub("ben")}})
	s.sign("eve", communikey.Community{Relays: []communikey.Relay{{URL: relay}}})
	note := s.raw("ana", 20)
	s.share("ana", note, "club", "other", "gone")
	s.share("eve", note, "eve")
	about := nostr.Tag{"e", note.ID}
	first := s.sign("ben", moot.Comment{Root: moot.TargetOf(note)})
	reply := s.sign("cy", mootest.Must(moot.ParseComment(first)).Reply("Yes"))
	intrusion := s.sign("eve", moot.Comment{Root: moot.TargetOf(note)})
	like, label, zap := s.raw("ben", 7, about), s.raw("ana", 1985, about), s.raw("eve", 9735, about)
	s.raw("cy", 7, about)
	s.raw("ben", 7, about, nostr.Tag{"e", first.ID})

	for _, d := range []*communikey.Discussion{
		mootest.Must(communikey.ResolveDiscussion(note, nil, mootest.Noisy(1, s.events))),
		mootest.Must(communikey.LoadDiscussion(t.Context(), mootest.Capped(3, s.events...), note, nil)),
	} {
		require.Len(t, d.Comments, 2)
		assert.Equal(t, []string{first.ID, reply.ID}, []string{d.Comments[0].ID, d.Comments[1].ID})
		assert.Equal(t, []*nostr.Event{like, label, zap}, slices.Concat(d.Reactions, d.Labels, d.Zaps))
		assert.Equal(t, []moot.Address{at(10222, "gone", "")}, d.Missing, "the lost list is of a section that takes no comments")
	}
	assert.Equal(t, communikey.ReasonListMissing, mootest.ReasonFor(intrusion, mootest.Must(communikey.ResolveDiscussion(note, nil, s.events)).Ignored()))
	unlisted := slices.Delete(slices.Clone(s.events), 1, 2)
	assert.Contains(t, mootest.Must(communikey.ResolveDiscussion(note, nil, unlisted)).Missing, general)
	partial, err := communikey.LoadDiscussion(t.Context(), mootest.Failing(moot.NewMemorySource(s.events...), 5, errors.New("down")), note, nil)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Len(t, partial.Comments, 2)
	assert.Equal(t, intrusion.ID, mootest.Must(communikey.ResolveDiscussion(note, []string{pub("eve")}, s.events)).Comments[2].ID)
	_, err = communikey.ResolveDiscussion(mootest.Junk(note), nil, s.events)
	assert.ErrorIs(t, err, moot.ErrBadID)
}

func TestADiscussionMissesTheCommunityOfAPost(t *testing.T) {
	for kind, want := range map[int][]moot.Address{9: {at(10222, "club", "")}, 11: {at(10222, "club", "")}, 1: nil} {
		post := mootest.Raw("ana", 0, kind, "", inClub)
		assert.Equal(t, want, mootest.Must(communikey.ResolveDiscussion(post, nil, nil)).Missing, kind)
	}
}

// Asking each community about each reaction would be 400 million questions.
func TestADiscussionInManyCommunities(t *testing.T) {
	const n = 20_000
	post := &nostr.Event{ID: mootest.ID("post"), PubKey: pub("ana"), Kind: 1}
	events := []*nostr.Event{{ID: mootest.ID("list"), PubKey: pub("club"), Kind: 30000, Tags: nostr.Tags{{"d", "general"}}}}
	section := nostr.Tags{{"content", "General"}, {"k", "7"}, {"a", general.String()}}
	for i := range n {
		community, reader := mootest.ID(fmt.Sprint("community", i)), mootest.ID(fmt.Sprint("reader", i))
		post.Tags = append(post.Tags, nostr.Tag{"h", community})
		if i%2 == 0 {
			events[0].Tags = append(events[0].Tags, nostr.Tag{"p", reader})
		}
		events = append(events,
			&nostr.Event{ID: community, PubKey: community, Kind: 10222, Tags: section},
			&nostr.Event{ID: reader, PubKey: reader, Kind: 7, Tags: nostr.Tags{{"e", post.ID}}})
	}
	start := time.Now()
	assert.Len(t, mootest.Must(communikey.ResolveDiscussion(post, nil, events, moot.AssumeVerified())).Reactions, n/2)
	assert.Less(t, time.Since(start), 15*time.Second)
}

func TestReactionsToAnArticle(t *testing.T) {
	s := newStory()
	draft, article := s.raw("ana", 30023, nostr.Tag{"d", "x"}), s.raw("ana", 30023, nostr.Tag{"d", "x"}, inClub)
	address := nostr.Tag{"a", moot.AddressOf(article).String()}
	comment := s.sign("ben", moot.Comment{Root: moot.TargetOf(draft)})
	want := []*nostr.Event{s.raw("ben", 7, address, nostr.Tag{"e", draft.ID}, nostr.Tag{"k", "30023"}), s.raw("ana", 7, nostr.Tag{"e", article.ID})}
	s.raw("ana", 7, address, nostr.Tag{"e", comment.ID}, nostr.Tag{"k", "1111"})
	d := mootest.Must(communikey.ResolveDiscussion(article, nil, s.events))
	assert.Equal(t, want, d.Reactions)
	assert.Len(t, d.Comments, 1)
}

func TestMemberships(t *testing.T) {
	s, ctx, key := newStory(), t.Context(), mootest.Key("ana")
	for _, name := range []string{"followed", "secret", "saved", "claimed"} {
		s.sign(name, communikey.Community{Relays: []communikey.Relay{{URL: relay}}})
	}
	hidden := func(name string) string { return `[["p","` + pub(name) + `"]]` }
	s.add(mootest.Raw("ana", 0, 3, mootest.Must(key.EncryptNIP04(ctx, hidden("secret"), pub("ana"))), nostr.Tag{"p", pub("followed")}, nostr.Tag{"p", pub("ben")}))
	s.add(mootest.Raw("ana", 0, 10003, mootest.Must(key.Encrypt(ctx, hidden("saved"), pub("ana")))))
	var shown hierarchy.ProfileBadges
	for badge, community := range map[moot.Address]string{member: "club", pro: "club", at(30009, "bot", "boast"): "claimed"} {
		s.sign("bot", communikey.Badge{Slug: badge.Identifier, Community: pub(community)})
		issuer := map[bool]string{true: "ana", false: "bot"}[badge == pro]
		award := s.sign(issuer, hierarchy.Award{Badge: badge, Recipients: []string{pub("ana")}})
		shown.Badges = append(shown.Badges, hierarchy.AcceptedBadge{Badge: badge, AwardID: award.ID})
	}
	oldForm := s.raw("ana", 30008, nostr.Tag{"d", "profile_badges"})
	anothers := s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("ben")}})
	s.sign("ana", shown)
	ignored := mootest.Must(communikey.ResolveMemberships(pub("ana"), communikey.Private{}, s.events)).Ignored()
	for ev, reason := range map[*nostr.Event]moot.Reason{oldForm: moot.ReasonSuperseded, anothers: moot.ReasonUnrelated, s.events[5]: moot.ReasonUnrelated} {
		assert.Equal(t, reason, mootest.ReasonFor(ev, ignored), ev.Kind)
	}

	summary := func(m *communikey.Memberships) map[string]string {
		got := map[string]string{}
		for _, c := range m.List {
			got[c.Community.Author] = fmt.Sprint(c.Followed, c.Bookmarked, len(c.Badges))
		}
		return got
	}
	want := map[string]string{pub("followed"): "true false 0", pub("club"): "false false 1"}
	assert.Equal(t, want, summary(mootest.Must(communikey.ResolveMemberships(pub("ana"), communikey.Private{}, mootest.Noisy(1, s.events)))))
	want[pub("secret")], want[pub("saved")] = "true false 0", "false true 0"
	assert.Equal(t, want, summary(mootest.Must(communikey.LoadMemberships(ctx, mootest.Capped(3, s.events...), key, pub("ana")))))

	partial, err := communikey.LoadMemberships(ctx, mootest.Failing(moot.NewMemorySource(s.events...), 5, errors.New("down")), key, pub("ana"))
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Equal(t, want, summary(partial))
	partial, err = communikey.LoadMemberships(ctx, moot.NewMemorySource(s.events...), mootest.Key("eve"), pub("ana"))
	require.ErrorContains(t, err, "kind 10003")
	assert.Len(t, partial.List, 2, "the public ones come beside the error")

	_, err = communikey.DecryptPrivate(ctx, key, pub("ana"), []*nostr.Event{mootest.Raw("ana", 0, 3, `{"wss://relay":{}}`)})
	assert.NoError(t, err)
}

func TestFilters(t *testing.T) {
	s := newStory()
	form := s.sign("club", application)
	response := s.sign("ben", communikey.Response{Form: moot.AddressOf(form)})
	award := hierarchy.Award{Badge: pro, Recipients: []string{pub("eve")}}
	access, forms := communikey.AccessFilters(s.resolve().Community()), communikey.FormFilters(moot.AddressOf(form))
	assert.True(t, access.Match(s.events[1]) && access.Match(s.sign("bot", award)))
	assert.False(t, access.Match(s.sign("eve", award)))
	assert.True(t, forms.Match(form) && forms.Match(response))
	assert.False(t, forms.Match(s.sign("eve", application)))
	for i, filters := range []nostr.Filters{
		communikey.CommunityFilters(), communikey.AccessFilters(communikey.Community{}), communikey.PublicationFilters([]*nostr.Event{nil, form}),
		communikey.DiscussionFilters(nil), communikey.MembershipFilters(""), communikey.FormFilters(),
	} {
		assert.Empty(t, filters, i)
	}
}
