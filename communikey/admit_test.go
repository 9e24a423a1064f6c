package communikey_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAdmit(t *testing.T) {
	s, form := newStory(), at(30168, "clerk", "join")
	s.sign("club", communikey.ProfileList{Slug: "lost"})
	oldBadge := s.sign("bot", communikey.Badge{Slug: "member"})
	s.sign("bot", communikey.Badge{Slug: "member", Form: communikey.Ref{Address: form}})
	note, deleted, formers := s.raw("ana", 1), s.raw("ana", 9, inClub), s.raw("cy", 9, inClub)
	s.share("ana", note, "club")
	s.sign("ana", moot.Delete(deleted))
	invented := mootest.Raw("eve", 0, 9, "", inClub)
	s.add(mootest.Forge(invented))
	state := s.resolve()

	elsewhere, award := nostr.Tag{"h", pub("other")}, hierarchy.Award{Badge: pro, Recipients: []string{pub("eve")}}
	response := s.sign("eve", communikey.Response{Form: form})
	for name, c := range map[string]struct {
		ev   *nostr.Event
		want error
	}{
		"the community's own": {s.raw("club", 4444), nil},
		"nil":                 {nil, moot.ReasonForged},
		"forged":              {mootest.Forge(s.raw("club", 1)), moot.ErrBadSignature},
		"expired":             {s.raw("ana", 1, nostr.Tag{"expiration", "1"}), moot.ReasonExpired},
		"deleted":             {deleted, moot.ReasonDeleted},
		"replaced":            {oldBadge, moot.ReasonSuperseded},

		"a delegate's badge":       {s.sign("bot", communikey.Badge{Slug: "pro"}), nil},
		"a delegate's form":        {s.sign("clerk", application), nil},
		"a delegate's award":       {s.sign("bot", award), nil},
		"a delegate's other award": {s.sign("bot", hierarchy.Award{Badge: at(30009, "bot", "x"), Recipients: award.Recipients}), moot.ReasonUnrelated},
		"a delegate's chat":        {s.raw("bot", 9, inClub), communikey.ReasonNotListed},
		"a self-made award":        {s.sign("eve", award), moot.ReasonUntrusted},
		"a stranger's list":        {s.sign("eve", communikey.ProfileList{Slug: "general"}), communikey.ReasonNoSection},

		"chat":                {s.raw("ana", 9, inClub), nil},
		"a comment":           {s.sign("ben", moot.Comment{Root: moot.TargetOf(s.raw("ana", 11, inClub))}), nil},
		"a stranger's chat":   {s.raw("eve", 9, inClub), communikey.ReasonNotListed},
		"another's chat":      {s.raw("ana", 9, elsewhere), moot.ReasonUnrelated},
		"chat in two":         {s.raw("ana", 9, inClub, elsewhere), communikey.ReasonExclusive},
		"exclusive elsewhere": {s.raw("ana", 20, elsewhere), communikey.ReasonExclusive},
		"in no section":       {s.raw("ana", 4444, inClub), communikey.ReasonNoSection},

		"a targeting":            {s.share("ben", note, "club", "other"), nil},
		"a withdrawal":           {s.share("ana", note, "other"), nil},
		"a targeting elsewhere":  {s.share("ben", note, "other"), moot.ReasonUnrelated},
		"a stranger's targeting": {s.share("eve", note, "club"), communikey.ReasonNotListed},
		"an exclusive targeting": {s.share("ana", s.raw("ana", 20), "club", "other"), communikey.ReasonExclusive},

		"a response":            {response, nil},
		"a response elsewhere":  {s.sign("eve", communikey.Response{Form: at(30168, "eve", "join")}), moot.ReasonUnrelated},
		"a zap for a member":    {s.raw("wallet", 9735, nostr.Tag{"p", pub("ben")}), nil},
		"a zap in the feed":     {s.raw("wallet", 9735, nostr.Tag{"e", note.ID}), nil},
		"a zap for an outsider": {s.raw("wallet", 9735, nostr.Tag{"p", pub("eve")}), moot.ReasonUnrelated},

		"a member's deletion":        {s.sign("ben", moot.Delete(s.raw("ben", 1))), nil},
		"a delegate's deletion":      {s.sign("bot", moot.Delete(s.sign("bot", award))), nil},
		"an applicant's deletion":    {s.sign("eve", moot.Delete(response)), nil},
		"a former member's deletion": {s.sign("cy", moot.Delete(formers)), nil},
		"a stranger's deletion":      {s.sign("eve", moot.Deletion{IDs: []string{note.ID, invented.ID}}), communikey.ReasonNotListed},
	} {
		err := state.Admit(c.ev)
		require.ErrorIs(t, err, c.want, name)
		if err != nil {
			require.ErrorAs(t, err, new(moot.Reason), name)
		}
	}
}

func TestAdmitFollowsTheOptions(t *testing.T) {
	s := newStory()
	outside := mootest.Raw("eve", 0, 1, "")
	s.share("ana", outside, "club")
	assert.ErrorIs(t, s.resolve().Admit(outside), communikey.ReasonNotListed)
	assert.NoError(t, s.resolve(communikey.SignerOnly()).Admit(outside))

	trusting := s.resolve(moot.AssumeVerified())
	assert.ErrorIs(t, trusting.Admit(mootest.Forge(s.raw("ana", 9, inClub))), moot.ReasonForged)
	assert.ErrorIs(t, trusting.Admit(nil), moot.ReasonForged)
	assert.ErrorIs(t, trusting.Admit(s.raw("ana", 21)), communikey.ReasonListMissing)
}

func TestAZeroStateIsEmptyAndClosed(t *testing.T) {
	var state communikey.State
	assert.ErrorIs(t, state.CanPublish(pub("ana"), 9), communikey.ReasonNoSection)
	assert.ErrorIs(t, state.Admit(mootest.Raw("ana", 0, 9, "")), communikey.ReasonNoSection)
	_, hasList := state.List(general)
	_, hasBadge := state.Badge(member)
	for i, got := range []any{
		state.Community(), state.Profile(), state.Missing(), state.Ignored(), state.Feed(), state.Lapsed(), state.Drift(), state.FeedFilters(""), hasList, hasBadge,
	} {
		assert.Empty(t, got, i)
	}
	for _, change := range []func(moot.Address, ...string) (communikey.Change, error){state.Grant, state.Revoke} {
		_, err := change(general, pub("ana"))
		mootest.RequireProblem(t, err, "access")
	}
}
