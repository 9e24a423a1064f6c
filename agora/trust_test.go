package agora_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func slugs(actions []agora.Action) (names []string) {
	for _, a := range actions {
		names = append(names, a.Slug)
	}
	return names
}

func TestTheNewestListOfAnyAdminCounts(t *testing.T) {
	s := newStory()
	first := s.events[0]
	old := s.raw("second admin", agora.KindAppData, "", nostr.Tag{"d", "pathos-organizers"},
		nostr.Tag{"p", pub("ben"), "", "ke"}, nostr.Tag{"p", pub("eve"), "", "ZZ"}, nostr.Tag{"p", pub("eve")})
	usurper := s.sign("kim", agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: "KE"}}})

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(1, s.events)} {
		trust := mootest.Must(agora.ResolveTrust(admins, events))
		assert.ElementsMatch(t, append([]string{pub("ben")}, admins...), trust.Keys("KE"))
		assert.ElementsMatch(t, admins, trust.Keys(agora.Global))
		assert.False(t, trust.Allows(pub("eve"), agora.Global) || trust.Allows(pub("eve"), "") || trust.Allows(pub("kim"), "KE"))
	}
	trust := mootest.Must(agora.ResolveTrust(admins, s.events))
	assert.Equal(t, moot.ReasonSuperseded, mootest.ReasonFor(first, trust.Ignored()))
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(usurper, trust.Ignored()))
	edit := mootest.Sign("admin", 0, trust.List)
	assert.Equal(t, "agora-organizers", edit.Tags.GetD())
	assert.Greater(t, edit.CreatedAt, old.CreatedAt)

	assert.Empty(t, mootest.Must(agora.ResolveTrust(nil, s.events)).Keys("KE"))
	_, err := agora.ResolveActions("ke", []string{"npub1"}, s.events)
	mootest.RequireProblem(t, err, "country", "admins")
}

func TestAnOrganizerSpeaksForOneCountry(t *testing.T) {
	s := newStory()
	s.sign("kim", task("home", "KE"))
	s.sign("admin", task("anywhere", "VE"))
	abroad := s.sign("kim", task("abroad", "VE"))
	s.sign("eve", task("stranger", "KE"))
	both := task("both", "KE")
	both.Extra = nostr.Tags{{"i", "iso3166:VE"}}
	s.sign("kim", both)
	s.sign("kim", task("moved", "KE"))
	s.sign("kim", task("moved", "VE"))
	s.raw("kim", agora.KindAction, "", nostr.Tag{"d", "nowhere"}, nostr.Tag{"title", "X"}, nostr.Tag{"t", "agora-action"})

	s.sign("admin", agora.Stats{Country: "KE"})
	stats := map[agora.Country]*nostr.Event{
		"KE": s.sign("kim", agora.Stats{Country: "KE"}), "VE": s.sign("val", agora.Stats{Country: "VE"}), agora.Global: s.sign("admin", agora.Stats{Country: agora.Global}),
	}
	s.sign("kim", agora.Stats{Country: "VE"})
	s.sign("kim", agora.Stats{Country: "UG"})
	s.sign("kim", agora.Stats{Country: agora.Global})

	s.sign("admin", agora.Pins{Country: "VE"})
	pins := s.raw("val", agora.KindAppData, `{"pinnedEvents":["`+abroad.ID+`"]}`, nostr.Tag{"d", "pathos-pinned-VE"})
	s.sign("kim", agora.Pins{Country: "VE"})

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(2, s.events)} {
		for country, want := range map[agora.Country][]string{"KE": {"both", "home"}, "VE": {"anywhere"}, agora.Global: {"both", "anywhere", "home"}} {
			assert.Equal(t, want, slugs(mootest.Must(agora.ResolveActions(country, admins, events, s.now())).All()))
			assert.Equal(t, stats[country].ID, mootest.Must(agora.ResolveStats(country, admins, events)).Stats.ID)
		}
		_, err := agora.ResolveStats("UG", admins, events)
		require.ErrorIs(t, err, moot.ErrNotFound)
		_, err = agora.ResolveSubmissions(moot.AddressOf(abroad), admins, wallet, events)
		require.ErrorIs(t, err, moot.ErrNotFound)
		assert.Equal(t, pins.ID, mootest.Must(agora.ResolvePins("VE", admins, events)).Pins.ID)
	}
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(abroad, mootest.Must(agora.ResolveActions("VE", admins, s.events)).Ignored()))

	s.sign("second admin", agora.Organizers{})
	assert.Empty(t, mootest.Must(agora.ResolveActions("KE", admins, s.events)).All(), "dismissal is retroactive")
}

func TestAnOrganizersActionAbroadCountsInNoStats(t *testing.T) {
	s := newStory()
	s.zap("cy", s.submit("ben", s.sign("kim", task("abroad", "VE"))), 21)
	for _, country := range []agora.Country{"KE", "VE", agora.Global} {
		assert.Equal(t, []int64{0, 0, 0, 0, 0}, counts(mootest.Must(agora.ComputeStats(country, admins, wallet, s.events)).Stats.AllTime), country)
	}
}

