package agora_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
)

// The examples share a campaign: Ana is the admin and has made Kim the organizer
// for Kenya. Kim has posted an action, Ben has entered, and Cy has zapped him.
var (
	ctx               = context.Background()
	ana, kim, ben, cy = moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	lnurlServer       = moot.GenerateKey()
	names             = map[string]string{ana.PubKey(): "Ana", kim.PubKey(): "Kim", ben.PubKey(): "Ben", cy.PubKey(): "Cy"}

	ourAdmins    = []string{ana.PubKey()}
	ourProviders = agora.Providers{Keys: []string{lnurlServer.PubKey()}}
)

// An unsigned invoice for 21 sats.
var invoice21 = "lnbc210n1qqqqqqqpp52rv93cyctmx87czp32hse3dttpl59sjhp2yyp9dfarx2e58k23w" + strings.Repeat("q", 105) + "44n3lg"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func campaign() (action moot.Address, events []*nostr.Event) {
	sign := func(key moot.Key, m moot.Model) *nostr.Event {
		events = append(events, must(moot.Sign(ctx, key, m)))
		return events[len(events)-1]
	}
	sign(ana, agora.Organizers{Appointed: []agora.Organizer{{PubKey: kim.PubKey(), Country: "KE"}}})
	action = moot.AddressOf(sign(kim, agora.Action{Title: "Plant a tree", Type: agora.ActionPhoto, BountySats: 10_000, Country: "KE"}))
	entry := sign(ben, agora.Submission{Action: action, Content: "An acacia"})
	request := must(moot.Sign(ctx, cy, agora.ZapRequest{Recipient: entry.PubKey, EventID: entry.ID, Relays: []string{"ws://127.0.0.1:7777"}}))
	sign(lnurlServer, agora.ZapReceipt{Recipient: entry.PubKey, EventID: entry.ID, Invoice: invoice21, Request: request.String()})
	return action, events
}

func ExampleResolveTrust() {
	_, events := campaign()
	trust := must(agora.ResolveTrust(ourAdmins, events))
	fmt.Println(trust.Allows(kim.PubKey(), "KE"), trust.Allows(kim.PubKey(), "VE"), trust.Allows(kim.PubKey(), agora.Global))
	// Output: true false false
}

func ExampleResolveActions() {
	_, events := campaign()
	events = append(events, must(moot.Sign(ctx, kim, agora.Action{Title: "Paint a wall", Type: agora.ActionArt, Country: "VE"})))

	listing := must(agora.ResolveActions(agora.Global, ourAdmins, events))
	for _, a := range listing.Running {
		fmt.Println(a.Country, a.Title, a.BountySats)
	}
	// Output: KE Plant a tree 10000
}

func ExampleResolveSubmissions() {
	action, events := campaign()
	events = append(events, must(moot.Sign(ctx, cy, agora.Submission{Action: action, Content: "A baobab"})))

	ranking := must(agora.ResolveSubmissions(action, ourAdmins, ourProviders, events))
	for _, entry := range ranking.OnTime {
		fmt.Println(entry.Submission.Content, entry.Sats())
	}
	// Output:
	// An acacia 21
	// A baobab 0
}

func ExampleLoadSubmissions() {
	action, events := campaign()
	source := moot.NewMemorySource(events...) // or a relays.Client

	// The nostrPubkey of each wallet service that the organizers trust.
	providers := agora.Providers{Keys: []string{lnurlServer.PubKey()}}

	ranking, err := agora.LoadSubmissions(ctx, source, action, ourAdmins, providers)
	fmt.Println(ranking.OnTime[0].Sats(), err)
	// Output: 21 <nil>
}

func ExampleResolveZaps() {
	_, events := campaign()
	for _, zap := range must(agora.ResolveZaps(ourProviders, events)).Counted {
		fmt.Println(names[zap.Payer], "paid", names[zap.Receipt.Recipient], zap.Millisats, "millisats")
	}
	// Output: Cy paid Ben 21000 millisats
}

func ExampleResolvePins() {
	action, events := campaign()
	entry := must(agora.ResolveSubmissions(action, ourAdmins, ourProviders, events)).OnTime[0].Submission

	pins := must(agora.ResolvePins("KE", ourAdmins, events)).Pins
	pins.EventIDs = append(pins.EventIDs, entry.ID)
	events = append(events, must(moot.Sign(ctx, kim, pins)))

	pins = must(agora.ResolvePins("KE", ourAdmins, events)).Pins
	fmt.Println(len(pins.EventIDs), "pinned by", names[pins.Author])
	// Output: 1 pinned by Kim
}

func ExampleComputeStats() {
	_, events := campaign()
	events = append(events, must(moot.Sign(ctx, cy, moot.Comment{Root: agora.Country("KE").Target(), Content: "Habari"})))

	week := must(agora.ComputeStats("KE", ourAdmins, ourProviders, events)).Stats.Last7Days
	fmt.Println(*week.Comments, *week.Submissions, *week.ZapSats)
	fmt.Println(names[week.TopDonors[0].PubKey], week.TopActions[0].Title)
	// Output:
	// 1 1 21
	// Cy Plant a tree
}

func ExampleResolveStats() {
	_, events := campaign()
	computed := must(agora.ComputeStats("KE", ourAdmins, ourProviders, events))
	events = append(events, must(moot.Sign(ctx, kim, computed.Stats)))

	stats := must(agora.ResolveStats("KE", ourAdmins, events)).Stats
	fmt.Println(*stats.AllTime.ZapSats, "sats, says", names[stats.Author])
	// Output: 21 sats, says Kim
}

