package agora_test

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/hierarchy"
)

// In these examples Ana moderates, and Ben raises money for a well.
var ourModerators = agora.Moderators{Keys: []string{ana.PubKey()}}

// An invented address. Never pay it.
const bensAddress = "bc1qqgpqyqszqgpqyqszqgpqyqszqgpqyqsz4desz8"

func fundraiser() (well moot.Address, events []*nostr.Event) {
	ev := must(moot.Sign(ctx, ben, agora.Campaign{Title: "A well", BitcoinAddress: bensAddress, Country: "KE"}))
	well = moot.AddressOf(ev)
	return well, []*nostr.Event{
		ev,
		must(moot.Sign(ctx, ana, agora.Label{Subject: well, Decision: agora.DecisionFeatured})),
		must(moot.Sign(ctx, ana, agora.Verification{Campaign: well})),
	}
}

func ExampleCampaign() {
	c := agora.Campaign{Title: "A well", BitcoinAddress: bensAddress, GoalUSD: 900, Marked: true}
	fmt.Println(c.PaymentLink())

	c.BitcoinAddress = strings.Replace(bensAddress, "z", "x", 1)
	fmt.Println(c.Validate())
	// Output:
	// bitcoin:bc1qqgpqyqszqgpqyqszqgpqyqszqgpqyqsz4desz8 <nil>
	// invalid: w: must have a right checksum, in one letter case
}

func ExampleResolveCampaigns() {
	_, events := fundraiser()
	listing := must(agora.ResolveCampaigns("KE", ourModerators, events))
	for _, c := range listing.Featured {
		fmt.Println(c.Title, "has", len(listing.Curation.Verifications(c.Address())), "verification")
	}
	// Output: A well has 1 verification
}

func ExampleResolveCampaign() {
	well, events := fundraiser()
	page := must(agora.ResolveCampaign(well, ourModerators, events))
	fmt.Println(page.Campaign.Title, "is verified by", names[page.Verifications[0].Author])
	// Output: A well is verified by Ana
}

func ExampleResolveCuration() {
	well, events := fundraiser()
	events = append(events, must(moot.Sign(ctx, ana, agora.Label{Subject: well, Decision: agora.DecisionHidden})))
	curation := must(agora.ResolveCuration(ourModerators, events))
	fmt.Println(curation.IsHidden(well), len(curation.Featured))
	// Output: true 0
}

func ExampleResolveVerifier() {
	well, events := fundraiser()
	verifier := must(agora.ResolveVerifier(ana.PubKey(), events))
	fmt.Println(len(verifier.Verifications))

	events = append(events, must(moot.Sign(ctx, ana, verifier.Retract(well))))
	fmt.Println(len(must(agora.ResolveVerifier(ana.PubKey(), events)).Verifications))
	// Output:
	// 1
	// 0
}

func ExampleLabel() {
	well, _ := fundraiser()
	fmt.Println(must(moot.Sign(ctx, ana, agora.Label{Subject: well, Decision: agora.DecisionHidden})).Tags[:2])
	// Output: [[L agora.moderation] [l hidden agora.moderation]]
}

func ExampleVerification() {
	well, _ := fundraiser()
	fmt.Println(must(moot.Sign(ctx, ana, agora.Verification{Campaign: well})).Tags[:2])
	// Output: [[L agora.verified] [l verified agora.verified]]
}

func ExampleModeratorList() {
	list := must(moot.Sign(ctx, ana, agora.ModeratorList{Slug: "team", PubKeys: []string{kim.PubKey()}}))
	curation := must(agora.ResolveCuration(agora.Moderators{List: moot.AddressOf(list)}, []*nostr.Event{list}))
	fmt.Println(names[curation.Moderators[0]])
	// Output: Kim
}

func ExampleVerifierStatement() {
	statement := must(agora.ParseVerifierStatement(must(moot.Sign(ctx, ana, agora.VerifierStatement{Content: "We visit each site."}))))
	fmt.Println(statement.Content, statement.IsWithdrawn())
	// Output: We visit each site. false
}

func ExamplePinnedComments() {
	well, _ := fundraiser()
	_, err := moot.Sign(ctx, cy, agora.PinnedComments{Root: well})
	fmt.Println(err)
	// Output: invalid: pubkey: must be the author of the event that the comments are under
}

func ExampleResolvePinnedComments() {
	well, events := fundraiser()
	news := must(moot.Sign(ctx, ben, moot.Comment{Root: moot.Target{Address: well}, Content: "We struck water"}))

	pins := must(agora.ResolvePinnedComments(well, events)).Pins
	pins.EventIDs = slices.Insert(pins.EventIDs, 0, news.ID)
	events = append(events, news, must(moot.Sign(ctx, ben, pins)))

	fmt.Println(must(agora.ResolvePinnedComments(well, events)).Comments[0].Content)
	// Output: We struck water
}

func ExampleResolvePledges() {
	pledge := must(moot.Sign(ctx, cy, agora.Action{Title: "Mend the bridge", BountySats: 5000, Country: "KE", Marked: true}))
	for _, a := range must(agora.ResolvePledges("KE", ourModerators, []*nostr.Event{pledge})).Running {
		fmt.Println(names[a.Author], "pledges", a.BountySats, "sats:", a.Title)
	}
	// Output: Cy pledges 5000 sats: Mend the bridge
}

func ExampleResolveGroupPledges() {
	group := &nostr.Event{Kind: hierarchy.KindCommunity, CreatedAt: nostr.Now(), Tags: nostr.Tags{{"d", "choir"}, {"t", "agora"}}}
	if err := kim.SignEvent(ctx, group); err != nil {
		panic(err)
	}
	pledge := agora.Action{Title: "Find a hall", BountySats: 5000, Group: moot.AddressOf(group)}
	events := []*nostr.Event{group, must(moot.Sign(ctx, kim, pledge)), must(moot.Sign(ctx, cy, pledge))}

	for _, a := range must(agora.ResolveGroupPledges(pledge.Group, events)).Running {
		fmt.Println(a.Title, "by", names[a.Author])
	}
	// Output: Find a hall by Kim
}

func ExampleResolvePledgeSubmissions() {
	pledge, events := campaign()
	for _, entry := range must(agora.ResolvePledgeSubmissions(pledge, ourProviders, events)).OnTime {
		fmt.Println(entry.Submission.Content, entry.Sats())
	}
	// Output: An acacia 21
}

func ExampleCampaignList() {
	well := moot.Address{Kind: agora.KindCampaign, PubKey: moot.GenerateKey().PubKey(), Identifier: "well"}
	ev := must(moot.Sign(context.Background(), moot.GenerateKey(), agora.CampaignList{Slug: agora.FeaturedSlug, Campaigns: []moot.Address{well}}))
	fmt.Println(ev.Kind, must(agora.ParseCampaignList(ev)).Campaigns[0].Identifier)
	// Output: 30003 well
}
