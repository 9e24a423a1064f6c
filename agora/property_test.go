package agora_test

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

var well = moot.Address{Kind: agora.KindCampaign, PubKey: pub("ben"), Identifier: "well"}

// everything has an answer for every resolver.
var everything = sync.OnceValue(func() *story {
	s, _, _ := contest()
	s.found("kim")
	s.sign("kim", groupPledge("hall"))
	s.label("mo", s.sign("ben", appeal("well", "KE")), agora.DecisionFeatured)
	s.label("mo", s.sign("eve", appeal("scam", "KE")), agora.DecisionHidden)
	s.sign("mo", agora.Verification{Campaign: well})
	s.sign("kim", agora.Pins{Country: "KE"})
	s.sign("kim", agora.Stats{Country: "KE"})
	s.sign("kim", agora.PinnedComments{Root: tree, EventIDs: mootest.IDs(s.events[2])})
	s.sign("cy", agora.Message{Geohash: "kzf0t"})
	return s
})

// answers returns what every resolver says, as JSON.
func answers(events []*nostr.Event, opts ...moot.Option) string {
	return asJSON([]any{
		mootest.Must(agora.ResolveTrust(admins, events, opts...)),
		mootest.Must(agora.ResolveActions("KE", admins, events, opts...)),
		mootest.Must(agora.ResolveSubmissions(tree, admins, wallet, events, opts...)),
		mootest.Must(agora.ResolveZaps(wallet, events, opts...)),
		mootest.Must(agora.ResolvePins("KE", admins, events, opts...)),
		mootest.Must(agora.ResolveStats("KE", admins, events, opts...)),
		mootest.Must(agora.ComputeStats("KE", admins, wallet, events, opts...)),
		mootest.Must(agora.ResolveChat("kzf0t", events, opts...)),
		mootest.Must(agora.ResolveActivity(events, opts...)),
		mootest.Must(agora.ResolvePledges("KE", team, events, opts...)),
		mootest.Must(agora.ResolveGroupPledges(choir, events, opts...)),
		mootest.Must(agora.ResolvePledgeSubmissions(tree, wallet, events, opts...)),
		mootest.Must(agora.ResolveCampaigns("KE", team, events, opts...)),
		mootest.Must(agora.ResolveCampaign(well, team, events, opts...)),
		mootest.Must(agora.ResolveCuration(team, events, opts...)),
		mootest.Must(agora.ResolveVerifier(pub("max"), events, opts...)),
		mootest.Must(agora.ResolvePinnedComments(tree, events, opts...)),
	})
}

func asJSON(v any) string { return string(mootest.Must(json.Marshal(v))) }

type signed struct {
	who string
	m   moot.Model
}

func TestContentWaitsAndRemovalsDoNot(t *testing.T) {
	s, scam := everything(), moot.Address{Kind: agora.KindCampaign, PubKey: pub("eve"), Identifier: "scam"}
	content := []signed{
		{"kim", task("new", "KE")}, {"kim", groupPledge("new")}, {"dee", pledge("new", "KE")}, {"dee", appeal("new", "KE")},
		{"dee", agora.Submission{Action: tree}}, {"dee", moot.Comment{Root: agora.Country("KE").Target()}}, {"wallet", s.receipt("dee", s.events[2], 5)},
		{"admin", agora.Pins{Country: "KE"}}, {"admin", agora.Stats{Country: "KE"}},
		{"dee", agora.Message{Geohash: "kzf0t"}}, {"dee", agora.Heartbeat{Geohash: "kzf0t"}},
		{"max", agora.Label{Subject: tree, Decision: agora.DecisionFeatured}}, {"max", agora.Label{Subject: scam, Decision: agora.DecisionUnhidden}},
		{"max", agora.Verification{Campaign: well}}, {"max", agora.VerifierStatement{Content: "We visit."}},
	}
	removals := []signed{
		{"max", agora.Label{Subject: well, Decision: agora.DecisionHidden}}, {"max", agora.Label{Subject: well, Decision: agora.DecisionUnfeatured}},
		{"eve", moot.Delete(s.events[2])}, {"admin", agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: "KE"}}}},
	}
	before := answers(s.events, s.now(), moot.AssumeVerified())
	mootest.Property(t, func(t *rapid.T) {
		at := s.clock + rapid.IntRange(301, 3650*day).Draw(t, "ahead")
		with := func(c signed, clock int) string {
			return answers(slices.Concat(s.events, []*nostr.Event{mootest.Unsigned(pub(c.who), at, c.m)}), moot.At(after(clock)), moot.AssumeVerified())
		}
		c := rapid.SampledFrom(content).Draw(t, "content")
		require.Equal(t, before, with(c, s.clock))
		require.NotEqual(t, answers(s.events, moot.At(after(at)), moot.AssumeVerified()), with(c, at))
		require.NotEqual(t, before, with(rapid.SampledFrom(removals).Draw(t, "removal"), s.clock))
	})
}

