package simulation

import (
	"context"
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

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
	"github.com/nostrmoot/moot/profile"
	"github.com/nostrmoot/moot/profiletabs"
)

// scripts has every loader.
var scripts = sync.OnceValue(func() (all []*script) {
	for _, write := range []func(*script){badges, club, decision, actions, campaigns, pets, messages, outdoors, people} {
		all = append(all, &script{})
		write(all[len(all)-1])
	}
	return all
})

func badges(s *script) {
	founding := mootest.Must(hierarchy.Found(context.Background(), mootest.Key("captain"), hierarchy.Community{Slug: "crew", Name: "Crew"},
		[]hierarchy.Badge{{Name: "Mate"}}, moot.At(mootest.Epoch)))
	s.events = founding.Events
	crew := founding.Community.Address()
	award := s.sign("captain", founding.Community.Award(1, pub("mate")))
	s.sign("mate", draft{Kind: hierarchy.KindProfileBadges, Tags: nostr.Tags{award.Tags.Find("a")[:2], {"e", award.ID}}})
	for i := range 6 {
		s.sign("mate", hierarchy.Post{Community: crew, Content: fmt.Sprint(i)})
	}
	s.loaders = []loader{
		fixed("hierarchy.Load", with1(hierarchy.Load, crew), moot.Newest(3)),
		fixed("hierarchy.LoadMemberships", with1(hierarchy.LoadMemberships, pub("mate"))),
		fixed("hierarchy.LoadShownBadges", with1(hierarchy.LoadShownBadges, pub("mate"))),
	}
}

func club(s *script) {
	key := pub("club")
	list := s.sign("club", communikey.ProfileList{Slug: "writers", Members: []string{pub("writer")}})
	s.sign("club", communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "All", Kinds: communikey.Kinds(7, 9, 1111, 30023), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}}}},
	})
	s.sign("club", profile.Profile{Name: "The Club"})
	s.sign("writer", draft{Kind: nostr.KindFollowList, Tags: nostr.Tags{{"p", key}}})
	article := s.sign("writer", draft{Kind: nostr.KindArticle, Content: "Long", Tags: nostr.Tags{{"d", "article"}}})
	s.sign("writer", communikey.Targeting{Publication: moot.TargetOf(article), Destinations: []communikey.Destination{{Community: key}}})
	for _, who := range []string{"writer", "outsider"} {
		s.sign(who, communikey.Message{Community: key, Content: "Hello"})
		s.sign(who, moot.Comment{Root: moot.TargetOf(article), Content: "Good"})
	}
	id := mootest.ID("branch")
	branch := s.sign("club", communikey.Community{Slug: id, Name: "Branch", Relays: []communikey.Relay{{URL: "wss://relay.example.com"}}, Sections: []communikey.Section{{
		Name: "All", Kinds: communikey.Kinds(9),
		Lists: []communikey.Ref{{Address: moot.AddressOf(s.sign("club", communikey.ProfileList{Slug: id + "-all", Members: []string{pub("writer")}}))}},
	}}})
	s.sign("writer", communikey.Message{Community: id, Content: "Hello"})
	s.loaders = []loader{
		fixed("communikey.LoadAddress", with1(communikey.LoadAddress, moot.AddressOf(branch))),
		fixed("communikey.Load", with1(communikey.Load, key)),
		fixed("communikey.LoadDiscussion", with2(communikey.LoadDiscussion, article, nil)),
		fixed("communikey.LoadMemberships", with2(communikey.LoadMemberships, nil, pub("writer"))),
	}
}

func decision(s *script) {
	const entity, city = "decision:city-riverside:06", "city-riverside"
	trust, publishers := civic.Trust{Jurisdiction: city, Issuers: []string{pub("library")}}, []string{pub("civic relay")}
	action := moot.AddressOf(s.sign("organiser", civic.Action{Jurisdiction: city, Initiative: "initiative:depot", Type: civic.ActionShare, Description: "Tell a friend"}))
	s.sign("civic relay", civic.Entity{Slug: entity, Jurisdiction: city, Type: civic.EntityDecision, Title: "Depot"})
	s.sign("civic relay", civic.Notification{Type: civic.NotificationAgendaPublished, Jurisdiction: city})
	s.sign("ana", civic.KeyLink{
		OldKey: "0311dd0dd85b40c79238dbbfc8e1d6601f3f475a8020d3b05d937852c0db85080c",
		OldSig: "304602210092e779498cb203bd7612c6b8abc9b09d0ddde10ba0960144681c167ce7d817c9022100d00c03a8f7b60c9232e5b033d86febff8dd2f0c5c2c139e6ec6a69d7f429aec0",
	})
	for i, dialect := range []civic.Dialect{civic.DialectSpec, civic.DialectClient} {
		who := fmt.Sprint("resident ", i)
		s.sign(who, civic.Voice{Entity: entity, Jurisdiction: city, Stance: civic.StanceSupport, Dialect: dialect})
		s.sign("library", civic.Attestation{Subject: pub(who), Jurisdiction: city, Type: civic.AttestationMail})
		s.sign(who, civic.Commitment{Action: action, Jurisdiction: city, Dialect: dialect})
	}
	s.sign("resident 1", civic.Completion{Action: action})
	s.sign("resident 1", civic.Comment{Entity: entity, Content: "At last."})
	s.sign("resident 0", civic.Vouch{Subject: pub("resident 1")})
	s.loaders = []loader{
		fixed("civic.LoadTally", with2(civic.LoadTally, entity, trust)),
		fixed("civic.LoadTallies", with2(civic.LoadTallies, []string{entity}, trust)),
		fixed("civic.LoadProgress", with1(civic.LoadProgress, action)),
		fixed("civic.LoadDiscussion", with2(civic.LoadDiscussion, entity, trust)),
		fixed("civic.LoadRoll", with1(civic.LoadRoll, trust)),
		fixed("civic.LoadVouchers", with1(civic.LoadVouchers, pub("resident 1"))),
		fixed("civic.LoadHistory", with3(civic.LoadHistory, pub("resident 1"), []civic.Trust{trust}, nil)),
		fixed("civic.LoadInbox", with2(civic.LoadInbox, civic.Subscription{Jurisdiction: city}, publishers)),
		fixed("civic.LoadEntities", with2(civic.LoadEntities, city, publishers)),
		fixed("civic.LoadKeyLinks", civic.LoadKeyLinks),
	}
}

