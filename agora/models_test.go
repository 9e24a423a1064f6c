package agora_test

import (
	"math"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire/model"
)

var tree = moot.Address{Kind: agora.KindAction, PubKey: pub("kim"), Identifier: "tree"}

func TestModelRules(t *testing.T) {
	const relay = "wss://relay.example.com"
	id := mootest.ID("post")
	mootest.CheckModel(t, agora.Action{
		Slug: "tree", Title: "Plant", Type: agora.ActionArt, BountySats: 1 << 40, Country: "US", Subdivision: "US-CA", Topics: []string{"trees"},
		Image: "https://example.com/t.png", Start: after(1), Deadline: after(2), Content: "Any tree.", Group: choir, Marked: true,
	}, agora.ParseAction)
	mootest.CheckModel(t, agora.Submission{Action: tree, Relay: relay, Mentions: []string{pub("ben")}, Content: "Done"}, agora.ParseSubmission)
	mootest.CheckModel(t, agora.Organizers{Appointed: []agora.Organizer{{pub("kim"), "KE", relay}, {pub("kim"), "UG", ""}}}, agora.ParseOrganizers)
	mootest.CheckModel(t, agora.Pins{Country: "KE", EventIDs: []string{id}}, agora.ParsePins)
	mootest.CheckModel(t, agora.Message{Geohash: "kzf0t", Nickname: "owl", Teleported: true, Content: "Hello"}, agora.ParseMessage)
	mootest.CheckModel(t, agora.Heartbeat{Geohash: "kzf0t", Nickname: "owl", Teleported: true}, agora.ParseHeartbeat)
	mootest.CheckModel(t, agora.Stats{
		Country: agora.Global,
		AllTime: agora.Period{Comments: new(int64(1)), Authors: new(int64(0)), TopPosters: []agora.TopPoster{{pub("ben"), 1}}},
		Last7Days: agora.Period{
			ZapSats: new(int64(math.MaxInt64)), TopHashtags: []agora.TopHashtag{{"trees", 2}}, TopZapped: []agora.TopZapped{{pub("ben"), 9, 3, 3, 4}},
		},
		Last30Days: agora.Period{Zaps: new(int64(4)), TopDonors: []agora.TopDonor{{pub("cy"), 5, 2}}},
		Last90Days: agora.Period{Submissions: new(int64(5)), TopActions: []agora.TopAction{{tree, "Plant", 4, 100, 8}}},
	}, agora.ParseStats)

	request := agora.ZapRequest{Recipient: pub("kim"), EventID: id, EventAddress: tree, Millisats: 21_000, LNURL: "lnurl1", Relays: []string{relay, relay + "/b"}, Content: "Bravo"}
	mootest.CheckModel(t, request, agora.ParseZapRequest)
	receipt := receiptFor(mootest.Sign("cy", 0, request), "lnbc210n")
	receipt.EventAddress, receipt.Payer, receipt.Preimage, receipt.Content = tree, pub("cy"), id, "Bravo"
	mootest.CheckModel(t, receipt, agora.ParseZapReceipt)
}

func TestWireExamples(t *testing.T) {
	examples := mootest.WireExamples(t, agora.KindAction, agora.KindStats, agora.KindAppData, agora.KindMessage, agora.KindHeartbeat)
	assert.Len(t, examples, 5)
	for _, row := range examples {
		require.NoError(t, agora.Validate(row.Event), row.Name)
		mootest.CheckRebuilds(t, row.Event, mootest.Must(model.Parse(row.Event, model.Of(agora.ParseAction),
			model.Of(agora.ParseStats), model.Of(agora.ParseOrganizers), model.Of(agora.ParseMessage), model.Of(agora.ParseHeartbeat))))
	}
}

