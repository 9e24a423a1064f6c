package interop

import (
	"context"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAModeratedCommunikey(t *testing.T) {
	s, club := &story{}, pub("moderated club")
	list := s.sign("moderator", communikey.ProfileList{Slug: "chat", Members: []string{pub("ana"), pub("ben"), pub("spammer")}})
	s.sign("moderated club", communikey.Community{Relays: []communikey.Relay{{URL: "wss://relay.example.com"}}, Sections: []communikey.Section{{
		Name: "Chat", Kinds: communikey.Kinds(9, 11, 1111), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}},
	}}})
	s.sign("moderator", communikey.Form{Slug: "join", Name: "Join", Community: club, Section: "Chat"})
	thread := s.sign("ana", communikey.ForumPost{Community: club, Title: "Rules"})
	for _, who := range []string{"ana", "ben", "spammer"} {
		s.sign(who, moot.Comment{Root: moot.TargetOf(thread), Content: who})
		s.sign(who, communikey.Message{Community: club, Content: who})
	}
	s.sign("moderator", communikey.Hide(club, "Chat", s.sign("ana", communikey.Message{Community: club, Content: "Oops"})))
	s.sign("moderator", communikey.MemberBan{Community: club, Offender: pub("spammer")})
	s.remove("moderator", s.sign("moderator", communikey.MemberBan{Community: club, Offender: pub("ben")}))

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) []int {
		state := mootest.Must(communikey.Load(ctx, src, club, now))
		form, _ := state.OfferedForm("Chat")
		discussion := mootest.Must(communikey.LoadDiscussion(ctx, src, thread, nil, now))
		return []int{len(state.Feed()), len(state.MemberBans()), len(state.ContentBans()), len(form.Name), len(discussion.Comments)}
	})
	assert.Equal(t, []int{3, 1, 1, len("Join"), 2}, got)
}

func TestABranchAndARequestToVanish(t *testing.T) {
	s, id := &story{}, mootest.ID("branch")
	list := s.sign("moderator", communikey.ProfileList{Slug: id + "-all", Members: []string{pub("ana"), pub("leaver"), pub("spammer")}})
	branch := moot.AddressOf(s.sign("owner", communikey.Community{
		Slug: id, Name: "Branch", Relays: []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}}}},
	}))
	for _, who := range []string{"ana", "leaver", "spammer", "stranger"} {
		s.sign(who, communikey.Message{Community: id, Content: who})
	}
	s.sign("moderator", communikey.MemberBan{Branch: branch, Offender: pub("spammer")})
	// Tests share the outside relay, so no other may use this key.
	s.add(mootest.Resign("leaver", &nostr.Event{Kind: 62, CreatedAt: s.events[len(s.events)-1].CreatedAt, Tags: nostr.Tags{{"relay", "ALL_RELAYS"}}}))

	feed := everywhere(t, s, func(ctx context.Context, src moot.Source) []communikey.Item {
		return mootest.Must(communikey.LoadAddress(ctx, src, branch, now)).Feed()
	})
	require.Len(t, feed, 1)
	assert.Equal(t, "ana", feed[0].Event.Content)
}
