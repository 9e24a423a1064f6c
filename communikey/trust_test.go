package communikey_test

import (
	"context"
	"encoding/json"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const decade = 10 * 365 * 24 * 3600

func TestRoles(t *testing.T) {
	s := &story{}
	s.sign("club", communikey.Community{Relays: []communikey.Relay{{URL: relay}}, Sections: []communikey.Section{
		{Name: "Articles", Kinds: communikey.Kinds(30023, 1111), Roles: []communikey.Role{{Labels: []string{"admin", "team"}}}},
		{Name: "Notes", Kinds: communikey.Kinds(1, 20), Roles: []communikey.Role{{[]string{"team"}, new(20)}}},
		{Name: "Both", Kinds: communikey.Kinds(9), Lists: refs(general), Roles: []communikey.Role{{Labels: []string{"team"}}}},
		{Name: "Broken", Kinds: communikey.Kinds(21), Extra: nostr.Tags{{"role"}}},
	}})
	s.sign("club", communikey.ProfileList{Slug: "general", Members: []string{pub("ben")}})
	article := s.raw("ana", 30023, inClub)
	s.raw("eve", 30023, inClub)
	team, admins := communikey.RoleHolders(pub("club"), "team", pub("ana")), communikey.RoleHolders(pub("club"), "admin")
	for i, c := range []struct {
		who  string
		kind int
		opts []moot.Option
		want error
	}{
		{"ana", 30023, nil, communikey.ReasonListMissing},
		{"ana", 30023, []moot.Option{communikey.RoleHolders(pub("other"), "team", pub("ana"))}, communikey.ReasonListMissing},
		{"ana", 30023, []moot.Option{team}, nil},
		{"eve", 30023, []moot.Option{team}, communikey.ReasonListMissing},
		{"eve", 30023, []moot.Option{team, admins}, communikey.ReasonNotListed},
		{"eve", 1, nil, nil}, {"eve", 20, nil, communikey.ReasonListMissing}, {"ana", 20, []moot.Option{team}, nil},
		{"ben", 9, nil, nil}, {"ana", 9, []moot.Option{team}, nil}, {"eve", 21, nil, communikey.ReasonNotListed},
	} {
		state := s.resolve(c.opts...)
		assert.Equal(t, c.want, state.CanPublish(pub(c.who), c.kind), i)
		require.ErrorIs(t, state.Admit(mootest.Raw(c.who, 50, c.kind, "", inClub)), c.want, i)
	}
	for _, state := range s.states(t, team) {
		assert.Equal(t, []*nostr.Event{article}, eventsOf(state.Feed()))
	}
	s.sign("ana", moot.Comment{Root: moot.TargetOf(article)})
	s.sign("eve", moot.Comment{Root: moot.TargetOf(article)})
	assert.Len(t, mootest.Must(communikey.ResolveDiscussion(article, nil, s.events, team)).Comments, 1)

	_, err := communikey.Resolve(pub("club"), s.events, communikey.RoleHolders(pub("club"), "team", "npub1"))
	mootest.RequireProblem(t, err, "role holders")
}

func TestAFormerMemberCanAlwaysDelete(t *testing.T) {
	s := newStory()
	s.sign("club", communikey.ProfileList{Slug: "lost"})
	chat := s.raw("cy", 9, inClub)
	comment := s.sign("dee", moot.Comment{Root: moot.TargetOf(chat)})
	dropped := mootest.Raw("ana", 0, 9, "", inClub)
	s.sign("ana", moot.Delete(dropped))
	for range 20 {
		s.raw("ben", 9, inClub)
	}
	deletions := []*nostr.Event{
		mootest.Sign("cy", 99, moot.Delete(chat)), mootest.Sign("cy", 99, moot.Deletion{IDs: []string{chat.ID}}), mootest.Sign("dee", 99, moot.Delete(comment)),
	}
	for _, state := range s.states(t) {
		require.ErrorIs(t, state.Admit(dropped), moot.ReasonDeleted)
		require.ErrorIs(t, state.Admit(mootest.Sign("eve", 99, moot.Delete(mootest.Raw("eve", 0, 9, "", inClub)))), communikey.ReasonNotListed)
	}
	states := slices.Concat(s.states(t), s.states(t, moot.Newest(1)), s.states(t, moot.Since(mootest.Epoch+20)))
	for i := range 3000 {
		s.add(mootest.Unsigned(mootest.ID(strconv.Itoa(i)), 100+i, communikey.Message{Community: pub("club")}))
	}
	flooded := mootest.Must(communikey.Load(t.Context(), mootest.Capped(500, s.events...), pub("club"), moot.AssumeVerified()))
	for i, state := range append(states, flooded) {
		for _, ev := range deletions {
			require.NoError(t, state.Admit(ev), i)
		}
	}
}

// drawStory returns a moderated club with a random past, and an article in it.
func drawStory(t *rapid.T) (*story, *nostr.Event) {
	s, people := newModerated(), rapid.SampledFrom([]string{"ana", "ben", "cy", "mod", "club", "eve"})
	article := s.raw("ana", 30023, nostr.Tag{"d", "main"}, inClub)
	past := []*nostr.Event{article}
	for range rapid.IntRange(0, 30).Draw(t, "steps") {
		who, old := people.Draw(t, "who"), rapid.SampledFrom(past).Draw(t, "old")
		var ev *nostr.Event
		switch rapid.IntRange(0, 8).Draw(t, "step") {
		case 0:
			ev = s.raw(who, 30023, nostr.Tag{"d", "x"}, inClub)
		case 1:
			ev = s.raw(who, 30023, nostr.Tag{"d", "x"})
		case 2:
			ev = s.share(who, article, rapid.SampledFrom([]string{"club", "other"}).Draw(t, "to"))
		case 3:
			ev = s.add(mootest.Sign(mootest.NameOf(old.PubKey), len(s.events), moot.Delete(old)))
		case 4:
			ev = s.hide(who, old)
		case 5:
			ev = s.ban(who, people.Draw(t, "whom"))
		case 6:
			ev = s.sign(who, moot.Comment{Root: moot.TargetOf(article)})
		default:
			ev = s.raw(who, 9, inClub)
		}
		past = append(past, ev)
	}
	return s, article
}

func TestFarDatedContentChangesNothing(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		s, article := drawStory(rt)
		c := s.resolve().Community()
		c.Retention = []communikey.Retention{{9, 2, communikey.RetainEvents}}
		s.sign("club", c)
		now := moot.At(mootest.Epoch + 100)
		answer := func() []any {
			state, d := s.resolve(now), mootest.Must(communikey.ResolveDiscussion(article, nil, s.events, now))
			return []any{state.Feed(), state.Lapsed(), d.Comments, d.Reactions, d.Zaps}
		}
		want, after := answer(), rapid.IntRange(24*3600, decade).Draw(rt, "after")
		for _, ev := range []*nostr.Event{
			mootest.Raw("chief", after, 9, "", inClub), mootest.Raw("club", after, 9, "", inClub),
			mootest.Raw("chief", after, 7, "+", nostr.Tag{"e", article.ID}), mootest.Raw("wallet", after, 9735, "", nostr.Tag{"e", article.ID}, nostr.Tag{"p", pub("club")}),
			mootest.Sign("chief", after, moot.Comment{Root: moot.TargetOf(article)}),
			mootest.Sign("chief", after, communikey.Targeting{
				Publication: moot.TargetOf(s.raw("chief", 30023)), Destinations: []communikey.Destination{{Community: pub("club")}},
			}),
		} {
			require.ErrorIs(rt, s.resolve(now).Admit(ev), moot.ReasonFuture, ev.Kind)
			s.add(ev)
		}
		require.Equal(rt, want, answer())
	})
}

