package communikey_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// carryOut signs a change, and adds the events to the story.
func (s *story) carryOut(t *testing.T, c communikey.Change) {
	t.Helper()
	events, err := c.Sign(t.Context(), []nostr.Signer{mootest.Key("club"), mootest.Key("bot")}, moot.At(mootest.Epoch+nostr.Timestamp(len(s.events))))
	require.NoError(t, err)
	s.events = append(s.events, events...)
}

// redefine leaves the club with one section, for chat.
func (s *story) redefine(lists, badges []communikey.Ref) {
	s.sign("club", communikey.Community{Relays: []communikey.Relay{{URL: relay}}, Sections: []communikey.Section{
		{Name: "General", Kinds: communikey.Kinds(9), Lists: lists, Badges: badges},
	}})
}

func moreKeysThanAListHolds() (keys []string) {
	for i := range 1000 {
		keys = append(keys, mootest.ID(fmt.Sprint(i)))
	}
	return keys
}

func TestTheLogRevokesOnlyTheKeyThatLostASharedAward(t *testing.T) {
	s := newStory()
	s.redefine(nil, refs(pro))
	s.sign("bot", hierarchy.Award{Badge: pro, Recipients: []string{pub("cy"), pub("di")}})
	s.carryOut(t, mootest.Must(s.resolve().Revoke(pro, pub("cy"))))
	for _, e := range s.resolve().Log() {
		assert.False(t, e.Action == community.ActionRevocation && e.Subject == pub("di") && e.Counts, "%+v", e)
	}
}

func TestAFormerModeratorsHidingDoesNotCountInTheLog(t *testing.T) {
	s := newStory()
	s.redefine(refs(general, at(30000, "ana", "hers")), nil)
	post := s.raw("ben", 9, inClub)
	hiding := s.sign("ana", communikey.Hide(pub("club"), "General", post))
	s.redefine(refs(general), nil)
	state := s.resolve()
	require.True(t, state.Explain(post.ID).Counts)
	for _, e := range state.Log() {
		assert.False(t, e.ID == hiding.ID && e.Counts, "%+v", e)
	}
}

func TestAHidingThatNamesTheWrongAuthorDoesNotCountInTheLog(t *testing.T) {
	s := newStory()
	s.redefine(refs(general, at(30000, "ana", "hers")), nil)
	post := s.raw("club", 9, inClub)
	ban := communikey.Hide(pub("club"), "General", post)
	ban.Offender = pub("ben")
	hiding := s.sign("ana", ban)
	state := s.resolve()
	require.True(t, state.Explain(post.ID).Counts)
	for _, e := range state.Log() {
		assert.False(t, e.ID == hiding.ID && e.Counts, "%+v", e)
	}
}

func TestExplainNamesTheBanOfACurator(t *testing.T) {
	s := newStory()
	post := s.raw("ana", 1)
	s.share("ben", post, "club")
	require.True(t, s.resolve().Explain(post.ID).Counts)
	ban := s.sign("club", communikey.MemberBan{Community: pub("club"), Offender: pub("ben")})
	why := s.resolve().Explain(post.ID)
	assert.Contains(t, why.Events, ban.ID, "%+v", why)
}

func TestAddingByABadgeAloneAdmitsOrSaysWhatPreventsIt(t *testing.T) {
	s := newStory()
	s.redefine(refs(general), refs(member))
	if c, err := s.resolve().As(pub("bot")).Add(pub("cy")); err == nil && c.Remaining() == nil && c.Warnings() == nil {
		s.events = append(s.events, mootest.Must(c.Sign(t.Context(), mootest.Key("bot")))...)
		assert.NoError(t, s.resolve().CanPublish(pub("cy"), 9))
	}
}

func TestRevokingFromAListDoesNotNeedItsMissingPart(t *testing.T) {
	s := newStory()
	s.redefine(refs(general, at(30000, "club", "general.2")), nil)
	_, err := s.resolve().Revoke(general, pub("ana"))
	assert.NoError(t, err)
}

func TestAFurtherPartOfAListExpiresWithTheFirst(t *testing.T) {
	s, keys := newStory(), moreKeysThanAListHolds()
	s.raw("club", 30000, nostr.Tag{"d", "general"}, nostr.Tag{"expiration", fmt.Sprint(mootest.Epoch + 1000)})
	s.carryOut(t, mootest.Must(s.resolve(moot.At(mootest.Epoch+10)).Grant(general, keys...)))
	later, admitted := s.resolve(moot.At(mootest.Epoch+2000)), 0
	for _, key := range keys {
		if later.CanPublish(key, 9) == nil {
			admitted++
		}
	}
	assert.Contains(t, []int{0, len(keys)}, admitted)
}

func TestSplittingAListDoesNotOverwriteAnother(t *testing.T) {
	s := newStory()
	s.sign("club", communikey.ProfileList{Slug: "general.2", Members: []string{pub("cy")}})
	for _, list := range mootest.Must(s.resolve().Grant(general, moreKeysThanAListHolds()...)).Lists {
		assert.False(t, list.Slug == "general.2" && list.Members[0] != pub("cy"), "it replaces a list that the definition does not name")
	}
}

func TestAGrantOutlastsADayPass(t *testing.T) {
	s := newStory()
	s.redefine(nil, refs(pro))
	s.raw("bot", 8, nostr.Tag{"a", pro.String()}, nostr.Tag{"p", pub("cy")}, nostr.Tag{"expiration", fmt.Sprint(mootest.Epoch + 1000)})
	s.carryOut(t, mootest.Must(s.resolve(moot.At(mootest.Epoch+10)).Grant(pro, pub("cy"))))
	assert.NoError(t, s.resolve(moot.At(mootest.Epoch+2000)).CanPublish(pub("cy"), 9))
}
