package communikey_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/thread"
)

func TestWithEqualsResolvingAgain(t *testing.T) {
	s := newStory()
	start := len(s.events)
	var posts, probes []*nostr.Event
	for _, who := range []string{"club", "ana", "ana", "ben", "ben", "eve"} {
		post := s.raw(who, 9, inClub)
		posts = append(posts, post)
		probes = append(probes, mootest.Sign(who, 900, moot.Delete(post)), mootest.Raw("wallet", 900, 9735, "", nostr.Tag{"e", post.ID}))
	}
	s.share("ana", s.raw("ben", 1), "club")
	s.raw("ana", 21, inClub)
	s.raw("ana", 9, inClub, nostr.Tag{"h", pub("other")})
	s.sign("ben", moot.Delete(posts[3]))
	s.sign("club", communikey.MemberBan{Community: pub("club"), Offender: pub("ben")})
	s.sign("club", communikey.ContentBan{Community: pub("club"), Section: "General", EventID: posts[1].ID, Offender: pub("ana")})
	for _, post := range posts[:4] {
		comment := s.sign("ana", moot.Comment{Root: moot.TargetOf(post), Content: "Yes"})
		reply := s.sign("ben", mootest.Must(moot.ParseComment(comment)).Reply("No"))
		like := s.raw("ben", 7, nostr.Tag{"e", comment.ID})
		s.raw("ana", 7, nostr.Tag{"e", post.ID}, inClub)
		s.raw("eve", 7, nostr.Tag{"e", post.ID})
		probes = append(probes, reply, like, s.raw("ana", 1984, nostr.Tag{"e", reply.ID, "spam"}, nostr.Tag{"p", pub("ben")}))
	}
	s.events = append(s.events, mootest.Raw("ana", 1e9, 9, "Later", inClub))

	type everything struct {
		Feed    []communikey.Item
		Threads thread.Page
		Reports []thread.Post
		Rest    []string
	}
	mootest.CheckWith(t, s.events[:start], s.events[start:],
		func(events []*nostr.Event) (*communikey.State, error) { return communikey.Resolve(pub("club"), events) },
		func(state *communikey.State) everything {
			all := everything{state.Feed(), mootest.Must(state.Threads("", 100)), state.Reports(), []string{fmt.Sprint(state.Ignored()), fmt.Sprint(state.Lapsed())}}
			for _, ev := range probes {
				all.Rest = append(all.Rest, fmt.Sprint(state.Admit(ev)))
				_, err := state.Judge(ev)
				all.Rest = append(all.Rest, fmt.Sprint(err))
			}
			return all
		})
}
