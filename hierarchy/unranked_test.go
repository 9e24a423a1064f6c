package hierarchy_test

import (
	"context"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// newStoryOf is [newStory] for any sort of community.
func newStoryOf(sort hierarchy.Sort) *story {
	if sort == hierarchy.SortRanked {
		return newStory()
	}
	c := hierarchy.Community{Slug: "guard", Name: "Guard", Moderators: []string{pub("mod")}, Agora: sort == hierarchy.SortOpen}
	f := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"), c, nil, moot.At(mootest.Epoch)))
	return &story{f.Community, f.Events}
}

func (s *story) approve(who string, post *nostr.Event) *nostr.Event {
	return s.sign(who, s.Approve(post))
}

func (s *story) article(who, slug string) *nostr.Event {
	return s.raw(who, nostr.KindArticle, nostr.Tag{"d", slug}, nostr.Tag{"a", guard.String()})
}

// drop takes an event away, as a relay may.
func (s *story) drop(ev *nostr.Event) {
	s.events = slices.DeleteFunc(s.events, func(other *nostr.Event) bool { return other == ev })
}

func idsOf(items []hierarchy.Item) []string {
	ids := []string{}
	for _, item := range items {
		ids = append(ids, item.Event.ID)
	}
	return ids
}

// expect checks the feed and the queue, each given oldest first, by every way to a state.
func (s *story) expect(t *testing.T, feed, pending []*nostr.Event) {
	t.Helper()
	for way, state := range map[string]*hierarchy.State{
		"resolved": s.resolve(t),
		"trusting": mootest.Must(hierarchy.Resolve(s.Address(), s.events, moot.AssumeVerified())),
		"noisy":    mootest.Must(hierarchy.Resolve(s.Address(), mootest.Noisy(1, s.events))),
		"loaded":   mootest.Must(hierarchy.Load(t.Context(), mootest.Capped(5, s.events...), s.Address())),
	} {
		shown, waiting := idsOf(state.Feed()), idsOf(state.Pending())
		slices.Reverse(shown)
		slices.Reverse(waiting)
		assert.Equal(t, append([]string{}, mootest.IDs(feed...)...), shown, way)
		assert.Equal(t, append([]string{}, mootest.IDs(pending...)...), waiting, way)
	}
}

func TestUnrankedModelRules(t *testing.T) {
	mootest.CheckModel(t, hierarchy.Community{Slug: "p", Name: "P"}, hierarchy.ParseCommunity)
	mootest.CheckModel(t, hierarchy.Community{
		Slug: "g", Name: "G", Image: image, Moderators: []string{pub("ben")}, Agora: true, Topics: []string{"music"}, Country: "KE",
	}, hierarchy.ParseCommunity)
	mootest.CheckModel(t, hierarchy.Post{Community: guard, Content: "Hi", Agora: true}, hierarchy.ParsePost)
	mootest.CheckModel(t, hierarchy.Bookmarks{Communities: []moot.Address{guard}}, hierarchy.ParseBookmarks)
	s := newStoryOf(hierarchy.SortPlain)
	article := s.article("ben", "beans")
	approval := s.Approve(article)
	approval.PostAddress = moot.AddressOf(article)
	mootest.CheckModel(t, approval, hierarchy.ParseApproval)

	mootest.RequireProblem(t, s.Approve(nil).Validate(), "e")
	mootest.RequireProblem(t, hierarchy.Community{Slug: "g", Name: "G", Topics: []string{"agora"}, Country: "Kenya"}.Validate(), "t", "i")
}

func TestSorts(t *testing.T) {
	marker := nostr.Tag{"t", "agora"}
	for want, definitions := range map[hierarchy.Sort][]nostr.Tags{
		hierarchy.SortPlain:  {{}, {{"t", "agoraphobia"}}, {{"a", badge("pin").String()}}},
		hierarchy.SortOpen:   {{marker}, {{"t", "Agora"}}},
		hierarchy.SortRanked: {{marker, tier("a", "1")}, {marker, tier("a", "member")}, {marker, tier("a", "top")}},
	} {
		for _, tags := range definitions {
			assert.Equal(t, want, mootest.Must(hierarchy.ParseCommunity(mootest.Raw("founder", 0, 34550, "", tags...))).Sort(), tags)
		}
	}
	assert.Equal(t, []string{pub("founder"), pub("mod")}, newStoryOf(hierarchy.SortPlain).Moderators)
	assert.Equal(t, []string{pub("mod")}, newStoryOf(hierarchy.SortOpen).Moderators)
}

func TestApprovals(t *testing.T) {
	s := newStoryOf(hierarchy.SortPlain)
	comment, note, own := s.post("ana"), s.raw("ben", 1, nostr.Tag{"a", guard.String()}), s.post("mod")
	waiting, withdrawn, spam := s.post("cy"), s.post("cy"), s.post("cy")
	first, second := s.approve("mod", comment), s.approve("founder", comment)
	s.approve("founder", note)
	s.approve("cy", waiting)
	s.sign("mod", hierarchy.Approval{Communities: []moot.Address{{Kind: 34550, PubKey: pub("mod"), Identifier: "other"}}, PostID: waiting.ID})
	s.sign("mod", moot.Delete(s.approve("mod", withdrawn)))
	s.raw("cy", 5, nostr.Tag{"e", first.ID})
	s.banEvent("mod", spam, "cy")
	s.approve("mod", s.raw("dee", 1)) // never submitted
	s.sign("dee", hierarchy.Bookmarks{Communities: []moot.Address{guard}})
	s.raw("dee", 7, nostr.Tag{"a", guard.String()})
	s.expect(t, []*nostr.Event{comment, note, own}, []*nostr.Event{waiting, withdrawn})

	state := s.resolve(t)
	assert.Equal(t, []*nostr.Event{second, first}, state.Approvals(comment))
	assert.Equal(t, hierarchy.ReasonNotApproved, mootest.ReasonFor(waiting, state.Ignored()))
	assert.Equal(t, state.Ignored(), mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified())).Ignored())
}