func ExampleResolveChat() {
	room := must(agora.Geohash(-1.29, 36.82, 5))
	ghost := agora.NewGhost("quietheron") // or "" for a new handle
	events := []*nostr.Event{
		must(moot.Sign(ctx, ghost.Key, ghost.Message(room, "Anyone in Nairobi?"))),
		must(moot.Sign(ctx, ben, agora.Heartbeat{Geohash: room})),
	}

	chat := must(agora.ResolveChat(room, events))
	fmt.Println(chat.Geohash, len(chat.Present), "present")
	for _, m := range chat.Messages {
		fmt.Printf("<%s> %s\n", m.DisplayName(), m.Content)
	}
	// Output:
	// kzf0t 2 present
	// <quietheron> Anyone in Nairobi?
}

func ExampleResolveActivity() {
	events := []*nostr.Event{
		must(moot.Sign(ctx, ben, agora.Message{Geohash: "kzf0t", Content: "Habari"})),
		must(moot.Sign(ctx, cy, agora.Heartbeat{Geohash: "u33db"})),
	}
	for _, room := range must(agora.ResolveActivity(events)).Rooms {
		fmt.Printf("%.1f,%.1f: %d said, %d present\n", room.Lat, room.Lon, len(room.Messages), len(room.Present))
	}
	// Output:
	// -1.3,36.8: 1 said, 1 present
	// 52.5,13.4: 0 said, 1 present
}

func ExampleReadCatalogue() {
	catalogue := must(agora.ReadCatalogue(strings.NewReader(`Relay URL,Latitude,Longitude
berlin.example,52.5,13.4
nowhere.example,north,0
kampala.example:443,0.3,32.6`)))
	fmt.Println(catalogue.Skipped)
	fmt.Println(must(catalogue.ChatRelays("kzf0t", 1)))
	// Output:
	// [line 3: invalid: latitude "north": must be a number of degrees, such as -74.01]
	// [wss://kampala.example wss://nos.lol wss://relay.damus.io wss://relay.primal.net]
}

func ExampleAction() {
	a := agora.Action{Title: "Plant a tree", Type: agora.ActionPhoto, BountySats: 10_000, Country: "KE"}
	a = must(agora.ParseAction(must(moot.Sign(ctx, kim, a, moot.At(1_729_000_000)))))
	end, _ := a.Ends()
	fmt.Println(a.Slug, end, a.Status(end-1), a.Status(end))
	// Output: plant-a-tree-1729000000 1729172800 running ended
}

func ExampleSubmission() {
	action, _ := campaign()
	entry := must(agora.ParseSubmission(must(moot.Sign(ctx, ben, agora.Submission{Action: action, Content: "An acacia"}))))
	reply := entry.Reply("Lovely")
	fmt.Println(reply.Action == action, names[reply.Parent.Author])
	// Output: true Ben
}

func ExampleOrganizers() {
	ev := must(moot.Sign(ctx, ana, agora.Organizers{Appointed: []agora.Organizer{{PubKey: kim.PubKey(), Country: "KE"}}}))
	fmt.Println(ev.Tags[0], names[ev.Tags[1][1]], ev.Tags[1][3])
	// Output: [d agora-organizers] Kim KE
}

func ExamplePins() {
	ev := must(moot.Sign(ctx, kim, agora.Pins{Country: "KE"}))
	fmt.Println(ev.Tags[0], ev.Content)
	// Output: [d agora-pinned-KE] {"pinnedEvents":[]}
}

func ExampleStats() {
	ev := must(moot.Sign(ctx, ana, agora.Stats{Country: agora.Global, Last7Days: agora.Period{
		Comments: new(int64(789)), TopHashtags: []agora.TopHashtag{{Hashtag: "climate", Comments: 67}},
	}}))
	fmt.Println(ev.Tags)
	// Output: [[d iso3166:ZZ] [comment_cnt_7d 789] [trending_hashtag_7d climate 67]]
}

func ExampleZapRequest() {
	ev := must(moot.Sign(ctx, cy, agora.ZapRequest{Recipient: ben.PubKey(), Millisats: 21_000, Relays: []string{"ws://127.0.0.1:7777"}}))
	fmt.Println(ev.Tags[1:])
	// Output: [[amount 21000] [relays ws://127.0.0.1:7777]]
}

func ExampleZapReceipt() {
	request := must(moot.Sign(ctx, cy, agora.ZapRequest{Recipient: ben.PubKey(), Millisats: 21_000, Relays: []string{"ws://127.0.0.1:7777"}}))
	receipt := agora.ZapReceipt{Recipient: ben.PubKey(), Invoice: invoice21, Request: request.String()}
	fmt.Println(receipt.Validate())

	receipt.Recipient = kim.PubKey()
	fmt.Println(receipt.Validate() == nil)
	// Output:
	// <nil>
	// false
}

func ExampleMessage() {
	m := agora.Message{Geohash: "U4PRU", Nickname: "stealthranger4242", Content: "Anyone here?"}
	fmt.Println(must(moot.Sign(ctx, ben, m)).Tags, m.DisplayName())
	// Output: [[g u4pru] [n stealthranger4242]] stealthranger424
}

func ExampleHeartbeat() {
	fmt.Println(must(moot.Sign(ctx, ben, agora.Heartbeat{Geohash: "u4pru", Teleported: true})).Tags)
	// Output: [[g u4pru] [t teleport]]
}