func TestAWindowIsTheTopOfTheFullFeed(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		s, _ := drawStory(rt)
		full := eventsOf(s.resolve().Feed())
		load := func(window moot.Option) []string {
			return mootest.IDs(eventsOf(mootest.Must(communikey.Load(t.Context(), mootest.Capped(4, s.events...), pub("club"), window)).Feed())...)
		}
		n, since := rapid.IntRange(1, 6).Draw(rt, "newest"), mootest.Epoch+nostr.Timestamp(rapid.IntRange(0, 35).Draw(rt, "since"))
		require.Equal(rt, mootest.IDs(full[:min(n, len(full))]...), load(moot.Newest(n)))
		require.Equal(rt, mootest.IDs(slices.DeleteFunc(full, func(ev *nostr.Event) bool { return ev.CreatedAt < since })...), load(moot.Since(since)))
	})
}

func TestDeletingShownBadgesUncoversNoOlderForm(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		s := newStory()
		s.sign("bot", communikey.Badge{Slug: "member", Community: pub("club")})
		award := s.sign("bot", hierarchy.Award{Badge: member, Recipients: []string{pub("ana")}})
		var shown *nostr.Event
		for _, kind := range rapid.SliceOfN(rapid.SampledFrom([]int{10008, 30008}), 1, 4).Draw(rt, "forms") {
			shown = s.raw("ana", kind, nostr.Tag{"d", "profile_badges"}, nostr.Tag{"a", member.String()}, nostr.Tag{"e", award.ID})
		}
		load := func() []communikey.Membership {
			return mootest.Must(communikey.LoadMemberships(t.Context(), moot.NewMemorySource(s.events...), nil, pub("ana"))).List
		}
		require.Len(rt, load(), 1)
		if shown.Kind == 10008 && rapid.Bool().Draw(rt, "dropped by the relay") {
			s.events = slices.DeleteFunc(s.events, func(ev *nostr.Event) bool { return ev.Kind == shown.Kind })
		}
		s.sign("ana", moot.Delete(shown))
		require.Empty(rt, load())
	})
}

