package agora_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func (s *story) comment(who string, country agora.Country, hashtags ...string) *nostr.Event {
	c := moot.Comment{Root: country.Target(), Content: who}
	for _, hashtag := range hashtags {
		c.Extra = append(c.Extra, nostr.Tag{"t", hashtag})
	}
	return s.sign(who, c)
}

func counts(p agora.Period) []int64 {
	return []int64{*p.Comments, *p.Authors, *p.ZapSats, *p.Zaps, *p.Submissions}
}

// history ends on day 100, and has something in each window.
func history() *story {
	s := newStory()
	planting := task("tree", "KE")
	planting.BountySats = 1000
	action := s.sign("kim", planting)
	old := s.comment("ben", "KE", "water")
	s.zap("cy", old, 100)
	s.clock = 20 * day
	s.comment("dee", "KE", "Trees", "#trees", strings.Repeat("x", 101), "##trees", "# #", "two\nlines", "\x1b[2J", "\u202eseert")
	s.clock = 80 * day
	s.zap("cy", s.submit("dee", action), 30)
	s.clock = 93*day - 2
	s.comment("fay", "KE")
	recent := s.comment("ben", "KE", "trees") // on the very edge of the week
	s.zap("cy", recent, 4)
	s.zap("fay", recent, 5)
	s.zap("fay", old, 2)
	s.zap("cy", s.comment("val", "VE"), 7)
	s.submit("eve", s.sign("eve", task("untrusted", "KE")))
	s.sign("eve", moot.Delete(s.comment("eve", "KE")))
	s.clock = 101 * day
	s.comment("eve", "KE")
	s.zap("cy", recent, 1000)
	s.clock = 100 * day
	return s
}

func TestComputeStats(t *testing.T) {
	s := history()
	snapshot := mootest.Must(agora.ComputeStats("KE", admins, wallet, s.events, s.now()))
	got := snapshot.Stats
	assert.Equal(t, agora.Period{
		Comments: new(int64(4)), Authors: new(int64(3)), ZapSats: new(int64(141)), Zaps: new(int64(5)), Submissions: new(int64(1)),
		TopPosters:  []agora.TopPoster{{pub("ben"), 2}, {min(pub("dee"), pub("fay")), 1}, {max(pub("dee"), pub("fay")), 1}},
		TopHashtags: []agora.TopHashtag{{"trees", 2}, {"water", 1}},
		TopZapped:   []agora.TopZapped{{pub("ben"), 111, 2, 55, 4}, {pub("dee"), 30, 1, 30, 1}},
		TopDonors:   []agora.TopDonor{{pub("cy"), 134, 3}, {pub("fay"), 7, 2}},
		TopActions:  []agora.TopAction{{tree, "tree", 1, 1000, 30}},
	}, got.AllTime)
	assert.Equal(t, []int64{3, 3, 41, 4, 1}, counts(got.Last90Days))
	assert.Equal(t, []int64{2, 2, 41, 4, 1}, counts(got.Last30Days))
	assert.Equal(t, []int64{1, 1, 11, 3, 0}, counts(got.Last7Days))
	assert.Empty(t, got.Last7Days.TopActions)
	for _, ev := range s.events[len(s.events)-2:] {
		assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(ev, snapshot.Ignored()))
	}
	assert.Equal(t, got, mootest.Must(agora.ComputeStats("KE", admins, wallet, mootest.Noisy(4, s.events), s.now())).Stats)
	assert.Equal(t, []int64{5, 4, 148, 6, 1}, counts(mootest.Must(agora.ComputeStats(agora.Global, admins, wallet, s.events, s.now())).Stats.AllTime))

	s.sign("kim", got)
	published := mootest.Must(agora.ResolveStats("KE", admins, s.events)).Stats
	published.Meta = moot.Meta{}
	assert.Equal(t, got, published)
}

func TestLeaderboardsKeepTheTop(t *testing.T) {
	s := newStory()
	var hashtags []string
	for i := range 25 {
		hashtags = append(hashtags, fmt.Sprint(i))
		s.comment("ben", "KE", hashtags...)
	}
	rows := mootest.Must(agora.ComputeStats("KE", admins, wallet, s.events)).Stats.AllTime.TopHashtags
	assert.Len(t, rows, 20)
	for i, row := range rows {
		assert.Equal(t, agora.TopHashtag{Hashtag: fmt.Sprint(i), Comments: int64(25 - i)}, row)
	}
}
