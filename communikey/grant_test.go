package communikey_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAListThatOutgrowsAnEventIsSplitOrWarnsOfIt(t *testing.T) {
	keys := make([]string, 1000)
	for i := range keys {
		keys[i] = pub(fmt.Sprint("member ", i))
	}
	s := newStory()
	c := mootest.Must(s.resolve().Grant(general, keys...))
	assert.Empty(t, c.Warnings)
	for _, ev := range s.do(t, "club", c) {
		assert.LessOrEqual(t, len(ev.String()), 64<<10)
	}
	state := s.resolve()
	for _, key := range keys {
		require.NoError(t, state.CanPublish(key, 9))
	}
	assert.Len(t, mootest.Must(state.Preview(mootest.Must(state.Revoke(general, keys...)))).Left, len(keys))

	others := mootest.Must(newForum().resolve().Grant(at(30000, "mod", "all"), keys...))
	require.Len(t, others.Warnings, 1)
	assert.Contains(t, others.Warnings[0], "64 KiB")
}

func TestExplainAndLogFollowAList(t *testing.T) {
	s := newForum()
	post := s.raw("ana", 11, inClub)
	assert.Equal(t, community.ReasonListed, s.resolve().Explain(post.ID).Reason)
	edit := s.do(t, "mod", mootest.Must(s.resolve().Revoke(at(30000, "mod", "all"), pub("ana"))))[0]

	assert.Equal(t, community.Explanation{Subject: post.ID, Reason: community.ReasonRevoked, By: pub("mod"), Events: []string{edit.ID}}, s.resolve().Explain(post.ID))
	latest := s.resolve().Log()[0]
	latest.Role = ""
	assert.Equal(t, community.Entry{ID: edit.ID, Action: community.ActionRevocation, By: pub("mod"), At: edit.CreatedAt, Subject: pub("ana"), Counts: true}, latest)
}
