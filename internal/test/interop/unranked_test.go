package interop

import (
	"context"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestCommunitiesWithoutBadges(t *testing.T) {
	s := &story{}
	plain := mootest.Must(hierarchy.ParseCommunity(s.sign("founder", hierarchy.Community{Slug: "plain", Name: "Plain", Moderators: []string{pub("mod")}})))
	group := moot.AddressOf(s.sign("founder", hierarchy.Community{Slug: "group", Name: "Group", Agora: true}))
	note := func(who, text string) *nostr.Event {
		return mootest.Raw(who, s.clock(), nostr.KindTextNote, text, nostr.Tag{"a", plain.Address().String()})
	}
	s.sign("mod", plain.Approve(note("ana", "Only inside its approval")))
	s.remove("mod", s.sign("mod", plain.Approve(s.add(note("ana", "Approval withdrawn")))))
	regretted := s.add(note("ben", "Regretted"))
	// No copy inside: one preset discards deletions, and nothing would show that the copy is deleted.
	s.sign("mod", hierarchy.Approval{Communities: []moot.Address{plain.Address()}, PostID: regretted.ID})
	s.remove("ben", regretted)
	s.sign("ana", hierarchy.Post{Community: group, Content: "Hello"})
	spam := s.sign("ben", hierarchy.Post{Community: group, Content: "Spam"})
	s.sign("founder", hierarchy.ContentBan{Community: group, EventID: spam.ID, Offender: spam.PubKey})
	for i := range many {
		s.add(note(fmt.Sprint("writer ", i%150), fmt.Sprint(i)))
	}

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) [3][]hierarchy.Item {
		state := mootest.Must(hierarchy.Load(ctx, src, plain.Address(), now))
		return [3][]hierarchy.Item{state.Feed(), state.Pending(), mootest.Must(hierarchy.Load(ctx, src, group, now)).Feed()}
	})
	assert.Equal(t, []int{1, many + 1, 1}, []int{len(got[0]), len(got[1]), len(got[2])})
}

func TestShownBadges(t *testing.T) {
	s := &story{}
	for _, who := range []string{"ana", "ben"} {
		s.add(mootest.Raw(who, 0, hierarchy.KindOldProfileBadges, "", nostr.Tag{"d", "profile_badges"}))
	}
	kept := s.add(mootest.Sign("ana", 1, hierarchy.ProfileBadges{}))
	deleted := mootest.Must(hierarchy.ParseProfileBadges(s.add(mootest.Sign("ben", 1, hierarchy.ProfileBadges{}))))
	s.add(mootest.Sign("ben", 2, moot.DeleteAll(deleted)))

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) (ids []string) {
		for _, who := range []string{"ana", "ben"} {
			ids = append(ids, mootest.Must(hierarchy.LoadShownBadges(ctx, src, pub(who), now)).List.ID)
		}
		return ids
	})
	assert.Equal(t, []string{kept.ID, ""}, got)
}
