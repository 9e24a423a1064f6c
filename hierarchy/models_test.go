package hierarchy_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const (
	relay = "wss://relay.example.com"
	image = "https://example.com/i.png"
)

var guard = moot.Address{Kind: hierarchy.KindCommunity, PubKey: pub("founder"), Identifier: "guard"}

func badge(slug string) moot.Address {
	return moot.Address{Kind: hierarchy.KindBadge, PubKey: pub("founder"), Identifier: slug}
}

func tier(slug, rank string) nostr.Tag { return nostr.Tag{"a", badge(slug).String(), "", rank} }

func TestModelRules(t *testing.T) {
	id, ben := mootest.ID("post"), pub("ben")
	mootest.CheckModel(t, hierarchy.Community{
		Slug: "guard", Name: "Guard", Description: "A clan", Image: image, Moderators: []string{ben},
		Tiers:  []hierarchy.Tier{{1, badge("a")}, {2, badge("b")}},
		Relays: []hierarchy.Relay{{URL: relay}, {relay, hierarchy.UseAuthor}},
	}, hierarchy.ParseCommunity)
	mootest.CheckModel(t, hierarchy.Community{Slug: "f", Name: "F", Flat: true, Tiers: []hierarchy.Tier{{1, badge("a")}}}, hierarchy.ParseCommunity)
	mootest.CheckModel(t, hierarchy.Badge{
		Slug: "a", Name: "Staff", Description: "Officers", Image: hierarchy.Picture{image, 64, 32}, Thumbs: []hierarchy.Picture{{URL: image}},
	}, hierarchy.ParseBadge)
	mootest.CheckModel(t, hierarchy.Award{Badge: badge("a"), Recipients: []string{ben, pub("cy")}}, hierarchy.ParseAward)
	mootest.CheckModel(t, hierarchy.ProfileBadges{
		Badges: []hierarchy.AcceptedBadge{{badge("a"), id}, {badge("b"), mootest.ID("b")}},
		Sets:   []moot.Address{{Kind: 30008, PubKey: ben, Identifier: "set"}},
	}, hierarchy.ParseProfileBadges)
	mootest.CheckModel(t, hierarchy.Post{Community: guard, Relay: relay, Mentions: []string{ben}, Content: "Hi"}, hierarchy.ParsePost)
	mootest.CheckModel(t, hierarchy.Post{Community: guard, Parent: moot.Target{ID: id, Kind: 1111, Author: ben}}, hierarchy.ParsePost)
	mootest.CheckModel(t, hierarchy.Report{Community: guard, EventID: id, Offender: ben, Type: hierarchy.ReportSpam, Reason: "Ads"}, hierarchy.ParseReport)
	mootest.CheckModel(t, hierarchy.ContentBan{Community: guard, EventID: id, Offender: ben, Reason: "Off topic"}, hierarchy.ParseContentBan)
	mootest.CheckModel(t, hierarchy.MemberBan{Community: guard, Offender: ben, Reason: "Spam"}, hierarchy.ParseMemberBan)
}

func TestCommunityDialects(t *testing.T) {
	ev := mootest.Raw("founder", 0, 34550, "", nostr.Tag{"d", "guard"},
		tier("a", "1"), tier("c", "3"), tier("zero", "0"), tier("word", "top"), tier("a", "4"),
		nostr.Tag{"p", pub("unmarked"), relay}, nostr.Tag{"p", pub("friend"), "", "friend"})
	c := mootest.Must(hierarchy.ParseCommunity(ev))
	assert.Equal(t, "guard", c.Name)
	assert.Equal(t, []string{pub("unmarked")}, c.Moderators)
	assert.Equal(t, []hierarchy.Tier{{1, badge("a")}, {3, badge("c")}, {4, badge("a")}}, c.Tiers)
	assert.Zero(t, c.BadgeAddress(1), "a badge listed twice has its weaker rank")
	err := hierarchy.Validate(ev)
	for _, want := range []string{"name: is required", "without a gap", "listed once", `"0"`, `"top"`} {
		require.ErrorContains(t, err, want)
	}

	c.Tiers = c.Tiers[:1]
	assert.Contains(t, mootest.Sign("founder", 0, c).Tags, nostr.Tag{"p", pub("unmarked"), relay, "moderator"})
	c.Flat = true
	assert.Contains(t, mootest.Sign("founder", 0, c).Tags, tier("a", "member"))
	mootest.RequireProblem(t, hierarchy.Community{}.Validate(), "d", "name")
	mootest.RequireProblem(t, hierarchy.Community{Flat: true}.Validate(), "a")
	mootest.RequireProblem(t, hierarchy.Community{Tiers: c.Tiers}.Validate(), "p")
}

