package committee_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func address(slug string) moot.Address {
	return moot.Address{Kind: committee.KindCommittee, PubKey: mootest.Pub("ana"), Identifier: slug}
}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, committee.Committee{
		Slug: "events", Title: "Events", Description: "Plans", Image: "https://example.com/e.png",
		MeetingSchedule: "Mondays", Openings: new(0), Topics: []string{"Meetup"}, Content: "Plans meetups.",
	}, committee.ParseCommittee)
	mootest.CheckModel(t, committee.Member{
		Committee: address("events"), Slug: "s", Role: "Treasurer", Name: "Ben", Email: "b@example.com", Phone: "1", PubKey: mootest.Pub("ben"),
	}, committee.ParseMember)
	mootest.CheckModel(t, committee.Opening{
		Committee: address("events"), Slug: "s", Title: "Host", Description: "Greets", Content: "Monthly",
	}, committee.ParseOpening)
}

func TestAsTheSiteWritesThem(t *testing.T) {
	ev := mootest.Raw("ana", 0, committee.KindMember, "",
		nostr.Tag{"client", "site"}, nostr.Tag{"A", address("events").String()}, nostr.Tag{"d", "x"}, nostr.Tag{"role", ""}, nostr.Tag{"name", "Ben"})
	require.NoError(t, committee.Validate(ev))
	m := mootest.Must(committee.ParseMember(ev))
	assert.Equal(t, committee.RoleMember, m.Role)
	m.Role = "Vice Chair"
	assert.Equal(t, nostr.Tags{{"a", address("events").String()}, {"d", "x"}, {"role", "vice-chair"}, {"name", "Ben"}, {"client", "site"}},
		mootest.Sign("ana", 0, m).Tags)

	ev = mootest.Raw("ana", 0, committee.KindCommittee, "About", nostr.Tag{"d", "x"}, nostr.Tag{"openings", "few"})
	c := mootest.Must(committee.ParseCommittee(ev))
	assert.Nil(t, c.Openings)
	assert.Equal(t, "x About", c.DisplayTitle()+" "+c.Summary())
	mootest.RequireProblem(t, committee.Validate(ev), "openings")
}

func TestBadInputNamesTheTag(t *testing.T) {
	mootest.RequireProblem(t, committee.Member{PubKey: "npub"}.Validate(), "a", "name", "p")
	mootest.RequireProblem(t, committee.Opening{Committee: moot.Address{Kind: 1, PubKey: mootest.Pub("ana")}}.Validate(), "a", "title")
	mootest.RequireProblem(t, committee.Committee{Image: "javascript:x", Openings: new(-1)}.Validate(), "d", "image", "openings")
}

func TestOpeningSummary(t *testing.T) {
	assert.Equal(t, "Short", committee.Opening{Description: "Short", Content: "Long"}.Summary())
	assert.Equal(t, "Long", committee.Opening{Content: "Long"}.Summary())
}

// A key has one record for each slug, so two that share one replace each other.
func TestMadeSlugsDifferBetweenCommittees(t *testing.T) {
	others := address("events")
	others.PubKey = mootest.Pub("ben")
	seen := map[string]bool{}
	for _, o := range []committee.Opening{
		{Committee: address("events"), Title: "Team lead"}, {Committee: address("events-team"), Title: "Lead"}, {Committee: others, Title: "Team lead"},
	} {
		slug := mootest.Sign("ana", 0, o).Tags.GetD()
		assert.Regexp(t, `^events-team-lead-[0-9a-f]{8}$`, slug)
		assert.Equal(t, slug, mootest.Sign("ben", 0, o).Tags.GetD(), "Build is pure")
		assert.NotEqual(t, slug, mootest.Sign("ana", 9, o).Tags.GetD(), "signed later, it is another record")
		seen[slug] = true
	}
	assert.Len(t, seen, 3)
}
