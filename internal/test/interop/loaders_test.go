package interop

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/agora/letter"
	"github.com/nostrmoot/moot/agora/weather"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profiletabs"
)

func TestACommunityPastTheRelaysCap(t *testing.T) {
	s := &story{}
	founding := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}}, moot.At(mootest.Epoch)))
	s.events = founding.Events
	c, address := founding.Community, founding.Community.Address()
	s.sign("founder", c.Award(1, pub("steward")))
	s.sign("steward", c.Award(2, pub("gardener"), pub("spammer")))
	s.sign("steward", hierarchy.MemberBan{Community: address, Offender: pub("spammer")})
	s.remove("founder", s.sign("founder", c.Award(1, pub("former"))))
	s.sign("former", c.Award(2, pub("former's friend")))
	for _, who := range []string{"gardener", "spammer", "former's friend"} {
		s.sign(who, hierarchy.Post{Community: address, Content: "Hello"})
	}
	for i := range 2500 {
		s.sign("steward", c.Award(2, mootest.ID(fmt.Sprint(i))))
	}
	s.sign("founder", moot.Delete(s.add(mootest.Raw("founder", 0, nostr.KindArticle, "", nostr.Tag{"d", strings.Repeat("long", 50)}, nostr.Tag{"A", address.String()}))))

	type answer struct {
		Members     []hierarchy.Member
		Banned      []string
		Feed        []hierarchy.Item
		Memberships []hierarchy.Membership
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		state := mootest.Must(hierarchy.Load(ctx, src, address, now))
		return answer{state.Members(), state.Banned(), state.Feed(), mootest.Must(hierarchy.LoadMemberships(ctx, src, pub("gardener"), now)).List}
	})
	assert.Equal(t, []int{2503, 1, 1, 1}, []int{len(got.Members), len(got.Banned), len(got.Feed), len(got.Memberships)})
}

func TestCommittees(t *testing.T) {
	s := &story{}
	board := moot.AddressOf(s.sign("secretary", committee.Committee{Slug: "events", Title: "Events"}))
	for i := range many {
		s.sign("secretary", committee.Member{Committee: board, Name: fmt.Sprint("Member ", i)})
	}
	s.remove("secretary", s.events[1])
	s.sign("secretary", committee.Opening{Committee: board, Title: "Host"})
	s.sign("stranger", committee.Member{Committee: board, Name: "Stranger"})

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) *committee.Directory {
		return mootest.Must(committee.Load(ctx, src, []string{pub("secretary")}, now))
	})
	require.Len(t, got.Committees, 1)
	assert.Equal(t, []int{many - 1, 1}, []int{len(got.Committees[0].Members), len(got.Committees[0].Openings)})
}

func TestACommunikey(t *testing.T) {
	s, club := &story{}, pub("club")
	list := communikey.ProfileList{Slug: "writers", Members: []string{pub("writer")}}
	for i := range 300 {
		list.Members = append(list.Members, mootest.ID(fmt.Sprint(i)))
	}
	s.sign("club", communikey.Community{
		Relays: []communikey.Relay{{URL: "ws://127.0.0.1"}},
		Sections: []communikey.Section{{
			Name: "All", Kinds: communikey.Kinds(7, 9, 1111, 30023), Lists: []communikey.Ref{{Address: moot.AddressOf(s.sign("club", list))}},
		}},
	})
	s.add(mootest.Raw("club", 0, nostr.KindProfileMetadata, `{"name":"The Club"}`))
	s.add(mootest.Raw("writer", 0, nostr.KindFollowList, "", nostr.Tag{"p", club}))
	article := s.add(mootest.Raw("writer", 0, nostr.KindArticle, "Long", nostr.Tag{"d", "article"}))
	s.sign("writer", communikey.Targeting{Publication: moot.TargetOf(article), Destinations: []communikey.Destination{{Community: club}}})
	for _, who := range []string{"writer", "stranger"} {
		s.sign(who, communikey.Message{Community: club, Content: "Hello"})
		s.sign(who, moot.Comment{Root: moot.TargetOf(article), Content: "Good"})
	}
	for i := range many {
		s.sign("writer", communikey.Message{Community: club, Content: fmt.Sprint(i)})
		s.sign("writer", moot.Comment{Root: moot.TargetOf(article), Content: fmt.Sprint(i)})
	}
	s.remove("writer", s.events[len(s.events)-1])
	s.remove("writer", s.events[len(s.events)-3])

	type answer struct {
		Profile      communikey.Profile
		Feed, Newest []communikey.Item
		Discussion   *communikey.Discussion
		Memberships  []communikey.Membership
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		state := mootest.Must(communikey.Load(ctx, src, club, now))
		return answer{state.Profile(), state.Feed(), mootest.Must(communikey.Load(ctx, src, club, now, moot.Newest(30))).Feed(),
			mootest.Must(communikey.LoadDiscussion(ctx, src, article, nil, now)),
			mootest.Must(communikey.LoadMemberships(ctx, src, nil, pub("writer"), now)).List}
	})
	assert.Equal(t, "The Club", got.Profile.Name)
	assert.Equal(t, []int{many + 1, many, 1, 30}, []int{len(got.Feed), len(got.Discussion.Comments), len(got.Memberships), len(got.Newest)})
}

