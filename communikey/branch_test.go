package communikey_test

import (
	"context"
	"errors"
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
	"github.com/nostrmoot/moot/kinds"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

var (
	fernID = mootest.ID("ferns")
	ferns  = moot.Address{Kind: communikey.KindBranch, PubKey: pub("club"), Identifier: fernID}
	inFern = nostr.Tag{"h", fernID}
)

func fernTags(id string) nostr.Tags {
	list := nostr.Tag{"a", "30000:" + pub("mod") + ":" + id + "-general"}
	return nostr.Tags{
		{"d", id}, {"name", "Ferns"}, {"r", "wss://relay.example"},
		{"content", "General"}, {"k", "9", "room-message"}, {"k", "1111"}, {"k", "7"}, {"k", "1984"}, {"k", "31923"}, list,
		{"content", "Threads"}, {"k", "11", "threads"}, list, {"a", "30000:" + pub("invited") + ":" + id + "-threads.2"},
		{"content", "Closed"}, {"k", "1"}, {"k", "11"}, {"badge", pro.String()},
	}
}

// newBranch is a community of kind 32222 in which "mod" lists "ana" and "ben".
func newBranch(id string) *story {
	s := &story{}
	s.raw("club", communikey.KindBranch, fernTags(id)...)
	s.sign("mod", communikey.ProfileList{Slug: id + "-general", Members: []string{pub("ana"), pub("ben")}})
	return s
}

func (s *story) load(t *testing.T, opts ...moot.Option) *communikey.State {
	t.Helper()
	return mootest.Must(communikey.LoadAddress(t.Context(), moot.NewMemorySource(s.events...), ferns, opts...))
}

func (s *story) act(t *testing.T, c communikey.Change) []*nostr.Event {
	t.Helper()
	events := mootest.Must(c.Sign(t.Context(), []nostr.Signer{mootest.Key(mootest.NameOf(c.Author))}, moot.At(mootest.Epoch+100)))
	for _, ev := range events {
		require.NoError(t, s.load(t).Admit(ev))
		require.NoError(t, ignoreUnknown(kinds.Validate(ev)))
		s.add(ev)
	}
	return events
}

func ignoreUnknown(err error) error {
	if errors.Is(err, kinds.ErrUnknownKind) {
		return nil
	}
	return err
}

func TestBranchModels(t *testing.T) {
	mootest.CheckModel(t, communikey.MemberBan{Branch: ferns, Offender: pub("eve")}, communikey.ParseMemberBan)
	mootest.CheckModel(t, communikey.Hide(ferns.String(), "General", mootest.Raw("eve", 0, 31923, "", nostr.Tag{"d", "walk"})), communikey.ParseContentBan)
	mootest.CheckModel(t, communikey.Badge{Slug: "pro", Branch: ferns}, communikey.ParseBadge)
	mootest.CheckModel(t, communikey.Form{Slug: "join", Section: "General", Branch: ferns}, communikey.ParseForm)
	mootest.CheckModel(t, communikey.Response{Form: at(30168, "mod", "join"), Branch: ferns}, communikey.ParseResponse)
	mootest.CheckModel(t, communikey.Targeting{Slug: "t", Publication: moot.Target{Kind: 31923}, Branches: []communikey.Ref{{ferns, relay}}}, communikey.ParseTargeting)

	tags := slices.Insert(fernTags(fernID), 3, nostr.Tag{"read-access", "members"}, nostr.Tag{"grasp", "wss://git.example"})
	ev := mootest.Raw("club", 0, communikey.KindBranch, "", append(tags, nostr.Tag{"fee", "unknown here"})...)
	assert.Equal(t, ev.Tags, mootest.Sign("club", 1, mootest.Must(communikey.ParseCommunity(ev))).Tags)
}

func TestAVoidDefinitionLeavesTheLastValidOne(t *testing.T) {
	before := func(tag ...string) nostr.Tags { return slices.Insert(fernTags(fernID), 3, tag) }
	after := func(tags ...nostr.Tag) nostr.Tags { return append(fernTags(fernID), tags...) }
	for _, tags := range []nostr.Tags{
		before("name", "Twice"), before("h", fernID), before("k", "5"), before("description", " padded"), before("g", "U4PR"),
		before("r", "ws://plain.example"), before("r", "wss://slash.example/"), before("r", "wss://Upper.example"), before("r", "wss://a.example", "enforced"),
		before("picture", "http://plain.example"), before("website", "https://me@secret.example"), before("tos", "https://terms.example"),
		before("service", "too", "short"), before("ci-repo-watcher", pub("bot")),
		after(nostr.Tag{"location", "Late"}), after(nostr.Tag{"k", "1111"}), after(nostr.Tag{"k", "030"}), after(nostr.Tag{"content", "Empty"}),
		after(nostr.Tag{"content", "GENERAL"}, nostr.Tag{"k", "20"}), after(nostr.Tag{"retention", "1", "0", "time"}),
		after(nostr.Tag{"a", general.String()}), after(nostr.Tag{"a", "30000:" + pub("mod") + ":" + fernID + "-all.1"}),
	} {
		s := newBranch(fernID)
		void := s.raw("club", communikey.KindBranch, tags...)
		state := s.load(t)
		require.Equal(t, s.events[0].ID, state.Community().ID, tags)
		require.ErrorIs(t, kinds.Validate(void), moot.ErrInvalid)
		require.ErrorIs(t, state.Admit(void), moot.ReasonUnreadable)
		require.NoError(t, state.Admit(s.events[0]))
	}
	video := mootest.Raw("ana", 0, communikey.KindBranch, "A film", nostr.Tag{"d", fernID}, nostr.Tag{"title", "Ferns"})
	assert.ErrorIs(t, kinds.Validate(video), kinds.ErrUnknownKind)
}

func TestOnlyOneFormOfDeletionEndsABranch(t *testing.T) {
	s, whole := newBranch(fernID), nostr.Tag{"a", ferns.String()}
	s.raw("club", 5, nostr.Tag{"e", s.events[0].ID})
	s.raw("club", 5, inFern, nostr.Tag{"a", ferns.String(), "", "community"})
	s.raw("club", 5, whole, nostr.Tag{"a", general.String()})
	for _, ev := range s.events[2:] {
		assert.ErrorIs(t, s.load(t).Admit(ev), moot.ReasonUnreadable)
	}
	s.raw("club", 5, whole)
	_, err := communikey.ResolveAddress(ferns, s.events)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestWhoMayDoWhatInABranch(t *testing.T) {
	s := newBranch(fernID)
	s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("ana")}})
	state := s.load(t)
	require.NoError(t, state.CanPublish(pub("invited"), 1))
	require.Error(t, state.CanPublish(pub("ana"), 1), "a badge grants nothing, and a section without lists is closed")
	_, err := state.BanPost(pub("invited"), s.raw("ana", 11, inFern), "")
	require.ErrorIs(t, err, moot.ReasonUntrusted)

	other := moot.Address{Kind: communikey.KindBranch, PubKey: pub("eve"), Identifier: fernID}
	for _, ev := range []*nostr.Event{
		s.raw("ana", 11, inFern, nostr.Tag{"room"}), s.raw("ana", 11, inFern, inFern), s.raw("ana", 11, inFern, nostr.Tag{"a", other.String(), "", "community"}),
		s.sign("club", communikey.MemberBan{Branch: other, Offender: pub("ana")}), s.sign("club", communikey.MemberBan{Community: pub("club"), Offender: pub("ana")}),
	} {
		assert.NotEmpty(t, mootest.ReasonFor(ev, mootest.Must(communikey.ResolveAddress(ferns, s.events)).Ignored()), ev)
	}
	assert.Len(t, s.load(t).Feed(), 1)
}

