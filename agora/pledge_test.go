package agora_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var choir = moot.Address{Kind: hierarchy.KindCommunity, PubKey: pub("founder"), Identifier: "choir"}

func pledge(slug string, country agora.Country) agora.Action {
	return agora.Action{Slug: slug, Title: slug, Country: country}
}

func groupPledge(slug string) agora.Action {
	return agora.Action{Slug: slug, Title: slug, Group: choir}
}

func (s *story) found(moderators ...string) {
	tags := nostr.Tags{{"d", "choir"}, {"name", "Choir"}, {"t", "agora"}}
	for _, name := range moderators {
		tags = append(tags, nostr.Tag{"p", pub(name), "", "moderator"})
	}
	s.raw("founder", hierarchy.KindCommunity, "", tags...)
}

func TestPledgeModel(t *testing.T) {
	mootest.CheckModel(t, agora.Action{Slug: "hall", Title: "Find a hall", BountySats: 900, Group: choir, Marked: true}, agora.ParseAction)

	a := mootest.Must(agora.ParseAction(mootest.Sign("ben", 0, groupPledge("hall"))))
	assert.Subset(t, a.Event.Tags, nostr.Tags{{"A", choir.String()}, {"K", "34550"}, {"P", choir.PubKey}})
	assert.Empty(t, a.Extra)
	a.Group = moot.Address{}
	assert.NotRegexp(t, "34550|deadline|"+choir.PubKey, mootest.Sign("ben", day, a).String())
	a.Group = tree
	mootest.RequireProblem(t, a.Validate(), "A")
}

func TestAnActionAsEarlierAppsWroteIt(t *testing.T) {
	ev := mootest.Raw("kim", 0, agora.KindAction, "", nostr.Tag{"d", "x"}, nostr.Tag{"title", "X"}, nostr.Tag{"challenge-type", "art"},
		nostr.Tag{"bounty", "5"}, nostr.Tag{"t", "agora-action"}, nostr.Tag{"alt", "x"}, nostr.Tag{"image", "/covers/1.png"})
	require.NoError(t, agora.Validate(ev))
	a := mootest.Must(agora.ParseAction(ev))
	assert.Empty(t, a.Image)
	mootest.CheckRebuilds(t, ev, a)
	a.Image = "/covers/2.png"
	mootest.RequireProblem(t, a.Validate(), "image")
}

func TestANewActionSaysWhenItEnds(t *testing.T) {
	a := task("tree", "KE")
	assert.Equal(t, after(2*day), mootest.Must(agora.ParseAction(mootest.Sign("kim", 0, a))).Deadline)
	a.Start = after(day)
	assert.Equal(t, after(3*day), mootest.Must(agora.ParseAction(mootest.Sign("kim", 0, a))).Deadline)
}

func TestTheMarkerIsNoTopic(t *testing.T) {
	a := pledge("hall", "")
	a.Topics = []string{"music", "agora"}
	a = mootest.Must(agora.ParseAction(mootest.Sign("ben", 0, a)))
	assert.True(t, a.Marked)
	assert.Equal(t, []string{"music"}, a.Topics)

	ev := mootest.Raw("ben", 0, agora.KindAction, "", append(nostr.Tags{{"t", "Agora"}}, a.Event.Tags...)...)
	a = mootest.Must(agora.ParseAction(ev))
	assert.Equal(t, []string{"music"}, a.Topics)
	mootest.CheckRebuilds(t, ev, a)
	a.Marked = false
	assert.NotRegexp(t, `"[aA]gora"`, mootest.Sign("ben", 0, a).String())

	entry := agora.Submission{Action: tree, Marked: true}
	mootest.CheckModel(t, entry, agora.ParseSubmission)
	entry = mootest.Must(agora.ParseSubmission(mootest.Sign("cy", 0, entry)))
	entry.Marked = false
	assert.Nil(t, mootest.Sign("cy", 0, entry).Tags.Find("t"))
}

func TestPledges(t *testing.T) {
	s := newStory()
	first := s.sign("ben", pledge("first", "KE"))
	s.sign("cy", task("typed", "KE"))
	s.sign("cy", pledge("anywhere", ""))
	s.sign("cy", pledge("moved", "KE"))
	s.sign("cy", pledge("moved", "VE"))
	spam := s.sign("eve", pledge("spam", "KE"))
	s.raw("eve", agora.KindAction, "", append(nostr.Tags{{"d", "odd"}, {"challenge-type", "video"}}, spam.Tags...)...)
	s.label("mo", spam, agora.DecisionHidden)
	s.label("mo", first, agora.DecisionFeatured)
	s.submit("dee", spam)
	s.clock = 99 * day
	s.zap("cy", s.submit("fay", spam), 21)

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(8, s.events)} {
		l := mootest.Must(agora.ResolvePledges("KE", team, events, s.now()))
		assert.Equal(t, [][]string{{"first"}, {"typed"}, {"first"}}, [][]string{slugs(l.Running), slugs(l.Ended), slugs(l.Featured)})
		assert.Len(t, mootest.Must(agora.ResolvePledges(agora.Global, team, events)).All(), 4)
		assert.Equal(t, []string{"fay 21", "dee 0"}, standings(mootest.Must(agora.ResolvePledgeSubmissions(moot.AddressOf(spam), wallet, events)).OnTime))
	}
	_, err := agora.ResolvePledgeSubmissions(tree, wallet, s.events)
	assert.ErrorIs(t, err, moot.ErrNotFound)
}

func TestAGroupListsItsLeadersPledges(t *testing.T) {
	s := newStory()
	s.sign("founder", groupPledge("hall"))
	s.sign("mo", groupPledge("piano"))
	s.sign("mo", pledge("elsewhere", "KE"))
	spam := s.sign("eve", groupPledge("spam"))
	_, err := agora.ResolveGroupPledges(choir, s.events)
	require.ErrorIs(t, err, moot.ErrNotFound)

	s.found("mo")
	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(9, s.events)} {
		assert.Equal(t, []string{"piano", "hall"}, slugs(mootest.Must(agora.ResolveGroupPledges(choir, events)).All()))
	}
	s.found()
	l := mootest.Must(agora.ResolveGroupPledges(choir, s.events))
	assert.Equal(t, []string{"hall"}, slugs(l.All()))
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(spam, l.Ignored()))
}