func TestACivicDecision(t *testing.T) {
	const entity, city = "decision:city-riverside:06", "city-riverside"
	s, trust := &story{}, civic.Trust{Jurisdiction: city, Issuers: []string{pub("library")}}
	action := moot.AddressOf(s.sign("organiser", civic.Action{Jurisdiction: city, Initiative: "initiative:depot", Type: civic.ActionShare, Description: "Tell a friend"}))
	for i := range many {
		who, dialect := fmt.Sprint("resident ", i), []civic.Dialect{civic.DialectSpec, civic.DialectClient}[i%2]
		s.sign(who, civic.Voice{Entity: entity, Jurisdiction: city, Stance: civic.StanceSupport, Dialect: dialect})
		if i < 600 {
			s.sign("library", civic.Attestation{Subject: pub(who), Jurisdiction: city, Type: civic.AttestationMail})
			s.sign(who, civic.Commitment{Action: action, Jurisdiction: city, Dialect: dialect})
		}
	}
	s.sign("resident 0", civic.Voice{Entity: entity, Revoked: true, Dialect: civic.DialectClient})
	s.sign("resident 0", civic.Commitment{Action: action, Withdrawn: true})
	s.sign("resident 1", civic.Completion{Action: action})
	s.sign("resident 1", civic.Comment{Entity: entity, Content: "At last."})
	s.sign("resident 2", civic.Vouch{Subject: pub("resident 1")})
	s.sign("civic relay", civic.Entity{Slug: entity, Jurisdiction: city, Type: civic.EntityDecision, Title: "Depot"})
	s.sign("civic relay", civic.Notification{Type: civic.NotificationAgendaPublished, Jurisdiction: city})
	s.sign("ana", civic.KeyLink{ // NewKeyLink signs at random, and the story must repeat
		OldKey: "0311dd0dd85b40c79238dbbfc8e1d6601f3f475a8020d3b05d937852c0db85080c",
		OldSig: "304602210092e779498cb203bd7612c6b8abc9b09d0ddde10ba0960144681c167ce7d817c9022100d00c03a8f7b60c9232e5b033d86febff8dd2f0c5c2c139e6ec6a69d7f429aec0",
	})

	type answer struct {
		Tally      *civic.Tally
		Progress   *civic.Progress
		Discussion *civic.Discussion
		Roll       *civic.Roll
		Vouchers   *civic.Vouchers
		History    *civic.History
		Inbox      *civic.Inbox
		Entities   *civic.Entities
		Tallies    []*civic.Tally
		KeyLinks   *civic.KeyLinks
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		return answer{
			mootest.Must(civic.LoadTally(ctx, src, entity, trust, now)), mootest.Must(civic.LoadProgress(ctx, src, action, now)),
			mootest.Must(civic.LoadDiscussion(ctx, src, entity, trust, now)), mootest.Must(civic.LoadRoll(ctx, src, trust, now)),
			mootest.Must(civic.LoadVouchers(ctx, src, pub("resident 1"), now)),
			mootest.Must(civic.LoadHistory(ctx, src, pub("resident 1"), []civic.Trust{trust}, nil, now)),
			mootest.Must(civic.LoadInbox(ctx, src, civic.Subscription{Jurisdiction: city}, []string{pub("civic relay")}, now)),
			mootest.Must(civic.LoadEntities(ctx, src, city, []string{pub("civic relay")}, now)),
			mootest.Must(civic.LoadTallies(ctx, src, []string{entity}, trust, now)), mootest.Must(civic.LoadKeyLinks(ctx, src, now)),
		}
	})
	assert.Equal(t, []int{many - 1, 599}, []int{got.Tally.All.Support, got.Tally.Attested.Support})
	assert.Equal(t, text([]*civic.Tally{got.Tally}), text(got.Tallies))
	assert.Len(t, got.KeyLinks.OldKeys(pub("ana")), 1)
	assert.Equal(t, []int{599, 1, 1}, []int{len(got.Progress.Commitments), len(got.Progress.Withdrawals), len(got.Progress.Completions)})
	assert.Equal(t, []int{1, 600, 1, 1, 1}, []int{
		len(got.Discussion.Comments), len(got.Roll.Attestations), len(got.Vouchers.Keys), *got.History.Derived.TotalVoices, len(got.Inbox.Notifications),
	})
}

