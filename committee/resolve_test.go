package committee_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func page(d *committee.Directory) (lines []string) {
	for _, l := range d.Committees {
		lines = append(lines, "# "+l.Committee.DisplayTitle())
		for _, m := range l.Members {
			lines = append(lines, m.Name)
		}
		for _, o := range l.Openings {
			lines = append(lines, "? "+o.Title)
		}
	}
	return lines
}

func TestDisplayOrder(t *testing.T) {
	events := []*nostr.Event{mootest.Sign("ana", 0, committee.Committee{Slug: "events"})}
	for name, role := range map[string]string{
		"Abe": "Treasurer", "Al": "Secretary", "Fay": "member", "Émile": "", "eve": "Member", "Dee": "member", "Yan": "Vice Chair", "Zoe": "CHAIR", "Xia": "chair",
	} {
		events = append(events, mootest.Raw("ana", 0, committee.KindMember, "",
			nostr.Tag{"a", address("events").String()}, nostr.Tag{"d", name}, nostr.Tag{"role", role}, nostr.Tag{"name", name}))
	}
	assert.Equal(t, []string{"# events", "Xia", "Zoe", "Yan", "Dee", "Émile", "eve", "Fay", "Abe", "Al"},
		page(mootest.Must(committee.Resolve([]string{mootest.Pub("ana")}, events))))
}

func TestTrustEditsAndDeletions(t *testing.T) {
	member := func(who string, after int, on, slug, name string) *nostr.Event {
		return mootest.Sign(who, after, committee.Member{Committee: address(on), Slug: slug, Name: name})
	}
	left, closed := member("ana", 1, "events", "left", "Left"), mootest.Sign("ana", 0, committee.Committee{Slug: "closed"})
	intruder, orphan := member("eve", 9, "events", "edited", "Intruder"), member("ana", 2, "closed", "orphan", "Orphan")
	edited := member("ana", 3, "events", "edited", "Before")
	events := []*nostr.Event{
		mootest.Sign("ana", 0, committee.Committee{Slug: "events"}), mootest.Sign("ana", 0, committee.Committee{Slug: "z", Title: "Budget"}),
		mootest.Sign("eve", 0, committee.Committee{Slug: "events"}),
		mootest.Sign("ana", 4, committee.Opening{Committee: address("events"), Title: "Host"}),
		left, mootest.Sign("ana", 5, moot.Deletion{IDs: []string{left.ID}}),
		closed, orphan, mootest.Sign("ana", 5, moot.Deletion{Addresses: []moot.Address{address("closed")}}),
		member("ana", 6, "events", "moved", "Moved"), member("ana", 7, "z", "moved", "Moved"),
		edited, member("ben", 8, "events", "edited", "After"), intruder,
	}
	one, both := []string{mootest.Pub("ana")}, []string{mootest.Pub("ana"), mootest.Pub("ben")}
	assert.Equal(t, []string{"# Budget", "Moved", "# events", "Before", "? Host"}, page(mootest.Must(committee.Resolve(one, events))))

	want := []string{"# Budget", "Moved", "# events", "After", "? Host"}
	d := mootest.Must(committee.Resolve(both, events))
	assert.Equal(t, want, page(d))
	for ev, reason := range map[*nostr.Event]moot.Reason{
		intruder: moot.ReasonUntrusted, orphan: committee.ReasonNoCommittee, edited: moot.ReasonSuperseded, left: moot.ReasonDeleted,
	} {
		assert.Equal(t, reason, mootest.ReasonFor(ev, d.Ignored()))
	}
	assert.Equal(t, want, page(mootest.Must(committee.Resolve(both, mootest.Noisy(1, events)))))
	assert.Equal(t, want, page(mootest.Must(committee.Load(t.Context(), mootest.Capped(4, events...), both))))

	assert.Empty(t, mootest.Must(committee.Resolve(nil, events)).Committees)
	_, err := committee.Resolve([]string{"npub1"}, events)
	mootest.RequireProblem(t, err, "trusted")

	assert.True(t, committee.Filters(one).Match(closed))
	assert.True(t, committee.MemberFilters(one, address("events")).Match(left))
	assert.False(t, committee.MemberFilters(one, address("events")).Match(intruder))
	assert.True(t, committee.OpeningFilters(one, address("events")).Match(events[3]))
	assert.Empty(t, committee.Filters(nil))
	assert.Empty(t, committee.OpeningFilters(one))
}

