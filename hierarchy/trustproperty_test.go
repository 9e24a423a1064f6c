package hierarchy_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const far = 300_000_000 // seconds: about ten years

var soon = moot.At(mootest.Epoch + 1000)

// life draws a community of any sort, with dates in no order. Whatever is not
// content is dated later by delay.
func life(t *rapid.T) func(delay int) []*nostr.Event {
	s := newStoryOf(rapid.SampledFrom([]hierarchy.Sort{hierarchy.SortRanked, hierarchy.SortOpen, hierarchy.SortPlain}).Draw(t, "sort"))
	if s.Sort() == hierarchy.SortRanked {
		s.award("founder", 1, "a", "b")
	}
	person, leader := rapid.SampledFrom([]string{"a", "b", "c", "mod"}), rapid.SampledFrom([]string{"founder", "mod", "a"})
	date := rapid.OneOf(rapid.IntRange(0, 60), rapid.IntRange(0, 60), rapid.IntRange(0, 60), rapid.IntRange(far, far+60))
	var deeds []func(delay int) []*nostr.Event
	for i := range rapid.IntRange(5, 30).Draw(t, "posts") {
		who, kind, tags := person.Draw(t, "author"), moot.KindComment, nostr.Tags{{"A", guard.String()}}
		if rapid.IntRange(0, 3).Draw(t, "article") == 3 {
			kind, tags = nostr.KindArticle, append(tags, nostr.Tag{"d", "x"})
		}
		post := s.add(mootest.Raw(who, date.Draw(t, "date"), kind, fmt.Sprint(i), tags...))
		if rapid.IntRange(0, 4).Draw(t, "lost") == 4 {
			s.drop(post)
		}
		for range rapid.IntRange(0, 2).Draw(t, "deeds") {
			by, at, undone := leader.Draw(t, "by"), rapid.IntRange(0, 60).Draw(t, "at"), rapid.IntRange(0, 4).Draw(t, "undone") == 4
			m := rapid.SampledFrom([]moot.Model{
				s.Approve(post), s.Approve(post), s.Approve(post), moot.Deletion{IDs: []string{post.ID}},
				hierarchy.ContentBan{Community: guard, EventID: post.ID, Offender: post.PubKey},
				hierarchy.Report{Community: guard, EventID: post.ID, Offender: post.PubKey},
				hierarchy.MemberBan{Community: guard, Offender: pub("b")},
			}).Draw(t, "deed")
			if _, deletes := m.(moot.Deletion); deletes {
				by = who
			}
			deeds = append(deeds, func(delay int) []*nostr.Event {
				ev := mootest.Sign(by, at+delay, m)
				if undone {
					return []*nostr.Event{ev, mootest.Sign(by, delay, moot.Delete(ev))}
				}
				return []*nostr.Event{ev}
			})
		}
	}
	return func(delay int) []*nostr.Event {
		events := slices.Clone(s.events)
		for _, deed := range deeds {
			events = append(events, deed(delay)...)
		}
		return events
	}
}

func TestOnlyContentWaitsForItsDate(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		events := life(t)
		want := mootest.Must(hierarchy.Resolve(guard, events(0), soon, moot.AssumeVerified()))
		for _, item := range slices.Concat(want.Feed(), want.Pending()) {
			require.Less(t, item.Event.CreatedAt, mootest.Epoch+far)
		}
		delayed := events(far)
		got := mootest.Must(hierarchy.Resolve(guard, delayed, soon, moot.AssumeVerified()))
		require.Equal(t, idsOf(want.Feed()), idsOf(got.Feed()))
		require.Equal(t, idsOf(want.Pending()), idsOf(got.Pending()))
		require.Equal(t, want.Members(), got.Members())
		_, isMember := got.Member(pub("b"))
		require.Equal(t, isMember, mootest.Must(hierarchy.ResolveMemberships(pub("b"), delayed, soon, moot.AssumeVerified())).List != nil)
	})
}

func TestAWindowShowsNothingThatAFullLoadHides(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		events := life(t)(0)
		whole := mootest.Must(hierarchy.Resolve(guard, events, soon, moot.AssumeVerified()))
		window := rapid.SampledFrom([]moot.Option{
			moot.Since(mootest.Epoch + nostr.Timestamp(rapid.IntRange(0, 60).Draw(t, "since"))),
			moot.Newest(rapid.IntRange(1, 4).Draw(t, "newest")),
		}).Draw(t, "window")
		want := mootest.Must(hierarchy.Resolve(guard, events, soon, moot.AssumeVerified(), window))
		got := mootest.Must(hierarchy.Load(t.Context(), moot.NewMemorySource(events...), guard, soon, moot.AssumeVerified(), window))
		require.Equal(t, answerOf(want), answerOf(got))
		require.Equal(t, idsOf(want.Pending()), idsOf(got.Pending()))
		require.Equal(t, idsOf(whole.Feed())[:len(got.Feed())], idsOf(got.Feed()))
		require.Equal(t, idsOf(whole.Pending())[:len(got.Pending())], idsOf(got.Pending()))
	})
}