func TestAgora(t *testing.T) {
	s, admins, wallet := &story{}, []string{pub("admin")}, agora.Providers{Keys: []string{pub("wallet")}}
	s.sign("admin", agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: "KE"}}})
	action := moot.AddressOf(s.sign("kim", agora.Action{Slug: "mural", Title: "Paint a mural", Type: agora.ActionArt, Country: "KE"}))
	s.sign("stranger", agora.Action{Slug: "fake", Title: "Fake", Type: agora.ActionArt, Country: "KE"})
	s.sign("painter", agora.Submission{Action: action, Content: "First"})
	best := s.sign("sculptor", agora.Submission{Action: action, Content: "Best"})
	request := mootest.Sign("fan", 0, agora.ZapRequest{Recipient: best.PubKey, EventID: best.ID, Millisats: 21_000, Relays: []string{"ws://127.0.0.1"}})
	s.sign("wallet", agora.ZapReceipt{Recipient: best.PubKey, EventID: best.ID, Request: request.String(), Invoice: mootest.Invoice("lnbc210n", "preimage", request.String())})
	for i := range many {
		s.sign("painter", agora.Submission{Action: action, Content: fmt.Sprint(i)})
	}
	for i := range 120 {
		s.sign("kim", agora.Action{Slug: fmt.Sprint(i), Title: "Sweep", Type: agora.ActionArt, Country: "KE"})
	}
	comment := s.sign("painter", moot.Comment{Root: agora.Country("KE").Target(), Content: "Hello"})
	s.sign("kim", agora.Pins{Country: "KE", EventIDs: []string{comment.ID}})
	s.sign("kim", mootest.Must(agora.ComputeStats("KE", admins, wallet, s.events, now)).Stats)

	type answer struct {
		Listing          *agora.Listing
		Ranking          *agora.Ranking
		Pins             *agora.Pinboard
		Stated, Computed *agora.Snapshot
		Trust            *agora.Trust
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		return answer{
			mootest.Must(agora.LoadActions(ctx, src, "KE", admins, now)), mootest.Must(agora.LoadSubmissions(ctx, src, action, admins, wallet, now)),
			mootest.Must(agora.LoadPins(ctx, src, "KE", admins, now)), mootest.Must(agora.LoadStats(ctx, src, "KE", admins, now)),
			mootest.Must(agora.LoadComputedStats(ctx, src, "KE", admins, wallet, now)), mootest.Must(agora.LoadTrust(ctx, src, admins, now)),
		}
	})
	assert.Equal(t, []int{121, many + 2, 1}, []int{len(got.Listing.All()), len(got.Ranking.OnTime), len(got.Pins.Pins.EventIDs)})
	assert.EqualValues(t, 21, got.Ranking.OnTime[0].Sats())
	assert.Equal(t, got.Stated.Stats.AllTime, got.Computed.Stats.AllTime)
	assert.True(t, got.Trust.Allows(pub("kim"), "KE"))
}

func TestProfileTabs(t *testing.T) {
	s := &story{}
	s.add(mootest.Raw("reader", 0, nostr.KindFollowList, "", nostr.Tag{"p", pub("friend")}))
	s.sign("reader", profiletabs.List{
		Variables: []profiletabs.Variable{profiletabs.Follows()},
		Tabs:      []profiletabs.Tab{{Label: "Feed", Filter: profiletabs.Filter{Authors: []string{"$follows"}}}},
	})
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) *profiletabs.Page {
		return mootest.Must(profiletabs.Load(ctx, src, pub("reader"), now))
	})
	assert.Equal(t, nostr.Filters{{Authors: []string{pub("friend")}}}, got.Tabs[0].Filters)
}

