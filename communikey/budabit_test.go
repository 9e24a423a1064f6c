package communikey_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestDeletingAMovedCommunityDoesNotBringBackItsOldDefinition(t *testing.T) {
	s, moved := newStory(), moot.Address{Kind: communikey.KindBranch, PubKey: pub("club"), Identifier: pub("club")}
	s.raw("club", communikey.KindBranch, fernTags(pub("club"))...)
	s.sign("club", communikey.MemberBan{Branch: moved, Offender: pub("ben")})
	s.raw("club", 5, nostr.Tag{"a", moved.String()})
	_, err := communikey.Load(t.Context(), moot.NewMemorySource(s.events...), pub("club"))
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestADiscussionInABranchDoesNotTakeItsIDForAKey(t *testing.T) {
	s, branch := newStory(), moot.Address{Kind: communikey.KindBranch, PubKey: pub("heir"), Identifier: pub("club")}
	s.raw("heir", communikey.KindBranch, fernTags(pub("club"))...)
	s.sign("heir", communikey.MemberBan{Branch: branch, Offender: pub("ben")})
	post := s.raw("heir", 11, inClub, nostr.Tag{"a", branch.String(), "", "community"})
	s.sign("ben", mootest.Must(communikey.ParseForumPost(post)).Reply("Hello"))
	assert.Empty(t, mootest.Must(communikey.ResolveDiscussion(post, []string{branch.String()}, s.events)).Comments)
}

func TestLoadersFindThatAListsAuthorHasVanished(t *testing.T) {
	s := newBranch(fernID)
	s.events = s.events[:1] // the relay has honoured the request
	s.raw("mod", 62, nostr.Tag{"relay", "ALL_RELAYS"})
	post, given := s.raw("club", 11, inFern), []string{ferns.String()}
	assert.Equal(t, mootest.Must(communikey.ResolveAddress(ferns, s.events)).Missing(), s.load(t, moot.Newest(5)).Missing())
	assert.Equal(t, mootest.Must(communikey.ResolveDiscussion(post, given, s.events)).Missing,
		mootest.Must(communikey.LoadDiscussion(t.Context(), moot.NewMemorySource(s.events...), post, given)).Missing)
}

func TestFoundGivesEachSectionAListOfItsOwn(t *testing.T) {
	f := mootest.Must(communikey.Found(t.Context(), mootest.Key("club"), communikey.Community{
		Name: "Ferns", Relays: []communikey.Relay{{URL: "wss://relay.example"}},
		Sections: []communikey.Section{{Name: "Section 2", Kinds: communikey.Kinds(1)}, {Name: "Уголок", Kinds: communikey.Kinds(20)}},
	}))
	assert.NotEqual(t, f.Community.Sections[0].Lists, f.Community.Sections[1].Lists)
}

func TestAReplyThatNamesOnlyItsParentGoesWithIt(t *testing.T) {
	s := newBranch(fernID)
	post := s.raw("stranger", 1, inFern)
	s.raw("mod", 1, inFern, nostr.Tag{"e", post.ID, "", "reply"})
	s.raw("ana", 1111, inFern, nostr.Tag{"e", post.ID}, nostr.Tag{"k", "1"})
	assert.Empty(t, s.load(t).Feed())
}

func TestPublishRefusesAReplyThatABranchWouldNotShow(t *testing.T) {
	s := newBranch(fernID)
	post := s.raw("stranger", 11, inFern)
	_, err := s.load(t).Publish(pub("ana"), "General", &nostr.Event{Kind: 1111, Content: "Hello", Tags: nostr.Tags{
		{"E", post.ID}, {"K", "11"}, {"P", post.PubKey}, {"e", post.ID}, {"k", "11"}, {"p", post.PubKey}}})
	assert.ErrorIs(t, err, communikey.ReasonNoRoot)
}

func TestARepeatedRelayOfABranchIsIgnored(t *testing.T) {
	ev := mootest.Raw("club", 0, communikey.KindBranch, "", slices.Insert(fernTags(fernID), 3, nostr.Tag{"r", "wss://relay.example"})...)
	assert.Len(t, mootest.Must(communikey.ParseCommunity(ev)).Relays, 1)
}

func TestATargetingWithAnUnreadableSourceIsVoid(t *testing.T) {
	s := newBranch(fernID)
	s.raw("ana", 31923, nostr.Tag{"d", "walk"}, nostr.Tag{"h", "t"})
	s.raw("ana", 30222, nostr.Tag{"d", "t"}, nostr.Tag{"k", "31923"}, nostr.Tag{"a", "31923:nobody"}, inFern, nostr.Tag{"a", ferns.String()})
	assert.Empty(t, s.load(t).Feed())
}

func TestAModeratorRemovesAMemberDespiteAnInvitationNotTakenUp(t *testing.T) {
	s := &story{}
	s.raw("club", communikey.KindBranch, append(fernTags(fernID), nostr.Tag{"a", "30000:" + pub("mod") + ":" + fernID + "-closed"})...)
	s.sign("mod", communikey.ProfileList{Slug: fernID + "-general", Members: []string{pub("ana")}})
	_, err := s.load(t).As(pub("mod")).Remove(pub("ana"))
	assert.NoError(t, err)
}

func TestACommentForAnotherOwnersBranchIsInNoThread(t *testing.T) {
	s, other := newBranch(fernID), moot.Address{Kind: communikey.KindBranch, PubKey: pub("eve"), Identifier: fernID}
	post := s.raw("ana", 11, inFern)
	s.raw("ben", 1111, inFern, nostr.Tag{"a", other.String(), "", "community"}, nostr.Tag{"E", post.ID}, nostr.Tag{"K", "11"})
	s.raw("ben", 1984, inFern, nostr.Tag{"a", other.String(), "", "community"}, nostr.Tag{"e", post.ID, "other"}, nostr.Tag{"p", post.PubKey})
	state := s.load(t, moot.Threads())
	assert.Empty(t, mootest.Must(state.Threads("", 9)).Threads[0].Replies)
	assert.Empty(t, state.Reports())
}

func TestAGrantToALaterPartOfAListKeepsTheDefinitionValid(t *testing.T) {
	s, part := &story{}, at(30000, "club", fernID+"-more.2")
	s.raw("club", communikey.KindBranch, append(fernTags(fernID), nostr.Tag{"a", at(30000, "club", fernID+"-more").String()}, nostr.Tag{"a", part.String()})...)
	s.sign("club", communikey.ProfileList{Slug: fernID + "-more"})
	s.sign("club", communikey.ProfileList{Slug: part.Identifier})
	var keys []string
	for i := range 1000 {
		keys = append(keys, mootest.ID(strconv.Itoa(i)))
	}
	c := mootest.Must(s.load(t).Grant(part, keys...))
	for _, m := range c.Models {
		assert.NoError(t, m.Validate())
	}
}