// checkEdit requires that an edit of any choice of the tags changes nothing else.
func checkEdit[T moot.Model](t *testing.T, kind int, parse func(*nostr.Event) (T, error), edit func(*T), always, choices nostr.Tags) {
	t.Helper()
	mootest.Property(t, func(rt *rapid.T) {
		some := rapid.Permutation(choices).Draw(rt, "tags")[:rapid.IntRange(0, len(choices)).Draw(rt, "count")]
		m := mootest.Must(parse(mootest.Raw("ana", 0, kind, "", slices.Concat(always, some)...)))
		edit(&m)
		values := func(m T) map[string]any {
			var fields map[string]any
			require.NoError(rt, json.Unmarshal(mootest.Must(json.Marshal(m)), &fields))
			for _, name := range []string{"ID", "CreatedAt", "Event", "Extra"} {
				delete(fields, name)
			}
			return fields
		}
		require.Equal(rt, values(m), values(mootest.Must(parse(mootest.Sign("ana", 1, m)))))
	})
}

func TestAnEditChangesOnlyWhatWasEdited(t *testing.T) {
	id, slug, here := mootest.ID("x"), nostr.Tag{"d", "x"}, nostr.Tag{"a", at(10222, "club", "").String()}
	checkEdit(t, 10222, communikey.ParseCommunity, func(c *communikey.Community) { c.Description = "New" }, nostr.Tags{{"r", relay}}, nostr.Tags{
		{"content", "A"}, {"content", "B"}, {"k", "9", "room-message"}, {"role", "team"}, {"role"}, {"a", general.String()}, {"a", member.String()},
		{"exclusive", "true"}, {"retention", "9", "1", "count"}, {"description", "Old"},
	})
	checkEdit(t, 30222, communikey.ParseTargeting, func(g *communikey.Targeting) { g.Publication.Kind = 20 }, nostr.Tags{slug, {"e", id}},
		nostr.Tags{{"k", "1"}, {"p", pub("b")}, inClub, {"h", id}, {"a", "32222:" + pub("b") + ":" + id}})
	checkEdit(t, 9, communikey.ParseMessage, func(m *communikey.Message) { m.Content = "New" }, nostr.Tags{inClub},
		nostr.Tags{{"E", id}, {"e", mootest.ID("y")}, {"K", "11"}, {"q", id}, {"q", general.String()}})
	checkEdit(t, 11, communikey.ParseForumPost, func(p *communikey.ForumPost) { p.Content = "New" }, nostr.Tags{inClub}, nostr.Tags{{"room"}, {"title", "T"}})
	for _, title := range []string{"New", ""} {
		checkEdit(t, 30000, communikey.ParseProfileList, func(l *communikey.ProfileList) { l.Title = title }, nostr.Tags{slug},
			nostr.Tags{{"name", "N"}, {"title", "T"}, {"status", "declined"}, {"p", id}})
	}
	checkEdit(t, 30009, communikey.ParseBadge, func(b *communikey.Badge) { b.Name = "New" }, nostr.Tags{slug}, nostr.Tags{inClub, here, {"p", id}})
	for _, edit := range []func(*communikey.Form){
		func(f *communikey.Form) { f.Name = "New" },
		func(f *communikey.Form) { f.Section = "Chat" },
		func(f *communikey.Form) { f.Community = id },
		func(f *communikey.Form) { f.Community = "" },
	} {
		checkEdit(t, 30168, communikey.ParseForm, edit, nostr.Tags{slug}, nostr.Tags{
			inClub, here, {"content", "A"}, {"settings", "{}"}, {"field", "a", "text", "A"}, {"field", "b", "text", "B", "", `{"required":false}`},
		})
	}
	checkEdit(t, 1984, communikey.ParseMemberBan, func(b *communikey.MemberBan) { b.Reason = "New" }, nostr.Tags{here, {"p", id, "spam"}},
		nostr.Tags{inClub, {"h", id}, {"p", pub("b")}})
	checkEdit(t, 1984, communikey.ParseContentBan, func(b *communikey.ContentBan) { b.Reason = "New" }, nostr.Tags{here, {"e", id, relay, "spam"}},
		nostr.Tags{inClub, {"p", id}, {"content", "A"}, {"target-kind", "0"}})
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// strangersTargetings differ in every way by which a filter can be cut.
func strangersTargetings(n int) (events []*nostr.Event) {
	for i := range n {
		key := mootest.ID(strconv.Itoa(i))
		g := communikey.Targeting{Slug: key, Publication: moot.Target{Kind: 1000 + i}, Destinations: []communikey.Destination{{Community: pub("club")}}}
		if i%2 == 0 {
			g.Publication = moot.Target{Address: moot.Address{Kind: 33000 + i, PubKey: key, Identifier: key}}
		}
		events = append(events, mootest.Unsigned(key, i, g))
	}
	return events
}

func TestStrangersTargetingsCostLinearly(t *testing.T) {
	small, large := strangersTargetings(250), strangersTargetings(2000)
	assert.Less(t, allocated(func() { communikey.PublicationFilters(large) }), 16*allocated(func() { communikey.PublicationFilters(small) }))

	queries := func(events []*nostr.Event, sections ...nostr.Tag) (n int) {
		src := moot.NewMemorySource(append(events, mootest.Raw("club", 0, 10222, "", sections...))...)
		mootest.Must(communikey.Load(t.Context(), mootest.SourceFunc(func(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
			n++
			return src.QuerySync(ctx, f)
		}), pub("club"), moot.AssumeVerified()))
		return n
	}
	assert.Less(t, queries(large), 10*queries(small))
	assert.Less(t, queries(large, nostr.Tag{"content", "Chat"}, nostr.Tag{"k", "9"}), 100, "kinds that no section takes are not asked for")
}