func TestActsInABranchHaveItsForm(t *testing.T) {
	s, claim := newBranch(fernID), nostr.Tag{"a", ferns.String(), "", "community"}
	post := s.raw("ana", 11, inFern)
	reply := s.raw("ben", 1111, inFern, nostr.Tag{"E", post.ID}, nostr.Tag{"K", "11"})
	assert.Equal(t, []*nostr.Event{reply}, eventsOf(s.load(t, moot.Newest(1)).Feed()))

	report := s.act(t, mootest.Must(s.load(t).Report(pub("ben"), post, hierarchy.ReportSpam, "")))[0]
	assert.Subset(t, report.Tags, nostr.Tags{inFern, claim, {"content", "Threads"}})
	require.Len(t, s.load(t).Reports(), 1)
	review := s.act(t, mootest.Must(s.load(t).Review(pub("mod"), post)))[0]
	assert.Empty(t, s.load(t).Reports())
	assert.Equal(t, []string{review.ID}, s.load(t).Explain(report.ID).Events)

	ban := s.act(t, mootest.Must(s.load(t).BanPost(pub("club"), post, "")))[0]
	assert.Subset(t, ban.Tags, nostr.Tags{inFern, claim, {"e", post.ID, "spam"}})
	assert.Empty(t, s.load(t).Feed(), "a reply goes with its root")
	lifting := s.act(t, mootest.Must(s.load(t).Unban(pub("club"), post.ID)))[0]
	assert.ElementsMatch(t, nostr.Tags{inFern, {"e", ban.ID, "", pub("club"), "report"}, {"k", "1984"}}, lifting.Tags)
	assert.Len(t, s.load(t).Feed(), 2)

	walk := s.raw("stranger", 31923, nostr.Tag{"d", "walk"})
	targeting := s.act(t, mootest.Must(s.load(t).Publish(pub("ana"), "General", walk)))[0]
	assert.Equal(t, nostr.Tags{inFern, {"a", ferns.String(), "wss://relay.example"}}, targeting.Tags[3:])
	assert.Len(t, s.load(t).Feed(), 3)
	assert.Contains(t, s.act(t, mootest.Must(s.load(t).BanPost(pub("mod"), walk, "")))[0].Tags, nostr.Tag{"a", moot.AddressOf(walk).String(), "spam"})
}

