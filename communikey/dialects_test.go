package communikey_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestBudabitModels(t *testing.T) {
	club, room := pub("club"), moot.Target{ID: mootest.ID("room"), Kind: 11, Author: pub("ben"), Relay: relay}
	mootest.CheckModel(t, communikey.MemberBan{Community: club, Offender: pub("eve"), Reason: "Ads"}, communikey.ParseMemberBan)
	mootest.CheckModel(t, communikey.ContentBan{
		Community: club, Section: "Chat", EventID: mootest.ID("x"), Offender: pub("eve"), EventKind: new(30023), EventSlug: "x", Reason: "Ads",
	}, communikey.ParseContentBan)
	mootest.CheckModel(t, communikey.Message{
		Community: club, Content: "Hi", Room: room, Parent: moot.Target{ID: mootest.ID("x"), Author: pub("cy")},
	}, communikey.ParseMessage)
	mootest.CheckModel(t, communikey.ForumPost{Community: club, Title: "Lobby", IsRoom: true}, communikey.ParseForumPost)
	mootest.CheckModel(t, communikey.ProfileList{Slug: "x", Declined: true}, communikey.ParseProfileList)
	offered := application
	offered.Section = "Chat"
	mootest.CheckModel(t, offered, communikey.ParseForm)

	mootest.RequireProblem(t, communikey.MemberBan{}.Validate(), "p", "a")
	mootest.RequireProblem(t, communikey.Hide(club, "", nil).Validate(), "e", "p", "content")
	mootest.RequireProblem(t, communikey.ForumPost{Community: club, IsRoom: true}.Validate(), "title")
	mootest.RequireProblem(t, communikey.Message{Community: club, Room: moot.Target{ID: room.ID, Kind: 9}}.Validate(), "K")
}

func TestTagsThatBudabitReads(t *testing.T) {
	club, ana, here := pub("club"), pub("ana"), nostr.Tag{"a", at(10222, "club", "").String()}
	tags := func(m moot.Model) nostr.Tags {
		ev := mootest.Sign("ana", 0, m)
		if ev.Kind != moot.KindComment {
			require.NoError(t, communikey.Validate(ev))
		}
		return ev.Tags
	}
	room := mootest.Sign("ana", 0, communikey.ForumPost{Community: club, Title: "Lobby", IsRoom: true})
	assert.Equal(t, nostr.Tags{inClub, {"title", "Lobby"}, {"room"}}, room.Tags)
	first := mootest.Must(communikey.ParseMessage(mootest.Sign("ana", 0, communikey.Message{Community: club, Room: moot.TargetOf(room)})))
	assert.Equal(t, nostr.Tags{inClub, {"E", room.ID, "", ana}, {"K", "11"}, {"q", first.ID, "", ana}}, tags(first.Reply("Yes")))
	first.Room = moot.Target{}
	assert.Equal(t, nostr.Tags{inClub}, tags(first))

	thread := mootest.Must(communikey.ParseForumPost(mootest.Sign("ana", 0, communikey.ForumPost{Community: club})))
	reply := mootest.Must(moot.ParseComment(mootest.Sign("ben", 0, thread.Reply("Yes"))))
	assert.Subset(t, tags(thread.ReplyTo(reply, "No")), nostr.Tags{inClub, {"E", thread.ID, "", ana}, {"K", "11"}, {"e", reply.ID, "", pub("ben")}})

	assert.Equal(t, nostr.Tags{{"p", ana, "spam"}, here, inClub}, tags(communikey.MemberBan{Community: club, Offender: ana}))
	assert.Equal(t, nostr.Tags{{"e", room.ID, "spam"}, {"p", ana}, here, inClub, {"content", "Rooms"}, {"target-kind", "11"}}, tags(communikey.Hide(club, "Rooms", room)))
	assert.Subset(t, tags(communikey.Form{Slug: "x", Community: club, Section: "Chat", Fields: []communikey.Field{{ID: "a", Type: communikey.FieldText}}}),
		nostr.Tags{here, {"content", "Chat"}, {"field", "a", "text", "", "[]", `{"required":false}`}})
	form := mootest.Must(communikey.ParseForm(mootest.Raw("ana", 0, 30168, "", here, nostr.Tag{"field", "a", "text", "A", "", "{}"})))
	assert.True(t, form.Fields[0].Required)
}