const kenya agora.Country = "KE"

func (s *script) zap(ev *nostr.Event) agora.Providers {
	request := mootest.Sign("fan", 0, agora.ZapRequest{Recipient: ev.PubKey, EventID: ev.ID, Millisats: 21_000, Relays: []string{"wss://relay.example.com"}}).String()
	s.sign("wallet", agora.ZapReceipt{Recipient: ev.PubKey, EventID: ev.ID, Request: request, Invoice: mootest.Invoice("lnbc210n", "preimage", request)})
	return agora.Providers{Keys: []string{pub("wallet")}}
}

func actions(s *script) {
	admins := []string{pub("admin")}
	s.sign("admin", agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: kenya}}})
	action := moot.AddressOf(s.sign("kim", agora.Action{Slug: "mural", Title: "Paint a mural", Type: agora.ActionArt, Country: kenya}))
	s.sign("painter", agora.Submission{Action: action, Content: "First"})
	wallet := s.zap(s.sign("sculptor", agora.Submission{Action: action, Content: "Best"}))
	comment := s.sign("painter", moot.Comment{Root: kenya.Target(), Content: "Hello"})
	s.sign("kim", agora.Pins{Country: kenya, EventIDs: []string{comment.ID}})
	s.sign("kim", mootest.Must(agora.ComputeStats(kenya, admins, wallet, s.events, moot.At(dawn))).Stats)
	s.loaders = []loader{
		fixed("agora.LoadActions", with2(agora.LoadActions, kenya, admins)),
		fixed("agora.LoadSubmissions", with3(agora.LoadSubmissions, action, admins, wallet)),
		fixed("agora.LoadPins", with2(agora.LoadPins, kenya, admins)),
		fixed("agora.LoadStats", with2(agora.LoadStats, kenya, admins)),
		fixed("agora.LoadComputedStats", with3(agora.LoadComputedStats, kenya, admins, wallet)),
		fixed("agora.LoadTrust", with1(agora.LoadTrust, admins)),
	}
}

func campaigns(s *script) {
	team := agora.Moderators{List: moot.AddressOf(s.sign("owner", agora.ModeratorList{Slug: "team", PubKeys: []string{pub("mo")}}))}
	group := moot.AddressOf(s.sign("conductor", draft{Kind: hierarchy.KindCommunity, Tags: nostr.Tags{{"d", "choir"}, {"t", "agora"}}}))
	well := moot.AddressOf(s.sign("digger", agora.Campaign{Slug: "well", Title: "A well", BitcoinAddress: "bc1qqgpqyqszqgpqyqszqgpqyqszqgpqyqsz4desz8", Country: kenya}))
	hall := moot.AddressOf(s.sign("conductor", agora.Action{Slug: "hall", Title: "Find a hall", Country: kenya, Group: group}))
	s.sign("mo", agora.Verification{Campaign: well})
	s.sign("mo", agora.VerifierStatement{Content: "We visit."})
	s.sign("mo", agora.Label{Subject: well, Decision: agora.DecisionFeatured})
	entry := s.sign("singer", agora.Submission{Action: hall, Content: "The barn"})
	s.sign("conductor", agora.PinnedComments{Root: hall, EventIDs: []string{entry.ID}})
	wallet := s.zap(entry)
	s.loaders = []loader{
		fixed("agora.LoadCampaigns", with2(agora.LoadCampaigns, kenya, team)),
		fixed("agora.LoadCampaign", with2(agora.LoadCampaign, well, team)),
		fixed("agora.LoadPledges", with2(agora.LoadPledges, kenya, team)),
		fixed("agora.LoadGroupPledges", with1(agora.LoadGroupPledges, group)),
		fixed("agora.LoadPledgeSubmissions", with2(agora.LoadPledgeSubmissions, hall, wallet)),
		fixed("agora.LoadCuration", with1(agora.LoadCuration, team)),
		fixed("agora.LoadVerifier", with1(agora.LoadVerifier, pub("mo"))),
		fixed("agora.LoadPinnedComments", with1(agora.LoadPinnedComments, hall)),
	}
}