func TestAKeyThatHasMovedIsFollowed(t *testing.T) {
	s := newStory()
	s.events = append(s.events, newBranch(pub("club")).events...)
	moved := moot.Address{Kind: communikey.KindBranch, PubKey: pub("club"), Identifier: pub("club")}
	s.raw("eve", communikey.KindBranch, fernTags(pub("club"))...)
	kept := s.raw("ana", 11, inClub)
	s.raw("ben", 11, inClub)
	s.sign("club", communikey.MemberBan{Branch: moved, Offender: pub("ben")})
	state := mootest.Must(communikey.Load(t.Context(), moot.NewMemorySource(s.events...), pub("club")))
	assert.Equal(t, moved, state.Address())
	assert.Equal(t, []*nostr.Event{kept}, eventsOf(state.Feed()))

	s.sign("club", moot.Delete(state.Community().Event))
	_, err := communikey.Load(t.Context(), moot.NewMemorySource(s.events[0], s.events[len(s.events)-1]), pub("club"), moot.Newest(1))
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestMembershipsAndDiscussionsKnowBranches(t *testing.T) {
	s := newBranch(fernID)
	s.raw("cy", 10003, nostr.Tag{"a", ferns.String()})
	post := s.raw("ana", 11, inFern)
	for _, who := range []string{"ben", "eve"} {
		s.sign(who, mootest.Must(communikey.ParseForumPost(post)).Reply("Hello"))
	}
	src := moot.NewMemorySource(s.events...)
	for who, listed := range map[string]bool{"ana": true, "club": true, "mod": true, "cy": false} {
		list := mootest.Must(communikey.LoadMemberships(t.Context(), src, nil, pub(who))).List
		require.Len(t, list, 1, who)
		assert.Equal(t, []any{"Ferns", listed, !listed}, []any{list[0].Profile.Name, list[0].Listed, list[0].Bookmarked})
	}
	d := mootest.Must(communikey.LoadDiscussion(t.Context(), src, post, []string{ferns.String()}))
	assert.Len(t, d.Comments, 1)
	assert.Empty(t, d.Missing)
	s.sign("mod", communikey.Hide(ferns.String(), "Threads", post))
	assert.Empty(t, mootest.Must(communikey.ResolveDiscussion(post, []string{ferns.String()}, s.events)).Comments)
}

func TestABranchIsFoundedAndKeptLiveOnBudabitsRelay(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		var network relaytest.Network
		server := network.Start(relaytest.Budabit())
		defer server.Close()
		client := mootest.Must(relays.New([]string{server.URL}, relays.WithDialer(network.Dial)))
		defer client.Close()
		f := mootest.Must(communikey.Found(t.Context(), mootest.Key("club"), communikey.Community{
			Name: "Ferns", Relays: []communikey.Relay{{URL: "wss://relay.example"}},
			Sections: []communikey.Section{{Name: "Уголок", Kinds: communikey.Kinds(1111, 7, 20, 21, 22, 1063, 1068, 9041, 30023, 30617, 31922, 31923)}},
		}))
		mootest.Must(client.PublishAll(t.Context(), f.Events))
		link := mootest.Must(moot.ParseLink(mootest.Must(f.Community.Link())))
		view := mootest.Must(live.Watch(t.Context(), client, func(ctx context.Context, src moot.Source) (*communikey.State, error) {
			return communikey.LoadAddress(ctx, src, link.Address, moot.Threads())
		}))
		defer func() { require.NoError(t, view.Close()) }()
		settled := func() *communikey.State {
			time.Sleep(time.Minute)
			return mootest.Must(view.Current())
		}
		mootest.Must(client.PublishAll(t.Context(), mootest.Must(mootest.Must(settled().As(pub("club")).Add(pub("ana"))).Sign(t.Context(), mootest.Key("club")))))
		post := mootest.Must(settled().Publish(pub("ana"), "Уголок", &nostr.Event{Kind: 20}))
		mootest.Must(client.PublishAll(t.Context(), mootest.Must(post.Sign(t.Context(), []nostr.Signer{mootest.Key("ana")}))))
		require.Len(t, settled().Feed(), 1)
		server.Publish(mootest.Resign("ana", &nostr.Event{Kind: 62, CreatedAt: nostr.Now(), Tags: nostr.Tags{{"relay", "ALL_RELAYS"}}}))
		assert.Empty(t, settled().Feed())
	})
}