func TestAKind32222TargetingIsNotOurs(t *testing.T) {
	s := newStory()
	note := s.raw("ana", 1)
	pair := nostr.Tags{inClub, {"a", at(32222, "eve", pub("club")).String(), relay}}
	ev := s.raw("ana", 30222, append(nostr.Tags{{"d", "x"}, {"e", note.ID}, {"k", "1"}}, pair...)...)
	require.NoError(t, communikey.Validate(ev))
	g := mootest.Must(communikey.ParseTargeting(ev))
	assert.Equal(t, moot.Target{ID: note.ID, Kind: 1}, g.Publication)
	assert.Empty(t, g.Destinations)
	assert.Equal(t, ev.Tags, mootest.Sign("ana", 9, g).Tags)
	assert.Empty(t, s.resolve().Feed())
}

func TestATargetingCanBeWithdrawnFromItsLastCommunity(t *testing.T) {
	s := newStory()
	g := mootest.Must(communikey.ParseTargeting(s.share("ana", s.raw("ana", 1), "club")))
	before := s.resolve()
	g.Destinations = nil
	withdrawal := s.sign("ana", g)
	require.NoError(t, communikey.Validate(withdrawal))
	require.NoError(t, before.Admit(withdrawal))
	assert.Empty(t, s.resolve().Feed())
}

func TestADiscussionOutlivesAnEdit(t *testing.T) {
	s := newStory()
	draft, article := s.raw("ana", 30023, nostr.Tag{"d", "x"}), s.raw("ana", 30023, nostr.Tag{"d", "x"}, inClub)
	address, other := nostr.Tag{"a", moot.AddressOf(article).String()}, at(30023, "ben", "y").String()
	comment := s.raw("ben", 1111, nostr.Tag{"E", draft.ID}, nostr.Tag{"K", "30023"}, address)
	s.raw("ben", 1111, nostr.Tag{"A", other}, nostr.Tag{"a", other}, address)
	like := s.raw("ben", 7, address, nostr.Tag{"e", draft.ID})
	s.raw("ben", 7, address, nostr.Tag{"e", comment.ID})
	s.raw("ben", 7, address, nostr.Tag{"e", article.ID}, nostr.Tag{"e", mootest.ID("unseen")})
	d := mootest.Must(communikey.LoadDiscussion(t.Context(), moot.NewMemorySource(s.events...), article, nil))
	require.Len(t, d.Comments, 1)
	assert.Equal(t, comment.ID, d.Comments[0].ID)
	assert.Equal(t, []*nostr.Event{like}, d.Reactions)
}

func TestOneBadItemLeavesTheRest(t *testing.T) {
	form := mootest.Must(communikey.ParseForm(mootest.Raw("club", 0, 30168, "", nostr.Tag{"settings", "{}"}, nostr.Tag{"field", "a", "option", "A", `[7,null,["x","X"]]`})))
	assert.Equal(t, []communikey.Choice{{ID: "x", Label: "X"}}, form.Fields[0].Choices)

	ctx, key := t.Context(), mootest.Key("ana")
	secret := mootest.Must(key.Encrypt(ctx, `[7,["p",1],["p","`+pub("club")+`"],["response","a","Yes"]]`, pub("ana")))
	private := mootest.Must(communikey.DecryptPrivate(ctx, key, pub("ana"), []*nostr.Event{mootest.Raw("ana", 0, 3, secret)}))
	assert.Equal(t, []string{pub("club")}, private.Follows)
	response := mootest.Must(communikey.ParseResponse(mootest.Raw("ana", 0, 1069, secret, nostr.Tag{"a", at(30168, "ana", "x").String()})))
	assert.Equal(t, []communikey.Answer{{"a", "Yes"}}, mootest.Must(response.Decrypt(ctx, key, pub("ana"))).Answers)
}