func TestBadInputNamesTheTag(t *testing.T) {
	mootest.RequireProblem(t, agora.Action{BountySats: -1, Start: -1, Image: "data:x"}.Validate(), "title", "bounty", "start", "image")
	mootest.RequireProblem(t, task("nowhere", "").Validate(), "i")
	for _, country := range []agora.Country{"ke", "KEN", "XX", "EU", agora.Global} {
		mootest.RequireProblem(t, task("a", country).Validate(), "i")
		mootest.RequireProblem(t, agora.Pins{Country: country}.Validate(), "d")
		mootest.RequireProblem(t, agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: country}}}.Validate(), "p")
	}
	mootest.RequireProblem(t, agora.Action{Country: "KE", Subdivision: "US-CA", Type: "video", Topics: []string{"agora-action"}}.Validate(), "i", "challenge-type", "t")
	mootest.RequireProblem(t, agora.Validate(mootest.Raw("kim", 0, agora.KindAction, "", nostr.Tag{"d", "x"}, nostr.Tag{"title", "x"})), "t", "alt", "bounty")
	mootest.RequireProblem(t, agora.Submission{}.Validate(), "A")
	mootest.RequireProblem(t, agora.Pins{Country: "KE", EventIDs: []string{"note1"}}.Validate(), "pinnedEvents[0]")
	mootest.RequireProblem(t, agora.Stats{Last7Days: agora.Period{Zaps: new(int64(-1))}}.Validate(), "d", "zap_cnt_7d")
	mootest.RequireProblem(t, agora.Message{Geohash: "oslo"}.Validate(), "g")
	mootest.RequireProblem(t, agora.Heartbeat{}.Validate(), "g")
	mootest.RequireProblem(t, agora.ZapRequest{Millisats: -1}.Validate(), "p", "amount", "relays")
	mootest.RequireProblem(t, agora.ZapReceipt{Invoice: "lnbc1", Request: "{}"}.Validate(), "p", "bolt11", "description")
}

func TestActionAliases(t *testing.T) {
	write := func(marker string, places ...nostr.Tag) *nostr.Event {
		return mootest.Raw("kim", 0, agora.KindAction, "", append(places,
			nostr.Tag{"d", "x"}, nostr.Tag{"title", "X"}, nostr.Tag{"challenge-type", "info"}, nostr.Tag{"bounty", "0"}, nostr.Tag{"t", marker}, nostr.Tag{"alt", "x"})...)
	}
	for _, ev := range []*nostr.Event{
		write("pathos-challenge", nostr.Tag{"i", "geo:KE"}),
		write("agora-challenge", nostr.Tag{"i", "iso3166:ke"}),
		write("agora-action", nostr.Tag{"location", "Nairobi"}, nostr.Tag{"location", "ke"}),
		write("agora-action", nostr.Tag{"location", "VE"}, nostr.Tag{"i", "geo:kzf0t"}, nostr.Tag{"i", "iso3166:KE"}, nostr.Tag{"i", "iso3166:VE"}),
	} {
		require.NoError(t, agora.Validate(ev))
		a := mootest.Must(agora.ParseAction(ev))
		assert.Equal(t, agora.Country("KE"), a.Country)
		assert.Empty(t, a.Topics)
		assert.Subset(t, mootest.Sign("kim", 0, a).Tags, nostr.Tags{{"i", "iso3166:KE"}, {"t", "agora-action"}})

		a.Country = "UG"
		assert.NotRegexp(t, `(?i)[":](ke|ve)"`, mootest.Sign("kim", 0, a).String(), "no tag may name the old country")
	}
}