func TestProfileBadges(t *testing.T) {
	a, e := func(s string) nostr.Tag { return nostr.Tag{"a", badge(s).String()} }, func(s string) nostr.Tag { return nostr.Tag{"e", mootest.ID(s)} }
	old := mootest.Raw("ana", 0, 30008, "", nostr.Tag{"d", "profile_badges"}, a("lone"), a("1"), e("1"), a("2"), e("2"), e("stray"))
	require.NoError(t, hierarchy.Validate(old))
	p := mootest.Must(hierarchy.ParseProfileBadges(old))
	want := []hierarchy.AcceptedBadge{{badge("1"), mootest.ID("1")}, {badge("2"), mootest.ID("2")}}
	assert.Equal(t, want, p.Badges)

	built := mootest.Sign("ana", 0, p)
	assert.Equal(t, hierarchy.KindProfileBadges, built.Kind)
	assert.ElementsMatch(t, old.Tags[1:], built.Tags)
	assert.Equal(t, want, mootest.Must(hierarchy.ParseProfileBadges(built)).Badges, "unpaired tags must stay unpaired")

	_, err := hierarchy.ParseProfileBadges(mootest.Raw("ana", 0, 30008, "", nostr.Tag{"d", "favourites"}))
	assert.ErrorIs(t, err, moot.ErrWrongKind)
}

func TestReportDialects(t *testing.T) {
	ev := mootest.Raw("ana", 0, 1984, "", nostr.Tag{"e", mootest.ID("x"), "rude"}, nostr.Tag{"p", pub("ben")},
		nostr.Tag{"A", guard.String()}, nostr.Tag{"l", "ban", "moderation"})
	require.NoError(t, hierarchy.Validate(ev))
	r := mootest.Must(hierarchy.ParseReport(ev))
	assert.Equal(t, hierarchy.ReportOther, r.Type)
	mootest.CheckRebuilds(t, ev, r)
	_, err := hierarchy.ParseContentBan(ev)
	require.ErrorIs(t, err, moot.ErrWrongKind, "one label is no ban")

	r.Type = "rude"
	mootest.RequireProblem(t, r.Validate(), "e")
	mootest.RequireProblem(t, hierarchy.ContentBan{Community: guard, Offender: pub("ben")}.Validate(), "e")
}

func TestFound(t *testing.T) {
	s := newStory()
	require.Len(t, s.events, 4)
	for i, slug := range []string{"guard-staff", "guard-member", "guard-new-recruit", "guard"} {
		require.NoError(t, hierarchy.Validate(s.events[i]))
		assert.Equal(t, slug, moot.AddressOf(s.events[i]).Identifier)
	}
	assert.Equal(t, []string{pub("founder"), pub("mod")}, s.Moderators)

	_, err := hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "x"}, []hierarchy.Badge{{Name: "A"}, {Name: "a"}})
	mootest.RequireProblem(t, err, "name", "a")
}

func TestFilters(t *testing.T) {
	s := newStory()
	award, post := s.award("founder", 1, "ana"), s.post("ana")
	ban, revocation := s.ban("mod", "ana"), s.sign("founder", moot.Delete(award))
	shown := s.sign("ana", hierarchy.ProfileBadges{})
	definition := s.events[3]
	s.sign("impostor", hierarchy.Badge{Slug: "guard-staff"})
	matching := func(filters nostr.Filters) (found []*nostr.Event) {
		for _, ev := range s.events {
			if filters.Match(ev) {
				found = append(found, ev)
			}
		}
		return found
	}
	type events = []*nostr.Event
	assert.Equal(t, events{definition}, matching(hierarchy.CommunityFilters(guard)))
	assert.Equal(t, s.events[:3], matching(hierarchy.BadgeFilters(s.Community)))
	assert.Equal(t, events{award}, matching(hierarchy.AwardFilters(s.Community)))
	assert.Equal(t, events{ban}, matching(hierarchy.ModerationFilters(guard)))
	assert.Equal(t, events{post, ban}, matching(hierarchy.FeedFilters(guard)))
	assert.Equal(t, events{award}, matching(hierarchy.MembershipFilters(pub("ana"))))
	assert.Equal(t, events{definition}, matching(hierarchy.MembershipFilters(pub("mod"))))
	assert.Equal(t, events{definition}, matching(hierarchy.ListingFilters(events{award})))
	assert.Equal(t, events{shown}, matching(hierarchy.ProfileBadgesFilters(pub("ana"))))
	assert.Equal(t, events{revocation}, matching(moot.DeletionFilters(events{award})))

	for _, filters := range []nostr.Filters{
		hierarchy.CommunityFilters(), hierarchy.AwardFilters(hierarchy.Community{}), hierarchy.FeedFilters(moot.Address{}),
		hierarchy.MembershipFilters(""), hierarchy.ListingFilters(nil), hierarchy.ProfileBadgesFilters(), moot.DeletionFilters(nil),
	} {
		assert.Empty(t, filters, "nothing must not become everything")
	}
}

func TestEditingAReportsReasonKeepsItsTags(t *testing.T) {
	for _, third := range []string{"wss://r.example", "impersonation"} {
		tags := nostr.Tags{{"e", mootest.ID("post"), "spam"}, {"p", pub("ben"), third}, {"A", guard.String()}}
		r := mootest.Must(hierarchy.ParseReport(mootest.Raw("ana", 0, 1984, "", tags...)))
		r.Reason = "why"
		assert.Equal(t, tags, mootest.Sign("ana", 1, r).Tags)
		r.Type = hierarchy.ReportIllegal
		assert.Equal(t, nostr.Tag{"p", pub("ben"), "illegal"}, mootest.Sign("ana", 1, r).Tags[1])
	}
}

func TestAParentNeedsMoreThanItsID(t *testing.T) {
	mootest.RequireProblem(t, hierarchy.Post{Community: guard, Parent: moot.Target{ID: mootest.ID("post")}}.Validate(), "k")
}
