package hierarchy_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestMembersAreInOrderThoughTheirKeysStartAlike(t *testing.T) {
	s := newStory()
	for i := range 20 {
		s.Moderators = append(s.Moderators, person(-1-i))
	}
	s.events = append(s.events, mootest.Unsigned(pub("founder"), 100, s.Community))
	for i := range 3000 {
		shared := i % 12
		key := strings.Repeat("09af"[i%5%4:][:1], shared) + person(i)[shared:]
		s.events = append(s.events, mootest.Unsigned(pub("founder"), i, s.Award(1+i%7%3, key)))
	}
	members := mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified())).Members()
	require.Len(t, members, 3022)
	assert.Equal(t, pub("founder"), members[0].PubKey)
	assert.True(t, slices.IsSortedFunc(members[1:], func(a, b hierarchy.Member) int {
		return cmp.Or(cmp.Compare(a.Rank, b.Rank), cmp.Compare(a.PubKey, b.PubKey))
	}))
}