func TestTheCountryComesBeforeItsSubdivision(t *testing.T) {
	a := task("tree", "US")
	check := func(country agora.Country, subdivision string, want ...string) {
		t.Helper()
		a.Country, a.Subdivision = country, subdivision
		ev := mootest.Sign("kim", 0, a)
		var got []string
		for tag := range ev.Tags.FindAll("i") {
			got = append(got, tag[1])
		}
		assert.Equal(t, want, got)
		assert.True(t, agora.ActionFilters(country).Match(ev))
		a = mootest.Must(agora.ParseAction(ev))
		assert.Equal(t, subdivision, a.Subdivision)
	}
	check("US", "US-CA", "iso3166:US", "iso3166:US-CA")
	check("US", "US-CA", "iso3166:US", "iso3166:US-CA")
	check("US", "US-NY", "iso3166:US", "iso3166:US-NY")
	check("US", "", "iso3166:US")
	check("VE", "VE-A", "iso3166:VE", "iso3166:VE-A")
	check("KE", "", "iso3166:KE")
}

func TestActionTimes(t *testing.T) {
	ev := mootest.Sign("kim", 0, agora.Action{Title: "Plant a tree!", Type: agora.ActionPhoto, Country: "KE", Meta: moot.Meta{Extra: nostr.Tags{{"client", "x"}}}})
	ev.Tags = append(ev.Tags, nostr.Tag{"start", "0"}, nostr.Tag{"deadline", "soon"})
	a := mootest.Must(agora.ParseAction(ev))
	assert.Equal(t, "plant-a-tree-1767225600", a.Slug)
	for seconds, want := range map[int]agora.Status{-1: agora.StatusUpcoming, 0: agora.StatusRunning, 2*day - 1: agora.StatusRunning, 2 * day: agora.StatusEnded} {
		assert.Equal(t, want, a.Status(after(seconds)), seconds)
	}
	mootest.CheckRebuilds(t, ev, a)

	a.Start = math.MaxInt64 - 1
	assert.Equal(t, agora.StatusUpcoming, a.Status(after(0)), "the default deadline must not wrap")

	pledge := mootest.Must(agora.ParseAction(mootest.Raw("kim", 0, agora.KindAction, "", nostr.Tag{"d", "x"}, nostr.Tag{"title", "X"}, nostr.Tag{"t", "agora-action"}, nostr.Tag{"t", "trees"})))
	assert.True(t, pledge.IsPledge())
	assert.Equal(t, []string{"trees"}, pledge.Topics)
	assert.Equal(t, agora.StatusRunning, pledge.Status(after(999*day)))
}

func TestStatsRows(t *testing.T) {
	ev := mootest.Raw("kim", 0, agora.KindStats, "", nostr.Tag{"d", "iso3166:KE"},
		nostr.Tag{"top_zapped_30d", pub("ben"), "900", "3", "300"}, nostr.Tag{"top_zapped_30d", pub("cy")}, nostr.Tag{"top_action", tree.String()})
	require.NoError(t, agora.Validate(ev))
	s := mootest.Must(agora.ParseStats(ev))
	assert.Equal(t, []agora.TopZapped{{pub("ben"), 900, 3, 300, 0}, {PubKey: pub("cy")}}, s.Last30Days.TopZapped)
	assert.Nil(t, s.AllTime.Comments)
	mootest.CheckRebuilds(t, ev, s)

	for _, number := range []string{"-1", "1.5", "1e3", "9223372036854775808"} {
		ev := mootest.Raw("kim", 0, agora.KindStats, "", nostr.Tag{"d", "iso3166:KE"}, nostr.Tag{"zap_amount", number}, nostr.Tag{"top_donor", pub("cy"), number})
		mootest.RequireProblem(t, agora.Validate(ev), "zap_amount", "top_donor")
		assert.Zero(t, mootest.Must(agora.ParseStats(ev)).AllTime)
	}
}