func TestEmbeddedPosts(t *testing.T) {
	s := newStoryOf(hierarchy.SortPlain)
	lost, deleted, forged, swapped := s.post("ana"), s.post("ana"), s.post("ana"), s.post("ana")
	s.approve("mod", lost)
	s.approve("mod", deleted)
	s.sign("ana", moot.Delete(deleted))
	s.approve("mod", mootest.Forge(forged))
	s.approve("mod", mootest.Junk(lost))
	wrong := s.Approve(swapped)
	wrong.PostID = mootest.ID("another")
	s.sign("mod", wrong)
	for _, ev := range []*nostr.Event{lost, deleted, forged, swapped} {
		s.drop(ev)
	}
	s.expect(t, []*nostr.Event{lost}, nil)

	assert.Equal(t, lost, mootest.Must(s.Approve(lost).Post()))
	for want, approval := range map[error]hierarchy.Approval{
		moot.ErrBadSignature: s.Approve(mootest.Forge(forged)), moot.ErrInvalid: wrong, moot.ErrNotFound: {},
	} {
		_, err := approval.Post()
		require.ErrorIs(t, err, want)
	}
}

func TestEditsOfApprovedPosts(t *testing.T) {
	s := newStoryOf(hierarchy.SortPlain)
	pinned, free := s.article("ana", "pinned"), s.article("ana", "free")
	s.approve("mod", pinned)
	approval := s.Approve(free)
	approval.PostAddress = moot.AddressOf(free)
	s.sign("mod", approval)
	s.approve("mod", s.article("ana", "moved"))
	s.raw("ana", nostr.KindArticle, nostr.Tag{"d", "moved"})
	edit, freeEdit := s.article("ana", "pinned"), s.article("ana", "free")
	s.expect(t, []*nostr.Event{pinned, freeEdit}, []*nostr.Event{edit})
	assert.Empty(t, mootest.ReasonFor(pinned, s.resolve(t).Ignored()))

	s.sign("ana", moot.Delete(edit))
	s.drop(pinned)
	s.expect(t, []*nostr.Event{freeEdit}, nil)
	s.drop(edit)
	s.expect(t, []*nostr.Event{freeEdit}, nil)
}

func TestOpenGroup(t *testing.T) {
	s := newStoryOf(hierarchy.SortOpen)
	kept, pledge := s.post("ana"), s.raw("mod", 36639, nostr.Tag{"d", "x"}, nostr.Tag{"A", guard.String()})
	s.raw("ana", 36639, nostr.Tag{"d", "x"}, nostr.Tag{"A", guard.String()})
	s.banEvent("mod", s.post("founder"), "founder")
	s.banEvent("founder", s.post("ben"), "ben")
	s.sign("ben", moot.Delete(s.post("ben")))
	s.banEvent("ben", kept, "ana")
	s.banEvent("mod", kept, "ben")
	s.report("ben", kept, "ana")
	s.report("mod", kept, "ana")
	ban := s.ban("founder", "ana")
	s.expect(t, []*nostr.Event{kept, pledge}, nil)

	state := s.resolve(t)
	assert.Len(t, state.Feed()[1].Warnings, 1)
	assert.Empty(t, state.Banned())
	assert.Equal(t, hierarchy.ReasonNoMemberBans, mootest.ReasonFor(ban, state.Ignored()))
	require.NoError(t, state.CanBan(pub("mod"), pub("founder")))
	require.ErrorIs(t, state.CanBan(pub("ana"), pub("ben")), hierarchy.ReasonNotMember)
}