func TestOnlyItsAuthorDeletesARecord(t *testing.T) {
	both := []string{mootest.Pub("ana"), mootest.Pub("ben")}
	host := committee.Opening{Committee: address("events"), Slug: "host", Title: "Host"}
	events := []*nostr.Event{
		mootest.Sign("ana", 0, committee.Committee{Slug: "events"}),
		mootest.Sign("ana", 1, committee.Member{Committee: address("events"), Name: "Fay"}), mootest.Sign("ana", 1, host),
	}
	// then adds an event, and returns the page.
	then := func(ev *nostr.Event) []string {
		events = append(events, ev)
		return page(mootest.Must(committee.Load(t.Context(), mootest.Capped(3, events...), both)))
	}
	for _, who := range []string{"eve", "ben"} {
		assert.Equal(t, []string{"# events", "Fay", "? Host"},
			then(mootest.Raw(who, 2, moot.KindDeletion, "", nostr.Tag{"e", events[1].ID}, nostr.Tag{"a", moot.AddressOf(events[2]).String()})))
	}
	assert.Equal(t, []string{"# events"},
		then(mootest.Sign("ana", 3, moot.Deletion{Addresses: []moot.Address{moot.AddressOf(events[1]), moot.AddressOf(events[2])}})))
	assert.Equal(t, []string{"# events", "? Host"}, then(mootest.Sign("ana", 4, host)), "a later version is alive")

	host.Title = "Greeter"
	edit := mootest.Sign("ben", 5, host)
	assert.Equal(t, []string{"# events", "? Greeter"}, then(edit))
	assert.Equal(t, []string{"# events"}, then(mootest.Sign("ben", 6, moot.Delete(edit))), "deleting an edit of another's record does not uncover it")
}

func TestANamesakeDoesNotReplaceARenamedMember(t *testing.T) {
	kim := committee.Member{Committee: address("events"), Name: "Kim"}
	first := mootest.Sign("ana", 1, kim)
	renamed := mootest.Must(committee.ParseMember(first))
	renamed.Name = "Kim Lee"
	events := []*nostr.Event{mootest.Sign("ana", 0, committee.Committee{Slug: "events"}), first, mootest.Sign("ana", 2, renamed), mootest.Sign("ana", 3, kim)}
	assert.Equal(t, []string{"# events", "Kim", "Kim Lee"}, page(mootest.Must(committee.Resolve([]string{mootest.Pub("ana")}, events))))
}

func TestVersionsSayWhoMustDelete(t *testing.T) {
	both, fay := []string{mootest.Pub("ana"), mootest.Pub("ben")}, committee.Member{Committee: address("events"), Slug: "x", Name: "Fay"}
	anas, bens := mootest.Sign("ana", 2, fay), mootest.Sign("ben", 3, fay)
	events := []*nostr.Event{
		mootest.Sign("ana", 0, committee.Committee{Slug: "events"}), mootest.Sign("ana", 1, fay), anas, bens, mootest.Sign("eve", 4, fay),
		mootest.Sign("ana", 4, committee.Opening{Committee: address("events"), Slug: "x", Title: "Host"}),
	}
	d := mootest.Must(committee.Resolve(both, mootest.Noisy(1, events)))
	assert.Equal(t, []*nostr.Event{bens, anas}, d.Versions(d.Committees[0].Members[0].Address()))
	assert.Equal(t, []*nostr.Event{bens, anas}, d.Versions(moot.AddressOf(anas)))
	assert.Empty(t, d.Versions(address("events")))

	events = append(events, mootest.Sign("ana", 5, moot.Delete(anas)), mootest.Sign("ben", 5, moot.Delete(bens)))
	assert.Equal(t, []string{"# events", "? Host"}, page(mootest.Must(committee.Resolve(both, events))))
}

func TestFind(t *testing.T) {
	bens := mootest.Sign("ben", 0, committee.Committee{Slug: "events", Title: "B"})
	events := []*nostr.Event{bens, mootest.Sign("ana", 0, committee.Committee{Slug: "events", Title: "A"})}
	d := mootest.Must(committee.Resolve([]string{mootest.Pub("ana"), mootest.Pub("ben")}, events))
	for name, title := range map[string]string{"events": "A", moot.AddressOf(bens).String(): "B", "budget": "", address("budget").String(): "", "": ""} {
		l, found := d.Find(name)
		assert.Equal(t, title, l.Committee.Title, name)
		assert.Equal(t, title != "", found, name)
	}
}

func TestLoadReportsWhatItCouldNotFetch(t *testing.T) {
	down, source := errors.New("down"), moot.NewMemorySource(mootest.Sign("ana", 0, committee.Committee{Slug: "events"}))
	d, err := committee.Load(t.Context(), mootest.Failing(source, moot.KindDeletion, down), []string{mootest.Pub("ana")})
	require.ErrorIs(t, err, moot.ErrIncomplete)
	require.ErrorIs(t, err, down)
	assert.Equal(t, []string{"# events"}, page(d))

	_, err = committee.Load(t.Context(), source, []string{"npub1"})
	mootest.RequireProblem(t, err, "trusted")
}

func BenchmarkScaleResolve(b *testing.B) {
	author := mootest.Pub("ana")
	mootest.Scale(b, func(n int) func() {
		events := []*nostr.Event{mootest.Unsigned(author, 0, committee.Committee{Slug: "events"})}
		for i := range n {
			events = append(events, mootest.Unsigned(author, i, committee.Member{Committee: address("events"), Name: mootest.ID(fmt.Sprint(i))[:12]}))
		}
		return func() { mootest.Must(committee.Resolve([]string{author}, events, moot.AssumeVerified())) }
	})
}