// A round trip would not notice two tags that had changed places.
func TestStatsTagNames(t *testing.T) {
	ben := pub("ben")
	p := agora.Period{
		Comments: new(int64(1)), Authors: new(int64(2)), ZapSats: new(int64(3)), Zaps: new(int64(4)), Submissions: new(int64(5)),
		TopPosters:  []agora.TopPoster{{PubKey: ben, Comments: 6}},
		TopHashtags: []agora.TopHashtag{{Hashtag: "trees", Comments: 7}},
		TopZapped:   []agora.TopZapped{{PubKey: ben, Sats: 8, Posts: 9, AverageSats: 10, Zaps: 11}},
		TopDonors:   []agora.TopDonor{{PubKey: ben, Sats: 12, Zaps: 13}},
		TopActions:  []agora.TopAction{{Action: tree, Title: "Plant", Submissions: 14, BountySats: 15, ZapSats: 16}},
	}
	for suffix, s := range map[string]agora.Stats{"": {AllTime: p}, "_7d": {Last7Days: p}, "_30d": {Last30Days: p}, "_90d": {Last90Days: p}} {
		s.Country = "KE"
		assert.Equal(t, nostr.Tags{
			{"d", "iso3166:KE"},
			{"comment_cnt" + suffix, "1"}, {"author_cnt" + suffix, "2"}, {"zap_amount" + suffix, "3"}, {"zap_cnt" + suffix, "4"}, {"submission_cnt" + suffix, "5"},
			{"top_poster" + suffix, ben, "6"}, {"trending_hashtag" + suffix, "trees", "7"}, {"top_zapped" + suffix, ben, "8", "9", "10", "11"},
			{"top_donor" + suffix, ben, "12", "13"}, {"top_action" + suffix, tree.String(), "Plant", "14", "15", "16"},
		}, mootest.Sign("kim", 0, s).Tags)
	}
}

func TestOtherAppsEventsAreNotOurs(t *testing.T) {
	for slug, kind := range map[string]int{"settings": agora.KindAppData, "isbn:9780765382030": agora.KindStats, "iso3166:US-CA": agora.KindStats} {
		assert.ErrorIs(t, agora.Validate(mootest.Raw("kim", 0, kind, "", nostr.Tag{"d", slug})), moot.ErrWrongKind, slug)
	}
	comment := mootest.Sign("ben", 0, moot.Comment{Root: agora.Country("KE").Target()})
	assert.NoError(t, agora.Validate(comment))
	_, err := agora.ParseSubmission(comment)
	assert.ErrorIs(t, err, moot.ErrWrongKind)
}

func TestParseCountry(t *testing.T) {
	for text, want := range map[string]agora.Country{"ke": "KE", "iso3166:XK": "XK", "iso3166:ZZ": agora.Global} {
		assert.Equal(t, want, mootest.Must(agora.ParseCountry(text)))
		assert.Equal(t, want, mootest.Must(agora.ParseCountry(" "+text+" ")))
	}
	for _, text := range []string{"", "Kenya", "KEN", "12", "QQ", "UK", "UN", "SU", "YU", "ıt"} {
		_, err := agora.ParseCountry(text)
		mootest.RequireProblem(t, err, "country")
	}
	assert.Len(t, agora.CommentFilters(agora.Global)[0].Tags["I"], 249+1, "ISO 3166-1, and XK for Kosovo")
}

func TestNicknameIsNeverCutInsideAnEmoji(t *testing.T) {
	start := strings.Repeat("a", 15)
	for _, last := range []string{"b", "👩\u200d👩\u200d👧\u200d👦", "🇰🇪", "👍🏽", "1\ufe0f\u20e3", "e\u0301"} {
		assert.Equal(t, start+last, agora.Message{Nickname: start + last + last}.DisplayName())
	}
	assert.Equal(t, "[2Jowl", agora.Message{Nickname: " \x1b[2J\u202eowl\n"}.DisplayName())
	assert.Empty(t, agora.Message{}.DisplayName())
}

func TestGhosts(t *testing.T) {
	for range 50 {
		g := agora.NewGhost("")
		assert.Regexp(t, `^[a-z]{6,12}\d{4}$`, g.Nickname)
		again := agora.NewGhost(g.Nickname)
		assert.Equal(t, g.Nickname, again.Nickname)
		assert.NotEqual(t, g.Key.PubKey(), again.Key.PubKey())
	}
}
