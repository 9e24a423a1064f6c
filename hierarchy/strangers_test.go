package hierarchy_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// AssumeVerified reads every event, so it is the reference.
func TestSkippingStrangersChangesNothing(t *testing.T) {
	s := newStory()
	s.Tiers[2].Badge = moot.AddressOf(s.sign("designer", hierarchy.Badge{Slug: "leaf", Name: "Leaf"}))
	s.sign("founder", s.Community)
	s.award("mod", 2, "ana")
	s.award("ana", 1, "unworthy")
	s.award("stranger", 3, "friend")
	s.post("unworthy")
	s.post("friend")
	s.ban("stranger", "ana")
	s.raw("stranger", 1)
	regretted := s.post("stranger")
	s.sign("stranger", moot.Delete(regretted))
	s.raw("stranger", 5, nostr.Tag{"e", s.post("ana").ID})
	s.events = append(s.events, nil, regretted)

	state, reference := s.resolve(t), mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified()))
	assert.Equal(t, answerOf(reference), answerOf(state))
	assert.Equal(t, reference.Ignored(), state.Ignored())
	badge, _ := state.Badge(3)
	assert.Equal(t, "Leaf", badge.Name, "a badge may be by someone who is no member")
	_, err := state.Judge(regretted)
	assert.ErrorIs(t, err, moot.ReasonDeleted)
}
