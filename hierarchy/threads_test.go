package hierarchy_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/thread"
)

func (s *story) say(who, text string, parent *nostr.Event) *nostr.Event {
	if parent == nil {
		return s.sign(who, hierarchy.Post{Community: guard, Content: text})
	}
	return s.sign(who, mootest.Must(hierarchy.ParsePost(parent)).Reply(text))
}

func (s *story) react(who, content string, posts ...*nostr.Event) *nostr.Event {
	var tags nostr.Tags
	for _, post := range posts {
		tags = append(tags, nostr.Tag{"e", post.ID})
	}
	s.events = append(s.events, mootest.Raw(who, len(s.events), 7, content, tags...))
	return s.events[len(s.events)-1]
}

// outline gives a line for each post, with "?" for one that is not shown.
func outline(threads ...thread.Thread) (lines []string) {
	for _, t := range threads {
		for _, p := range append([]thread.Post{t.Post}, t.Replies...) {
			line := strings.Repeat(">", p.Depth) + "?"
			if p.Event != nil {
				line = strings.Repeat(">", p.Depth) + p.Event.Content
			}
			for _, r := range p.Reactions {
				line += fmt.Sprint(" ", r.Content, len(r.Keys))
			}
			lines = append(lines, line+strings.Repeat("!", len(p.Reports)))
		}
	}
	return lines
}

func conversation() (s *story, start int) {
	s = newStory()
	s.award("founder", 1, "ana", "ben", "troll")
	s.ban("mod", "troll")
	start = len(s.events)
	first := s.say("ana", "first", nil)
	s.say("ana", "to a banned post", s.say("troll", "banned", nil))
	s.say("ben", "to a banned reply", s.say("troll", "banned", first))
	s.say("ben", "to a missing post", mootest.Sign("ana", 0, hierarchy.Post{Community: guard, Content: "missing"}))
	s.say("troll", "unanswered", nil)
	last := s.say("ben", "last", nil)
	s.say("ana", "second", first)

	s.react("ana", "-", last)
	s.react("ana", "", first, last)
	s.react("ben", "+", last)
	s.react("mod", "🌱", last)
	s.react("troll", "+", last)
	s.react("stranger", "+", last)
	s.sign("founder", moot.Delete(s.react("founder", "+", last)))
	s.report("ben", first, "ana")
	s.report("ben", first, "ana")
	s.report("mod", first, "ben")
	s.report("troll", last, "ben")
	return s, start
}

func TestThreads(t *testing.T) {
	s, _ := conversation()
	want := []string{"last +2 🌱1", "?", ">to a missing post", "?", ">to a banned post", "first!", ">?", ">>to a banned reply", ">second"}
	for _, state := range []*hierarchy.State{
		s.resolve(t), mootest.Must(hierarchy.Resolve(guard, mootest.Noisy(1, s.events))),
		mootest.Must(hierarchy.Load(t.Context(), mootest.Capped(10, s.events...), guard, moot.Threads())),
	} {
		page := mootest.Must(state.Threads("", 4))
		assert.Equal(t, want, outline(page.Threads...))
		assert.Empty(t, page.Next)
		whole, _ := state.Thread(page.Threads[3].Replies[1].ID)
		assert.Equal(t, page.Threads[3], whole)
		assert.Equal(t, []thread.Post{page.Threads[3].Post}, state.Reports())
	}
	assert.Empty(t, mootest.ReasonFor(s.react("ana", "+", s.events[len(s.events)-14]), s.resolve(t).Ignored()), "a like that counts is not ignored")
}

func TestACursorSurvivesNewPosts(t *testing.T) {
	s, _ := conversation()
	state := s.resolve(t)
	want := mootest.Must(state.Threads("", 99)).Threads
	var got []thread.Thread
	for cursor := thread.Cursor(""); len(got) == 0 || cursor != ""; {
		page := mootest.Must(state.Threads(cursor, 1))
		got, cursor = append(got, page.Threads...), page.Next
		state = mootest.Must(state.With(s.say("ana", "new", nil)))
	}
	assert.Equal(t, want, got)
	for _, cursor := range []thread.Cursor{"x", "1-", "1-zz"} {
		_, err := state.Threads(cursor, 1)
		assert.ErrorIs(t, err, moot.ErrInvalid)
	}
	_, err := state.Threads("", 0)
	assert.ErrorIs(t, err, moot.ErrInvalid)
}

func TestThreadsAfterWith(t *testing.T) {
	s, start := conversation()
	mootest.CheckWith(t, s.events[:start], s.events[start:],
		func(events []*nostr.Event) (*hierarchy.State, error) { return hierarchy.Resolve(guard, events) },
		func(state *hierarchy.State) string {
			return string(mootest.Must(json.Marshal(mootest.Must(state.Threads("", 99))))) + fmt.Sprint(len(state.Reports()), state.Ignored())
		})
}

func TestAPageCostsItsOwnSize(t *testing.T) {
	allocations := func(posts int) float64 {
		s := newStory()
		for i := range posts {
			s.events = append(s.events, mootest.Unsigned(pub("mod"), i, hierarchy.Post{Community: guard, Content: "x"}))
		}
		state := mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified()))
		post := mootest.Sign("mod", posts, hierarchy.Post{Community: guard, Content: "new"})
		return testing.AllocsPerRun(3, func() { mootest.Must(mootest.Must(state.With(post)).Threads("", 10)) })
	}
	assert.InDelta(t, allocations(100), allocations(5000), 5)
}

func TestJSON(t *testing.T) {
	s := newStory()
	s.award("mod", 1, "ana")
	var got struct {
		Sort    string
		Members []map[string]json.RawMessage
		Banned  []string
	}
	require.NoError(t, json.Unmarshal(mootest.Must(json.Marshal(s.resolve(t))), &got))
	assert.Equal(t, "ranked", got.Sort)
	assert.Equal(t, []string{}, got.Banned)
	assert.JSONEq(t, fmt.Sprintf(`{"pubkey":%q,"rank":1,"rank_name":%q,"sponsor":%q}`, pub("ana"), s.resolve(t).RankName(pub("ana")), pub("mod")),
		string(mootest.Must(json.Marshal(got.Members[2]))))
}
