package interop

import (
	"context"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestACommunikeysThreads(t *testing.T) {
	for _, c := range []struct {
		name string
		open bool
		opts []moot.Option
		want []int // replies, likes, reports, reported posts
	}{
		{"members", false, []moot.Option{now, moot.Threads()}, []int{2, 2, 3, 2}},
		{"open", true, []moot.Option{now, moot.Threads()}, []int{3, 3, 4, 2}},
		{"only what names the community", false, []moot.Option{now}, []int{0, 0, 2, 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			owner := "forum: " + c.name // all stories share the outside relay
			s, club := &story{}, pub(owner)
			list := s.sign("moderator", communikey.ProfileList{Slug: "forum", Members: []string{pub("ana"), pub("ben"), pub("cy"), pub("spammer")}})
			section := communikey.Section{Name: "Forum", Kinds: communikey.Kinds(11, 1111)}
			if !c.open {
				section.Lists = []communikey.Ref{{Address: moot.AddressOf(list)}}
			}
			s.sign(owner, communikey.Community{Relays: []communikey.Relay{{URL: "wss://relay.example.com"}}, Sections: []communikey.Section{section}})
			post := s.sign("ana", communikey.ForumPost{Community: club, Title: "Rules"})
			respond := func(who string, kind int, to *nostr.Event, tags ...nostr.Tag) *nostr.Event {
				return s.add(mootest.Raw(who, s.clock(), kind, "", append(tags, nostr.Tag{"e", to.ID}, nostr.Tag{"p", to.PubKey})...))
			}
			var comments []*nostr.Event
			for _, who := range []string{"ana", "ben", "spammer", "stranger"} {
				comments = append(comments, s.sign(who, moot.Comment{Root: moot.TargetOf(post), Content: who}))
				respond(who, 7, comments[0])
			}
			respond("ben", 1984, post, nostr.Tag{"h", club})
			respond("stranger", 1984, post, nostr.Tag{"h", club})
			s.sign("cy", communikey.Hide(club, "Forum", post))
			respond("ana", 1984, comments[1])
			s.remove("cy", respond("cy", 1984, comments[0]))
			s.remove("cy", respond("cy", 7, post))
			s.sign(owner, communikey.MemberBan{Community: club, Offender: pub("spammer")})

			got := everywhere(t, s, func(ctx context.Context, src moot.Source) []int {
				state := mootest.Must(communikey.Load(ctx, src, club, c.opts...))
				counts := []int{0, 0, 0, len(state.Reports())}
				thread, _ := state.Thread(post.ID)
				counts[0] = len(thread.Replies)
				for _, p := range append(thread.Replies, thread.Post) {
					for _, r := range p.Reactions {
						counts[1] += len(r.Keys)
					}
					counts[2] += len(p.Reports)
				}
				return counts
			})
			assert.Equal(t, c.want, got)
		})
	}
}

func TestACommunikeysUnaskedRelays(t *testing.T) {
	s := &story{}
	r := relaytest.Start(relaytest.Config{})
	defer r.Close()
	r.Add(s.sign("club", communikey.Community{
		Relays:   []communikey.Relay{{URL: r.URL}, {URL: "wss://two.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Relays: []string{"wss://chat.example.com"}}},
	}))
	state := mootest.Must(communikey.Load(t.Context(), connect(t, r.URL), pub("club"), now))
	assert.Equal(t, []string{"wss://two.example.com", "wss://chat.example.com"}, state.UnaskedRelays())
}