func TestUnreadablePinsBringNoOlderOnesBack(t *testing.T) {
	s := newStory()
	s.sign("admin", agora.Pins{Country: "KE", EventIDs: []string{mootest.ID("old")}})
	broken := s.raw("kim", agora.KindAppData, "{", nostr.Tag{"d", "agora-pinned-KE"})
	board := mootest.Must(agora.ResolvePins("KE", admins, s.events))
	assert.Equal(t, agora.Pins{Country: "KE"}, board.Pins)
	assert.Equal(t, moot.ReasonUnreadable, mootest.ReasonFor(broken, board.Ignored()))
	assert.JSONEq(t, `{"pinnedEvents":[]}`, mootest.Sign("kim", 0, board.Pins).Content)

	_, err := agora.ResolvePins(agora.Global, admins, s.events)
	mootest.RequireProblem(t, err, "country")
}

func TestARecordDatedAheadWaits(t *testing.T) {
	s := newStory()
	pins, stats := s.sign("admin", agora.Pins{Country: "KE"}), s.sign("admin", agora.Stats{Country: "KE"})
	earlyPins, earlyStats := s.add(mootest.Sign("kim", hour, agora.Pins{Country: "KE"})), s.add(mootest.Sign("kim", hour, agora.Stats{Country: "KE"}))
	earlyList := s.add(mootest.Sign("second admin", hour, agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: "KE"}}}))

	for clock, want := range map[int][]string{hour - 301: {pins.ID, stats.ID}, hour - 300: {earlyPins.ID, earlyStats.ID}} {
		now := moot.At(after(clock))
		assert.Equal(t, earlyList.ID, mootest.Must(agora.ResolveTrust(admins, s.events, now)).List.ID, "authority does not wait")
		board := mootest.Must(agora.ResolvePins("KE", admins, s.events, now))
		snapshot := mootest.Must(agora.ResolveStats("KE", admins, s.events, now))
		assert.Equal(t, want, []string{board.Pins.ID, snapshot.Stats.ID})
		for ev, ignored := range map[*nostr.Event][]moot.Rejection{earlyPins: board.Ignored(), earlyStats: snapshot.Ignored()} {
			assert.Equal(t, clock < hour-300, mootest.ReasonFor(ev, ignored) == moot.ReasonFuture)
		}
	}
}

func TestDeletingAListUncoversNoOlderOne(t *testing.T) {
	old := mootest.Raw("admin", 0, agora.KindAppData, "", nostr.Tag{"d", "pathos-organizers"}, nostr.Tag{"p", pub("kim"), "", "KE"})
	empty := mootest.Sign("admin", 1, agora.Organizers{})
	allowed := func(events ...*nostr.Event) bool {
		return mootest.Must(agora.ResolveTrust(admins, events, moot.At(after(hour)))).Allows(pub("kim"), "KE")
	}
	assert.False(t, allowed(old, empty))
	assert.False(t, allowed(old, empty, mootest.Sign("admin", 2, moot.Delete(empty))))

	moved := mootest.Sign("admin", 1, mootest.Must(agora.ParseOrganizers(old)))
	assert.True(t, allowed(moved, mootest.Sign("admin", 2, moot.Delete(old))), "tidying up the older name removes nothing else")
	stale, far := mootest.Sign("second admin", 0, agora.Organizers{}), mootest.Sign("second admin", 999*day, agora.Organizers{})
	assert.True(t, allowed(moved, mootest.Sign("second admin", 2, moot.Delete(stale))), "nor does deleting a list that was replaced")
	assert.True(t, allowed(moved, far, mootest.Sign("second admin", 2, moot.Deletion{IDs: []string{far.ID}})), "a wrong date can be undone")
}

func TestDisplayOrder(t *testing.T) {
	s := newStory()
	post := func(slug string, bounty int64, start, deadline int) {
		a := task(slug, "KE")
		a.BountySats, a.Start, a.Deadline = bounty, after(start), after(deadline)
		s.sign("kim", a)
	}
	post("rich", 9, 0, day)
	post("older", 5, 0, day)
	post("newer", 5, 0, day)
	post("soon", 1, hour, day)
	post("later", 9, 2*hour, day)
	post("just over", 1, -day, -1)
	post("long over", 9, -day, -hour)
	s.sign("kim", moot.Delete(s.sign("kim", task("deleted", "KE"))))

	l := mootest.Must(agora.ResolveActions("KE", admins, s.events, s.now()))
	assert.Equal(t, [][]string{{"rich", "newer", "older"}, {"soon", "later"}, {"just over", "long over"}}, [][]string{slugs(l.Running), slugs(l.Upcoming), slugs(l.Ended)})
}