func TestDeletingAPostUncoversNothing(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		events := life(t)(0)
		before := mootest.Must(hierarchy.Resolve(guard, events, soon, moot.AssumeVerified()))
		items := slices.Concat(before.Feed(), before.Pending())
		if len(items) == 0 {
			return
		}
		post := rapid.SampledFrom(items).Draw(t, "post").Event
		events = append(events, mootest.Sign(mootest.NameOf(post.PubKey), 0, moot.Delete(post)))
		after := mootest.Must(hierarchy.Resolve(guard, events, soon, moot.AssumeVerified()))
		require.Subset(t, idsOf(before.Feed()), idsOf(after.Feed()))
		require.Subset(t, idsOf(before.Pending()), idsOf(after.Pending()))
		require.NotContains(t, idsOf(slices.Concat(after.Feed(), after.Pending())), post.ID)
	})
}

func TestDeletingShownBadgesUncoversNothing(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		var events []*nostr.Event
		for i := range rapid.IntRange(1, 4).Draw(t, "lists") {
			kind, tags := hierarchy.KindProfileBadges, nostr.Tags{{"a", badge(fmt.Sprint(i)).String()}, {"e", mootest.ID("award")}}
			if rapid.Bool().Draw(t, "old") {
				kind, tags = hierarchy.KindOldProfileBadges, append(tags, nostr.Tag{"d", "profile_badges"})
			}
			events = append(events, mootest.Raw("ana", rapid.IntRange(0, 3).Draw(t, "date"), kind, "", tags...))
		}
		shown := func(events []*nostr.Event) hierarchy.ProfileBadges {
			list := mootest.Must(hierarchy.LoadShownBadges(t.Context(), moot.NewMemorySource(events...), pub("ana"))).List
			require.Equal(t, list, mootest.Must(hierarchy.ResolveShownBadges(pub("ana"), mootest.Noisy(1, events))).List)
			return list
		}
		list := shown(events)
		for _, ev := range events {
			require.LessOrEqual(t, ev.CreatedAt, list.CreatedAt)
		}
		one, all := mootest.Sign("ana", 9, moot.Delete(list.Event)), mootest.Sign("ana", 9, moot.DeleteAll(list))
		require.Zero(t, shown(append(events, one)))
		// A relay that honours a deletion drops the list.
		events = slices.DeleteFunc(events, func(ev *nostr.Event) bool { return ev.Kind == list.Event.Kind })
		require.Zero(t, shown(append(events, all)))
		if list.Event.Kind == hierarchy.KindProfileBadges {
			require.Zero(t, shown(append(events, one)))
		}
	})
}

// editOf returns a check that an edit leaves every tag as it was, other than the one that it adds.
func editOf[T moot.Model](parse func(*nostr.Event) (T, error), edit func(*T), added ...nostr.Tag) func(*rapid.T, *nostr.Event) {
	return func(t *rapid.T, ev *nostr.Event) {
		m := mootest.Must(parse(ev))
		edit(&m)
		edited, err := moot.Edit(t.Context(), mootest.Key("ana"), m)
		require.NoError(t, err)
		require.ElementsMatch(t, slices.Concat(ev.Tags, added), edited.Tags)
		require.Equal(t, ev.Kind, edited.Kind)
		require.Equal(t, moot.AddressOf(ev), moot.AddressOf(edited))
		if before, err := hierarchy.ParseCommunity(ev); err == nil {
			after := mootest.Must(hierarchy.ParseCommunity(edited))
			before.Meta, before.Description = after.Meta, after.Description
			require.Equal(t, before, after)
		}
	}
}