func TestLaterEventsWithoutBadges(t *testing.T) {
	for sort, verdict := range map[hierarchy.Sort]error{hierarchy.SortOpen: nil, hierarchy.SortPlain: hierarchy.ReasonNotApproved} {
		s := newStoryOf(sort)
		earlier := s.post("ben")
		state := mootest.Must(hierarchy.Resolve(guard, s.events, moot.AssumeVerified()))
		post := s.post("ana")
		_, err := state.Judge(post)
		require.ErrorIs(t, err, verdict)
		require.NoError(t, state.Admit(post))
		require.NoError(t, state.Admit(s.sign("ana", moot.Delete(post))))
		require.ErrorIs(t, state.Admit(mootest.Forge(post)), moot.ReasonForged)
		require.ErrorIs(t, state.Admit(s.raw("ana", 1)), moot.ReasonUnrelated)
		require.ErrorIs(t, state.Admit(s.banEvent("ana", earlier, "ben")), hierarchy.ReasonNotMember)
		require.ErrorIs(t, state.Admit(s.ban("mod", "ben")), hierarchy.ReasonNoMemberBans)
		require.Error(t, state.Admit(s.approve("ana", post)))

		changes := []*nostr.Event{post, s.banEvent("mod", post, "ana"), s.sign("ben", moot.Delete(earlier))}
		if sort == hierarchy.SortPlain {
			approval := s.approve("mod", post)
			changes = append(changes, approval, s.sign("mod", moot.Delete(approval)), s.raw("cy", 1, nostr.Tag{"a", guard.String()}))
		}
		for _, ev := range changes {
			assert.True(t, state.LiveFilters().Match(ev), ev)
			require.NoError(t, state.Admit(ev))
		}

		s.ban("founder", "mod")
		for name, n := range map[string]int{"founder": 1, "mod": 1, "ana": 0} {
			assert.Len(t, mootest.Must(hierarchy.LoadMemberships(t.Context(), moot.NewMemorySource(s.events...), pub(name))).List, n, name)
		}
	}
}

func TestACommunityWithoutAnIdentifier(t *testing.T) {
	s := &story{}
	s.Community = mootest.Must(hierarchy.ParseCommunity(s.raw("founder", 34550)))
	post := s.post("ana")
	s.approve("founder", post)
	s.expect(t, []*nostr.Event{post}, nil)
}

func TestOneBadItemLeavesTheRest(t *testing.T) {
	bad, good := nostr.Tag{"a", "34550:npub:x"}, nostr.Tag{"a", guard.String()}
	list := mootest.Raw("ana", 0, 10004, "private", bad, good)
	bookmarks := mootest.Must(hierarchy.ParseBookmarks(list))
	assert.Equal(t, []moot.Address{guard}, bookmarks.Communities)
	mootest.CheckRebuilds(t, list, bookmarks)

	s := newStoryOf(hierarchy.SortPlain)
	post := s.post("ana")
	s.raw("mod", 4550, good)
	s.add(mootest.Raw("mod", 9, 4550, "{", bad, good, nostr.Tag{"e", post.ID}, nostr.Tag{"p", "npub"}, nostr.Tag{"k", "note"}))
	s.expect(t, []*nostr.Event{post}, nil)
}

func (s *story) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func TestStrangersCannotMultiplyWork(t *testing.T) {
	floods := map[string]func(s *story, n int){
		"posts": func(s *story, n int) {
			for i := range n {
				s.add(mootest.Unsigned(person(i), i, hierarchy.Post{Community: guard}))
			}
		},
		"communities on one badge": func(s *story, n int) {
			for i := range n {
				s.add(mootest.Unsigned(person(i), i, hierarchy.Community{Slug: "x", Name: "X", Flat: true, Tiers: []hierarchy.Tier{{1, badge("b")}}, Moderators: []string{pub("ana")}}))
				s.add(mootest.Unsigned(person(i), i, hierarchy.Award{Badge: badge("b"), Recipients: []string{pub("ana")}}))
			}
		},
		"one moderator many times": func(s *story, n int) {
			c := hierarchy.Community{Slug: "x", Name: "X", Tiers: []hierarchy.Tier{{1, badge("b")}}, Moderators: slices.Repeat([]string{person(0)}, n)}
			root := moot.AddressOf(s.add(mootest.Unsigned(person(0), 0, c)))
			s.add(mootest.Unsigned(person(0), 0, c.Award(1, pub("ana"))))
			for i := range n {
				s.add(mootest.Unsigned(person(0), i, hierarchy.MemberBan{Community: root, Offender: person(i)}))
			}
		},
	}
	for name, flood := range floods {
		for _, sort := range []hierarchy.Sort{hierarchy.SortOpen, hierarchy.SortPlain} {
			cost := func(n int) (allocations, queries float64) {
				s := newStoryOf(sort)
				flood(s, n)
				memory, opts := moot.NewMemorySource(s.events...), []moot.Option{moot.AssumeVerified(), hierarchy.BansVoidAwards()}
				src := mootest.SourceFunc(func(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
					queries++
					return memory.QuerySync(ctx, filter)
				})
				mootest.Must(hierarchy.Load(t.Context(), src, guard, opts...))
				mootest.Must(hierarchy.LoadMemberships(t.Context(), src, pub("ana"), opts...))
				return testing.AllocsPerRun(1, func() {
					mootest.Must(hierarchy.Resolve(guard, s.events, opts...))
					mootest.Must(hierarchy.ResolveMemberships(pub("ana"), s.events, opts...))
				}), queries
			}
			small, few := cost(200)
			large, many := cost(800)
			assert.Less(t, large, 5*small, "%s, %s", name, sort)
			assert.Less(t, many, 5*few, "%s, %s", name, sort)
		}
	}
}