func TestDeletingWhatIsShownUncoversNothing(t *testing.T) {
	list := func(name, content string, tags ...nostr.Tag) func(*rapid.T, *story) {
		return func(t *rapid.T, s *story) {
			slug := rapid.SampledFrom([]string{"agora-", "pathos-"}).Draw(t, "prefix") + name
			s.raw(rapid.SampledFrom([]string{"admin", "second admin"}).Draw(t, "admin"), agora.KindAppData, content, append(nostr.Tags{{"d", slug}}, tags...)...)
		}
	}
	for name, c := range map[string]struct {
		publish func(*rapid.T, *story)
		shown   func(moot.Source) *nostr.Event
	}{
		"organizers": {list("organizers", "", nostr.Tag{"p", pub("kim"), "", "KE"}), func(src moot.Source) *nostr.Event {
			return mootest.Must(agora.LoadTrust(t.Context(), src, admins)).List.Event
		}},
		"pins": {list("pinned-KE", `{"pinnedEvents":[]}`), func(src moot.Source) *nostr.Event {
			return mootest.Must(agora.LoadPins(t.Context(), src, "KE", admins)).Pins.Event
		}},
		"verifications": {func(_ *rapid.T, s *story) { s.sign("mo", agora.Verification{Campaign: well}) }, func(src moot.Source) *nostr.Event {
			return append(mootest.Must(agora.LoadCuration(t.Context(), src, team)).Verifications(well), agora.Verification{})[0].Event
		}},
	} {
		t.Run(name, func(t *testing.T) {
			mootest.Property(t, func(t *rapid.T) {
				s := &story{}
				for range rapid.IntRange(1, 4).Draw(t, "versions") {
					c.publish(t, s)
				}
				shown := c.shown(moot.NewMemorySource(s.events...))
				s.sign(mootest.NameOf(shown.PubKey), rapid.SampledFrom([]moot.Deletion{moot.Delete(shown), {IDs: []string{shown.ID}}}).Draw(t, "deletion"))
				require.Nil(t, c.shown(moot.NewMemorySource(s.events...)))
				c.publish(t, s)
				require.NotNil(t, c.shown(moot.NewMemorySource(s.events...)), "a new one counts")
			})
		})
	}
}

func TestARelayThatDropsTheDeletedListUncoversNothing(t *testing.T) {
	s := &story{}
	old := s.raw("admin", agora.KindAppData, "", nostr.Tag{"d", "pathos-organizers"}, nostr.Tag{"p", pub("kim"), "", "KE"})
	list := mootest.Must(agora.ParseOrganizers(s.sign("admin", agora.Organizers{})))
	src := moot.NewMemorySource(old, s.sign("admin", moot.Delete(list.Event)))
	assert.False(t, mootest.Must(agora.LoadTrust(t.Context(), src, admins)).Allows(pub("kim"), "KE"))

	assert.Contains(t, moot.DeleteAll(list).Addresses, moot.AddressOf(old))
	pins := mootest.Must(agora.ParsePins(s.sign("admin", agora.Pins{Country: "KE"})))
	assert.Contains(t, moot.DeleteAll(pins).Addresses, moot.Address{Kind: agora.KindAppData, PubKey: pub("admin"), Identifier: "pathos-pinned-KE"})
}

func TestAnEditKeepsAnActionsTimes(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		tags := nostr.Tags{{"d", "x"}, {"title", "X"}, {"bounty", "1"}, {"t", "agora-action"}, {"i", "iso3166:KE"}}
		for _, tag := range (nostr.Tags{{"challenge-type", "art"}, {"start", "soon"}, {"start", fmt.Sprint(after(day))}, {"deadline", "0"}, {"deadline", fmt.Sprint(after(5 * day))}}) {
			if rapid.Bool().Draw(t, tag[0]) {
				tags = append(tags, tag)
			}
		}
		first := mootest.Must(agora.ParseAction(mootest.Raw("kim", 0, agora.KindAction, "", tags...)))
		edit := first
		for range 2 {
			edit.Title += "!"
			edit = mootest.Must(agora.ParseAction(mootest.Sign("kim", rapid.IntRange(0, 99*day).Draw(t, "when"), edit)))
			require.Equal(t, fmt.Sprint(first.Ends()), fmt.Sprint(edit.Ends()))
			require.Equal(t, first.Starts(), edit.Starts())
		}
	})
}