func TestAnEditChangesOnlyWhatWasEdited(t *testing.T) {
	id, ben, root := mootest.ID("post"), pub("ben"), guard.String()
	described, labels := nostr.Tag{"description", "New"}, nostr.Tags{{"p", ben}, {"A", root}, {"L", "moderation"}, {"l", "ban", "moderation"}}
	describe := editOf(hierarchy.ParseCommunity, func(c *hierarchy.Community) { c.Description = "New" }, described)
	common := nostr.Tags{{"t", "agora"}, {"t", "Agora"}, {"t", "beans"}, {"t"}, {"alt", "Mine"}, {"client", "x"}, {"expiration", "9999999999"}}
	forms := []struct {
		kind       int
		fixed, odd nostr.Tags
		check      func(*rapid.T, *nostr.Event)
	}{
		{34550, nil, nostr.Tags{
			{"d", "x"}, {"d", ""}, {"name", "X"}, {"name"}, {"image", "None"}, {"p", ben}, {"p", ben, "moderator"}, {"p", "npub", "", "moderator"},
			{"relay", "nowhere"}, {"a", "junk"}, {"a", badge("b").String()}, {"i", "iso3166:ke"}, {"i", "iso3166:US-CA"}, {"k", "iso3166"}, {"rules", "None"},
		}, describe},
		{34550, nostr.Tags{{"d", "x"}, {"name", "X"}, tier("a", "1"), {"t", "agora"}}, nostr.Tags{tier("b", "2"), tier("c", "top")}, describe},
		{
			30009, nostr.Tags{{"d", ""}}, nostr.Tags{{"name", "X"}, {"image", image, "big"}, {"thumb", "None"}},
			editOf(hierarchy.ParseBadge, func(b *hierarchy.Badge) { b.Description = "New" }, described),
		},
		{
			8, nostr.Tags{{"a", badge("a").String(), relay}, {"p", ben}}, nostr.Tags{{"p", "npub"}, {"a", root}},
			editOf(hierarchy.ParseAward, func(a *hierarchy.Award) { a.Recipients = append(a.Recipients, id) }, nostr.Tag{"p", id}),
		},
		{
			10008, nil, nostr.Tags{{"a", badge("a").String()}, {"e", id}, {"e", "junk"}, {"a", "junk"}},
			editOf(hierarchy.ParseProfileBadges, func(p *hierarchy.ProfileBadges) {
				p.Badges = append(p.Badges, hierarchy.AcceptedBadge{Badge: badge("z"), AwardID: ben})
			}, nostr.Tag{"a", badge("z").String()}, nostr.Tag{"e", ben}),
		},
		{
			10004, nil, nostr.Tags{{"a", "34550:" + ben + ":", relay}, {"a", "junk"}, {"a", badge("a").String()}},
			editOf(hierarchy.ParseBookmarks, func(b *hierarchy.Bookmarks) { b.Communities = append(b.Communities, guard) }, nostr.Tag{"a", root}),
		},
		{
			4550, nostr.Tags{{"a", root, relay}, {"e", id}}, nostr.Tags{{"a", "30023:" + ben + ":x"}, {"a", "junk"}, {"k", "0"}, {"k", "1"}, {"p", "npub"}, {"e", ben}},
			editOf(hierarchy.ParseApproval, func(a *hierarchy.Approval) { a.Content = "" }),
		},
		{
			1111, nostr.Tags{{"A", root}, {"K", "34550"}, {"P", guard.PubKey}, {"a", root}, {"k", "34550"}, {"p", guard.PubKey}}, nostr.Tags{{"p", ben}},
			editOf(hierarchy.ParsePost, func(p *hierarchy.Post) { p.Content = "New" }),
		},
		{1984, nostr.Tags{{"p", ben, "impersonation"}}, nostr.Tags{{"e", id}, {"e", id, "spam"}, {"A", "junk"}}, editOf(hierarchy.ParseReport, func(r *hierarchy.Report) { r.Reason = "New" })},
		{1984, labels, nostr.Tags{{"p", id}}, editOf(hierarchy.ParseMemberBan, func(b *hierarchy.MemberBan) { b.Reason = "New" })},
		{1984, append(labels, nostr.Tag{"e", id, "spam"}), nostr.Tags{{"e", ben}}, editOf(hierarchy.ParseContentBan, func(b *hierarchy.ContentBan) { b.Reason = "New" })},
	}
	mootest.Property(t, func(t *rapid.T) {
		for _, form := range forms {
			odd := rapid.SliceOfDistinct(rapid.SampledFrom(slices.Concat(form.odd, common)), func(tag nostr.Tag) string { return fmt.Sprintf("%q", tag) })
			form.check(t, mootest.Raw("ana", 0, form.kind, "Old", slices.Concat(form.fixed, odd.Draw(t, "tags"))...))
		}
	})
}

// The reference drops the awards of those whom the spec bans, strongest rank
// first, since dropping an award can change only weaker ranks.
func TestBansVoidAwardsAgreesWithTheSpecLessThoseAwards(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		events := history(t)
		left := slices.Clone(events)
		unbanned := func() []*nostr.Event {
			return slices.DeleteFunc(slices.Clone(left), func(ev *nostr.Event) bool { return ev.Kind == hierarchy.KindModeration })
		}
		for rank := 1; rank <= 3; rank++ {
			ranks, banned := bySpec(unbanned()).Members, bySpec(left).Banned
			left = slices.DeleteFunc(left, func(ev *nostr.Event) bool {
				return ev.Kind == hierarchy.KindAward && ranks[ev.PubKey] == rank && slices.Contains(banned, ev.PubKey)
			})
		}
		want := bySpec(left)
		require.Equal(t, want, answerOf(mootest.Must(hierarchy.Resolve(guard, events, hierarchy.BansVoidAwards()))))
		for _, name := range []string{"a", "b", "c"} {
			list := mootest.Must(hierarchy.ResolveMemberships(pub(name), events, hierarchy.BansVoidAwards(), moot.AssumeVerified())).List
			if rank, isMember := want.Members[pub(name)]; isMember {
				require.Len(t, list, 1)
				require.Equal(t, rank, list[0].Rank)
			} else {
				require.Empty(t, list)
			}
		}
	})
}
