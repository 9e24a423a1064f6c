package hierarchy_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestWithEqualsResolvingAgain(t *testing.T) {
	for _, sort := range []hierarchy.Sort{hierarchy.SortRanked, hierarchy.SortOpen, hierarchy.SortPlain} {
		s := newStory()
		if sort != hierarchy.SortRanked {
			s.Tiers, s.Agora = nil, sort == hierarchy.SortOpen
			s.sign("founder", s.Community)
		}
		start := len(s.events)
		var posts, probes []*nostr.Event
		for _, who := range []string{"mod", "ana", "ana", "ben", "ben", "stranger", "stranger"} {
			posts = append(posts, s.post(who))
			probes = append(probes, mootest.Sign(who, 900, moot.Delete(posts[len(posts)-1])),
				mootest.Sign("mod", 900, hierarchy.ContentBan{Community: guard, EventID: posts[len(posts)-1].ID, Offender: pub("nobody")}))
		}
		s.sign("founder", hierarchy.Award{Badge: newStory().BadgeAddress(1), Recipients: []string{pub("ana"), pub("ben")}})
		s.ban("mod", "ben")
		s.banEvent("mod", posts[1], "ana")
		s.banEvent("mod", posts[0], "ana")
		s.report("mod", posts[2], "ana")
		s.sign("ben", moot.Delete(posts[3]))
		s.sign("mod", s.Approve(posts[5]))
		s.raw("ana", 1)
		s.raw("ana", 7, nostr.Tag{"A", guard.String()}, nostr.Tag{"expiration", "1"})
		s.raw("mod", 30023, nostr.Tag{"A", guard.String()})
		s.raw("mod", 30023, nostr.Tag{"A", guard.String()})
		s.events = append(s.events, mootest.Sign("mod", 1e9, hierarchy.Post{Community: guard, Content: "Later"}))

		type everything struct {
			Answer        answer
			Feed, Pending []hierarchy.Item
			Bans          []*nostr.Event
			Rest          []string
		}
		for _, opts := range [][]moot.Option{nil, {moot.AssumeVerified(), moot.Since(posts[2].CreatedAt)}} {
			mootest.CheckWith(t, s.events[:start], s.events[start:],
				func(events []*nostr.Event) (*hierarchy.State, error) {
					return hierarchy.Resolve(guard, events, opts...)
				},
				func(state *hierarchy.State) everything {
					all := everything{answerOf(state), state.Feed(), state.Pending(), state.Bans(), []string{fmt.Sprint(state.Ignored())}}
					for _, ev := range probes {
						all.Rest = append(all.Rest, fmt.Sprint(state.Admit(ev)))
					}
					return all
				})
		}
	}
}