func TestPets(t *testing.T) {
	s := &story{}
	egg := mootest.Must(blobbi.NewEgg(pub("owner"), "0123456789", "Pebble", mootest.Epoch, nil))
	egg = mootest.Must(blobbi.ParsePet(s.sign("owner", egg)))
	pet := mootest.Must(blobbi.ParsePet(s.sign("owner", mootest.Must(egg.Hatch(mootest.Epoch, nil)))))
	s.sign("owner", blobbi.Profile{Companion: pet.Slug})
	s.sign("owner", blobbi.Record{Pet: pet.Slug, Type: blobbi.RecordHatched})
	s.sign("friend", blobbi.Interaction{Pet: pet.Address(), Action: blobbi.ActionFeed, Origin: "companion"})
	for i := range many {
		s.sign(fmt.Sprint("visitor ", i), blobbi.Interaction{Pet: pet.Address(), Action: blobbi.ActionPlay, Origin: "companion"})
	}

	type answer struct {
		Collection *blobbi.Collection
		Projection *blobbi.Projection
		History    *blobbi.History
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		return answer{
			mootest.Must(blobbi.Load(ctx, src, pub("owner"), now)), mootest.Must(blobbi.LoadInteractions(ctx, src, pet, nil, now)),
			mootest.Must(blobbi.LoadHistory(ctx, src, pet.Address(), now)),
		}
	})
	assert.Equal(t, []blobbi.Pet{pet}, got.Collection.Pets)
	assert.Equal(t, []int{many + 1, 1}, []int{len(got.Projection.Applied), len(got.History.Records)})
}

func TestTheSmallerKinds(t *testing.T) {
	s, sender, reader := &story{}, mootest.Key("sender"), mootest.Key("addressee")
	message := dm.Message{Recipients: []string{reader.PubKey()}, Content: "Noon?"}
	for _, envelope := range mootest.Must(dm.Compose(t.Context(), sender, message, dm.ProtocolNIP17, moot.At(mootest.Epoch))).Envelopes {
		s.add(envelope.Event)
	}
	s.sign("sender", mootest.Must(letter.Seal(t.Context(), sender, reader.PubKey(), letter.Contents{Body: "Dear you"})))
	cache := moot.AddressOf(s.sign("hider", geocache.Listing{Slug: "oak", Name: "Oak", Geohash: "u4pruydqq", Difficulty: 1, Terrain: 1, Size: geocache.SizeSmall}))
	s.sign("seeker", geocache.FoundLog{Cache: cache, Content: "Found it"})
	s.sign("station", weather.Reading{Measurements: []weather.Measurement{{Sensor: weather.Sensor{Type: weather.SensorTemperature}, Value: 21}}})
	for i := range many {
		s.sign(fmt.Sprint("seeker ", i), geocache.FoundLog{Cache: cache, Content: "Found it"})
		s.sign("station", weather.Reading{Measurements: []weather.Measurement{{Sensor: weather.Sensor{Type: weather.SensorTemperature}, Value: float64(i) / 100}}})
	}
	for i := range 120 {
		message.Content = fmt.Sprint(i)
		for _, envelope := range mootest.Must(dm.Compose(t.Context(), sender, message, dm.ProtocolNIP17, moot.At(mootest.Epoch))).Envelopes {
			s.add(envelope.Event)
		}
		s.sign("sender", mootest.Must(letter.Seal(t.Context(), sender, reader.PubKey(), letter.Contents{Body: message.Content})))
	}
	s.sign("addressee", dm.InboxRelays{Relays: []string{"ws://127.0.0.1"}})

	type answer struct {
		Inbox      *dm.Inbox
		Mailbox    *letter.Mailbox
		Cache      *geocache.Cache
		Conditions *weather.Conditions
		Route      []string
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		return answer{
			mootest.Must(dm.Load(ctx, src, reader, reader.PubKey(), mootest.Epoch, now)), mootest.Must(letter.Load(ctx, src, reader.PubKey(), now)),
			mootest.Must(geocache.Load(ctx, src, cache, now)), mootest.Must(weather.Load(ctx, src, pub("station"), mootest.Epoch, now)),
			mootest.Must(mootest.Must(dm.LoadRoutes(ctx, src, []string{reader.PubKey()}, now)).To(reader.PubKey())),
		}
	})
	assert.Equal(t, []int{1, 121, many + 1, 1}, []int{len(got.Inbox.Conversations), len(got.Mailbox.Received), len(got.Cache.Finds), len(got.Conditions.Latest)})
	assert.Equal(t, []string{"ws://127.0.0.1"}, got.Route)
}
