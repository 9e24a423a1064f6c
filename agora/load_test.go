package agora_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// checkLoader compares a loader with its resolver, by the part of the result that answer picks.
func checkLoader[R, A any](t *testing.T, s *story, answer func(*R) A, resolved *R, load func(moot.Source) (*R, error)) {
	t.Helper()
	require.NotEmpty(t, answer(resolved))
	loaded, err := load(mootest.Capped(5, s.events...))
	require.NoError(t, err)
	assert.Equal(t, answer(resolved), answer(loaded))

	down := errors.New("relay down")
	loaded, err = load(mootest.Failing(moot.NewMemorySource(s.events...), moot.KindDeletion, down))
	require.ErrorIs(t, err, moot.ErrIncomplete)
	require.ErrorIs(t, err, down)
	assert.NotEmpty(t, answer(loaded), "what it has comes beside the error")
}

func TestLoaders(t *testing.T) {
	s, ctx := history(), t.Context()
	s.clock = 99 * day
	for i := range 7 {
		s.sign("kim", task(fmt.Sprint(i), "KE"))
		s.zap("cy", s.submit(fmt.Sprint(i), s.events[1]), int64(i+1))
	}
	s.sign("wallet", moot.Delete(s.events[len(s.events)-1]))
	s.sign("kim", moot.Delete(s.sign("kim", task("deleted", "KE"))))
	s.sign("val", agora.Action{Title: "Local", Type: agora.ActionArt, Country: "VE", Subdivision: "VE-A"})
	s.sign("kim", agora.Pins{Country: "KE", EventIDs: []string{mootest.ID("pinned")}})
	s.sign("kim", agora.Stats{Country: "KE"})
	s.sign("admin", moot.Delete(s.sign("admin", agora.Stats{Country: "KE"})))
	now, stats := s.now(), func(s *agora.Snapshot) agora.Stats { return s.Stats }

	checkLoader(t, s, func(t *agora.Trust) []string { return t.Keys("KE") }, mootest.Must(agora.ResolveTrust(admins, s.events)),
		func(src moot.Source) (*agora.Trust, error) { return agora.LoadTrust(ctx, src, admins) })
	checkLoader(t, s, func(b *agora.Pinboard) []string { return b.Pins.EventIDs }, mootest.Must(agora.ResolvePins("KE", admins, s.events)),
		func(src moot.Source) (*agora.Pinboard, error) { return agora.LoadPins(ctx, src, "KE", admins) })
	checkLoader(t, s, stats, mootest.Must(agora.ResolveStats("KE", admins, s.events)),
		func(src moot.Source) (*agora.Snapshot, error) { return agora.LoadStats(ctx, src, "KE", admins) })
	for _, country := range []agora.Country{"VE", agora.Global} {
		checkLoader(t, s, (*agora.Listing).All, mootest.Must(agora.ResolveActions(country, admins, s.events, now)),
			func(src moot.Source) (*agora.Listing, error) {
				return agora.LoadActions(ctx, src, country, admins, now)
			})
		checkLoader(t, s, stats, mootest.Must(agora.ComputeStats(country, admins, wallet, s.events, now)),
			func(src moot.Source) (*agora.Snapshot, error) {
				return agora.LoadComputedStats(ctx, src, country, admins, wallet, now)
			})
	}
	for _, providers := range []agora.Providers{wallet, {Of: func(string) []string { return wallet.Keys }}} {
		checkLoader(t, s, func(r *agora.Ranking) []agora.Entry { return r.Late }, s.rank(providers),
			func(src moot.Source) (*agora.Ranking, error) {
				return agora.LoadSubmissions(ctx, src, tree, admins, providers)
			})
	}

	_, err := agora.LoadSubmissions(ctx, &moot.MemorySource{}, tree, admins, wallet)
	require.ErrorIs(t, err, moot.ErrNotFound)
	_, err = agora.LoadStats(ctx, mootest.Failing(&moot.MemorySource{}, agora.KindStats, errors.New("down")), "KE", admins)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	require.NotErrorIs(t, err, moot.ErrNotFound)
	_, err = agora.LoadSubmissions(ctx, nil, moot.Address{}, admins, agora.Providers{Keys: []string{"npub1"}})
	mootest.RequireProblem(t, err, "action", "providers")
	_, err = agora.LoadActions(ctx, nil, "Kenya", admins)
	mootest.RequireProblem(t, err, "country")
}

func TestFilters(t *testing.T) {
	const markers = `"kinds":[36639],"#t":["agora-action","agora-challenge","pathos-challenge"],"limit":50`
	one := admins[:1]
	for want, filters := range map[string]nostr.Filters{
		markers: agora.ActionFilters(agora.Global),
		markers + `,"#i":["geo:US","iso3166:US"]`:                                                    agora.ActionFilters("US"),
		`"kinds":[30385],"authors":["` + one[0] + `"],"#d":["iso3166:ZZ"],"limit":10`:                agora.StatsFilters(agora.Global, one),
		`"kinds":[30078],"authors":["` + one[0] + `"],"#d":["agora-organizers","pathos-organizers"]`: agora.OrganizerFilters(one),
		`"kinds":[30078],"authors":["` + one[0] + `"],"#d":["agora-pinned-KE","pathos-pinned-KE"]`:   agora.PinFilters("KE", one),
		`"kinds":[1111],"#A":["` + tree.String() + `"]`:                                              agora.SubmissionFilters(tree),
		`"kinds":[1111],"#I":["iso3166:KE"]`:                                                         agora.CommentFilters("KE"),
		`"kinds":[9735],"#e":["` + one[0] + `"]`:                                                     agora.ZapFilters(one[0]),
		`"kinds":[20000,20001],"#g":["kzf0t"],"since":400`:                                           agora.ChatFilters(4000, "KZF0T"),
		`"kinds":[20000,20001],"since":400`:                                                          agora.ActivityFilters(4000),
	} {
		require.Len(t, filters, 1)
		assert.JSONEq(t, "{"+want+"}", filters[0].String())
	}
	for _, filters := range []nostr.Filters{
		agora.OrganizerFilters(nil), agora.PinFilters("KE", nil), agora.StatsFilters("KE", nil),
		agora.SubmissionFilters(), agora.ZapFilters(), agora.CommentFilters(""), agora.ChatFilters(4000),
	} {
		assert.Empty(t, filters)
	}
}
