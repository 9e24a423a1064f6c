package agora_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var team = agora.Moderators{Keys: []string{pub("mo"), pub("max")}}

func (s *story) label(who string, subject *nostr.Event, d agora.Decision) *nostr.Event {
	return s.sign(who, agora.Label{Subject: moot.AddressOf(subject), Decision: d})
}

func subjects(labels []agora.Label) (names []string) {
	for _, l := range labels {
		names = append(names, l.Subject.Identifier)
	}
	return names
}

func TestCurationModels(t *testing.T) {
	mootest.CheckModel(t, agora.Label{Subject: well, Decision: agora.DecisionFeatured, Rank: new(int64(17e14))}, agora.ParseLabel)
	mootest.CheckModel(t, agora.Verification{Campaign: well}, agora.ParseVerification)
	mootest.CheckModel(t, agora.VerifierStatement{Marked: true, Content: "We visit."}, agora.ParseVerifierStatement)
	mootest.CheckModel(t, agora.ModeratorList{Slug: "team", Title: "Team", Description: "Us", Image: "https://example.com/t.png", PubKeys: team.Keys}, agora.ParseModeratorList)

	mootest.RequireProblem(t, agora.Label{}.Validate(), "l", "a")
	mootest.RequireProblem(t, agora.Label{Subject: moot.Address{Kind: 30023, PubKey: pub("ben")}, Decision: "hide"}.Validate(), "l", "a")
	mootest.RequireProblem(t, agora.Verification{Campaign: tree}.Validate(), "a")
	assert.ErrorIs(t, agora.Validate(mootest.Raw("mo", 0, agora.KindLabel, "", nostr.Tag{"L", "ugc"}, nostr.Tag{"l", "hidden", "ugc"}, nostr.Tag{"a", well.String()})), moot.ErrWrongKind)
}

func TestTheNewestLabelOnEachQuestionCounts(t *testing.T) {
	s := newStory()
	on := map[string]*nostr.Event{}
	for _, slug := range []string{"ranked", "plain", "last", "dropped", "hidden", "restored", "undone"} {
		on[slug] = s.sign("ben", appeal(slug, "KE"))
		s.label("mo", on[slug], agora.DecisionFeatured)
	}
	s.sign("max", agora.Label{Subject: moot.AddressOf(on["ranked"]), Decision: agora.DecisionFeatured, Rank: new(int64(17e14))})
	s.sign("max", agora.Label{Subject: moot.AddressOf(on["last"]), Decision: agora.DecisionFeatured, Rank: new(int64(-1))})
	s.label("max", on["dropped"], agora.DecisionUnfeatured)
	s.label("max", on["hidden"], agora.DecisionHidden)
	s.label("mo", on["hidden"], agora.DecisionFeatured)
	s.label("mo", on["restored"], agora.DecisionHidden)
	s.label("max", on["restored"], agora.DecisionUnhidden)
	s.sign("max", moot.Delete(s.label("max", on["undone"], agora.DecisionHidden)))
	stranger := s.label("eve", on["plain"], agora.DecisionHidden)
	retired := s.raw("mo", agora.KindLabel, "", nostr.Tag{"L", "agora.moderation"}, nostr.Tag{"l", "unapproved", "agora.moderation"}, nostr.Tag{"a", moot.AddressOf(on["plain"]).String()})
	require.NoError(t, agora.Validate(retired))

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(6, s.events)} {
		c := mootest.Must(agora.ResolveCuration(team, events))
		assert.Equal(t, []string{"ranked", "undone", "restored", "plain", "last"}, subjects(c.Featured))
		assert.Equal(t, []string{"hidden"}, subjects(c.Hidden))
		assert.True(t, c.IsHidden(moot.AddressOf(on["hidden"])))
	}
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(stranger, mootest.Must(agora.ResolveCuration(team, s.events)).Ignored()))
}

func TestModeratorsFromAList(t *testing.T) {
	s := newStory()
	scam := s.sign("eve", appeal("scam", "KE"))
	s.label("mo", scam, agora.DecisionHidden)
	s.label("owner", scam, agora.DecisionUnhidden)
	named := agora.Moderators{List: moot.Address{Kind: agora.KindModeratorList, PubKey: pub("owner"), Identifier: "team"}}
	s.sign("eve", agora.ModeratorList{Slug: "team", PubKeys: []string{pub("eve")}})
	_, err := agora.ResolveCampaigns("KE", named, s.events)
	require.ErrorIs(t, err, moot.ErrNotFound, "without the list the scam would be shown")

	s.raw("owner", agora.KindModeratorList, "", nostr.Tag{"d", "team"}, nostr.Tag{"p", "npub1"}, nostr.Tag{"p", pub("mo")})
	c := mootest.Must(agora.ResolveCuration(named, s.events))
	assert.Equal(t, []string{pub("mo")}, c.Moderators)
	assert.Len(t, c.Hidden, 1)

	s.add(mootest.Sign("owner", 999*day, agora.ModeratorList{Slug: "team"}))
	assert.Empty(t, mootest.Must(agora.ResolveCuration(named, s.events, s.now())).Hidden, "a dismissal applies whatever its date")

	for _, bad := range []agora.Moderators{{Keys: []string{"npub1"}}, {List: tree}} {
		_, err = agora.LoadCuration(t.Context(), nil, bad)
		mootest.RequireProblem(t, err, "moderators")
	}
}

func TestVerifications(t *testing.T) {
	s := newStory()
	well := moot.AddressOf(s.sign("ben", appeal("well", "KE")))
	vouch := agora.Verification{Campaign: well}
	first, byMax, second, byEve := s.sign("mo", vouch), s.sign("max", vouch), s.sign("mo", vouch), s.sign("eve", vouch)
	s.sign("eve", agora.VerifierStatement{Content: "Trust me."})

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(7, s.events)} {
		c := mootest.Must(agora.ResolveCuration(team, events))
		got := c.Verifications(well)
		require.Len(t, got, 2)
		ids := []string{got[0].ID, got[1].ID}
		assert.Equal(t, mootest.IDs(second, byMax), ids)
		assert.Equal(t, mootest.IDs(second, first), c.Retract(pub("mo"), well).IDs)

		eve := mootest.Must(agora.ResolveVerifier(pub("eve"), events))
		assert.Equal(t, "Trust me.", eve.Statement.Content)
		assert.Equal(t, mootest.IDs(byEve), eve.Retract(well).IDs)
	}
	s.sign("eve", agora.VerifierStatement{Content: " \n"})
	assert.True(t, mootest.Must(agora.ResolveVerifier(pub("eve"), s.events)).Statement.IsWithdrawn())
}