func TestSigningAgainChangesNoTag(t *testing.T) {
	parsers := []model.Parser{
		model.Of(agora.ParseAction), model.Of(agora.ParseSubmission), model.Of(agora.ParseZapReceipt), model.Of(agora.ParseOrganizers),
		model.Of(agora.ParsePins), model.Of(agora.ParseStats), model.Of(agora.ParseMessage), model.Of(agora.ParseCampaign), model.Of(agora.ParseLabel),
		model.Of(agora.ParseVerification), model.Of(agora.ParsePinnedComments), model.Of(agora.ParseZapRequest), model.Of(agora.ParseHeartbeat),
		model.Of(agora.ParseModeratorList), model.Of(agora.ParseVerifierStatement),
	}
	events := slices.DeleteFunc(slices.Clone(everything().events), func(ev *nostr.Event) bool { return ev.Kind == hierarchy.KindCommunity })
	for _, m := range []moot.Model{requestFor(events[2], 1), agora.Heartbeat{Geohash: "u"}, agora.ModeratorList{Slug: "team"}, agora.VerifierStatement{Content: "x"}} {
		events = append(events, mootest.Sign("mo", 0, m))
	}
	mootest.Property(t, func(t *rapid.T) {
		ev := rapid.SampledFrom(events).Draw(t, "event")
		later := ev.CreatedAt + nostr.Timestamp(rapid.IntRange(1, 999*day).Draw(t, "later"))
		edit := mootest.Must(mootest.Must(model.Parse(ev, parsers...)).Build(ev.PubKey, later))
		require.Equal(t, ev.Content, edit.Content)
		// The start of an action was its date, and is now written out.
		require.Equal(t, ev.Tags, slices.DeleteFunc(edit.Tags, func(tag nostr.Tag) bool { return slices.Equal(tag, nostr.Tag{"start", fmt.Sprint(ev.CreatedAt)}) }))
	})
}

func TestAWindowIsTheTopOfTheFullList(t *testing.T) {
	ctx := t.Context()
	mootest.Property(t, func(t *rapid.T) {
		var events []*nostr.Event
		add := func(who string, m moot.Model) *nostr.Event {
			events = append(events, mootest.Unsigned(pub(who), rapid.IntRange(0, 500).Draw(t, "date"), m))
			return events[len(events)-1]
		}
		for range rapid.IntRange(0, 60).Draw(t, "items") {
			slug, country := fmt.Sprint(rapid.IntRange(0, 30).Draw(t, "slug")), rapid.SampledFrom([]agora.Country{"KE", "KE", "VE"}).Draw(t, "country")
			ev := add("ben", rapid.SampledFrom([]moot.Model{pledge(slug, country), appeal(slug, country)}).Draw(t, "item"))
			switch rapid.IntRange(0, 3).Draw(t, "fate") {
			case 0:
				add("mo", agora.Label{Subject: moot.AddressOf(ev), Decision: agora.DecisionHidden})
			case 1:
				add("ben", moot.Delete(ev))
			}
		}
		src, base := moot.NewMemorySource(events...), []moot.Option{moot.AssumeVerified(), moot.At(after(150))}
		since, n := after(rapid.IntRange(0, 500).Draw(t, "since")), rapid.IntRange(0, 5).Draw(t, "newest")
		for _, load := range []func(...moot.Option) []*nostr.Event{
			func(opts ...moot.Option) (shown []*nostr.Event) {
				for _, a := range mootest.Must(agora.LoadPledges(ctx, src, "KE", team, opts...)).All() {
					shown = append(shown, a.Event)
				}
				slices.SortFunc(shown, wire.NewestFirst)
				return shown
			},
			func(opts ...moot.Option) (shown []*nostr.Event) {
				for _, c := range mootest.Must(agora.LoadCampaigns(ctx, src, "KE", team, opts...)).Campaigns {
					shown = append(shown, c.Event)
				}
				return shown
			},
		} {
			want := slices.DeleteFunc(load(base...), func(ev *nostr.Event) bool { return ev.CreatedAt < since })
			if n > 0 {
				want = want[:min(n, len(want))]
			}
			require.Equal(t, mootest.IDs(want...), mootest.IDs(load(append(base, moot.Since(since), moot.Newest(n))...)...))
		}
	})
}

func TestStrangersCostLinearWork(t *testing.T) {
	cost := func(n int) (allocated uint64, queries int) {
		s := everything()
		events := slices.Clone(s.events)
		for i := range n {
			for _, m := range []moot.Model{pledge("x", "KE"), appeal("x", "KE"), agora.Submission{Action: tree}, agora.Verification{Campaign: well}, agora.Message{Geohash: "kzf0t"}} {
				events = append(events, mootest.Unsigned(stranger(i), i%200, m))
			}
		}
		memory, opts := moot.NewMemorySource(events...), []moot.Option{moot.AssumeVerified(), s.now()}
		src := mootest.SourceFunc(func(ctx context.Context, f nostr.Filter) ([]*nostr.Event, error) {
			queries++
			return memory.QuerySync(ctx, f)
		})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		answers(events, opts...)
		runtime.ReadMemStats(&after)
		mootest.Must(agora.LoadPledges(t.Context(), src, "KE", team, opts...))
		mootest.Must(agora.LoadCampaigns(t.Context(), src, "KE", team, opts...))
		mootest.Must(agora.LoadPledgeSubmissions(t.Context(), src, tree, wallet, opts...))
		return after.TotalAlloc - before.TotalAlloc, queries
	}
	smallBytes, smallQueries := cost(300)
	largeBytes, largeQueries := cost(1200)
	assert.Less(t, largeBytes, 6*smallBytes)
	assert.Less(t, largeQueries, 6*smallQueries)
}