func pets(s *script) {
	egg := mootest.Must(blobbi.NewEgg(pub("keeper"), "0123456789", "Pebble", mootest.Epoch, nil))
	egg = mootest.Must(blobbi.ParsePet(s.sign("keeper", egg)))
	pet := mootest.Must(blobbi.ParsePet(s.sign("keeper", mootest.Must(egg.Hatch(mootest.Epoch, nil)))))
	s.sign("keeper", blobbi.Profile{Companion: pet.Slug})
	s.sign("keeper", blobbi.Record{Pet: pet.Slug, Type: blobbi.RecordHatched})
	for i := range 3 {
		s.sign(fmt.Sprint("visitor ", i), blobbi.Interaction{Pet: pet.Address(), Action: blobbi.ActionPlay, Origin: "companion"})
	}
	s.loaders = []loader{
		fixed("blobbi.Load", with1(blobbi.Load, pub("keeper"))),
		fixed("blobbi.LoadInteractions", with2(blobbi.LoadInteractions, pet, nil)),
		fixed("blobbi.LoadHistory", with1(blobbi.LoadHistory, pet.Address())),
	}
}

func messages(s *script) {
	ctx, sender := context.Background(), mootest.Key("sender")
	s.sign(user, dm.InboxRelays{Relays: []string{"wss://relay.example.com"}})
	s.sign("sender", mootest.Must(letter.Seal(ctx, sender, pub(user), letter.Contents{Body: "Dear you"})))
	for i := range 3 {
		message := dm.Message{Recipients: []string{pub(user)}, Content: fmt.Sprint(i)}
		for _, envelope := range mootest.Must(dm.Compose(ctx, sender, message, dm.ProtocolNIP17, moot.At(mootest.Epoch))).Envelopes {
			s.add(envelope.Event)
		}
	}
	inbox := fixed("dm.Load", with3(dm.Load, nostr.Cipher(mootest.Key(user)), pub(user), 0))
	s.loaders = []loader{
		inbox, inbox, // more often, as it alone needs a login
		fixed("dm.LoadRoutes", func(ctx context.Context, src moot.Source, opts ...moot.Option) ([]string, error) {
			routes, err := dm.LoadRoutes(ctx, src, []string{pub(user)}, opts...)
			if err != nil {
				return nil, err
			}
			urls, _ := routes.To(pub(user)) // none is an answer too
			return urls, nil
		}),
		fixed("letter.Load", with1(letter.Load, pub(user))),
	}
}

func outdoors(s *script) {
	cache := moot.AddressOf(s.sign("hider", geocache.Listing{Slug: "oak", Name: "Oak", Geohash: "u4pruydqq", Difficulty: 1, Terrain: 1, Size: geocache.SizeSmall}))
	list := moot.AddressOf(s.sign("walker", geocache.List{Slug: "coast", Title: "The Coast", Caches: []moot.Address{cache}}))
	for i := range 3 {
		s.sign(fmt.Sprint("seeker ", i), geocache.FoundLog{Cache: cache, Content: "Found it"})
		s.sign("station", weather.Reading{Measurements: []weather.Measurement{{Sensor: weather.Sensor{Type: weather.SensorTemperature}, Value: float64(i)}}})
	}
	s.loaders = []loader{
		fixed("geocache.Load", with1(geocache.Load, cache)),
		fixed("geocache.LoadList", with1(geocache.LoadList, list)),
		fixed("weather.Load", with2(weather.Load, pub("station"), mootest.Epoch)),
	}
}

func people(s *script) {
	board := moot.AddressOf(s.sign("secretary", committee.Committee{Slug: "events", Title: "Events"}))
	s.sign("reader", profiletabs.List{
		Variables: []profiletabs.Variable{profiletabs.Follows()},
		Tabs:      []profiletabs.Tab{{Label: "Feed", Filter: profiletabs.Filter{Authors: []string{"$follows"}}}},
	})
	s.sign("reader", draft{Kind: nostr.KindFollowList, Tags: nostr.Tags{{"p", pub("secretary")}}})
	for _, name := range []string{"Ana", "Ben"} {
		s.sign("secretary", committee.Member{Committee: board, Name: name})
		s.sign("reader", profile.Profile{Name: name})
	}
	s.loaders = []loader{
		fixed("committee.Load", with1(committee.Load, []string{pub("secretary")})),
		fixed("profiletabs.Load", with1(profiletabs.Load, pub("reader"))),
		fixed("profile.Load", with1(profile.Load, []string{pub("reader"), pub("secretary")})),
	}
}
