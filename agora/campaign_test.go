package agora_test

import (
	"bytes"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// Invented: nobody has the keys to these.
var (
	address = segwit(bech32.Encode, "bc", 20)
	code    = segwit(bech32.EncodeM, "sp", 66)
)

func segwit(encode func(string, []byte) (string, error), prefix string, size int) string {
	return mootest.Must(encode(prefix, append([]byte{0}, mootest.Must(bech32.ConvertBits(bytes.Repeat([]byte{2}, size), 8, 5, true))...)))
}

func appeal(slug string, country agora.Country) agora.Campaign {
	return agora.Campaign{Slug: slug, Title: slug, Country: country, BitcoinAddress: address}
}

func campaignSlugs(campaigns []agora.Campaign) (names []string) {
	for _, c := range campaigns {
		names = append(names, c.Slug)
	}
	return names
}

func TestCampaignModel(t *testing.T) {
	mootest.CheckModel(t, agora.Campaign{
		Slug: "well", Title: "A well", Summary: "Water", Banner: "https://example.com/w.png", BitcoinAddress: address, SilentPaymentCode: code,
		GoalUSD: 900, Country: "KE", Topics: []string{"water"}, Marked: true, PublishedAt: after(-1), Content: "# Dig",
	}, agora.ParseCampaign)
	mootest.RequireProblem(t, agora.Campaign{Banner: "http://example.com", GoalUSD: -1, Country: "ke"}.Validate(), "title", "w", "banner", "goal", "i")
	mootest.RequireProblem(t, agora.Campaign{Title: "Swapped", BitcoinAddress: code, SilentPaymentCode: address}.Validate(), "w")
	assert.NotContains(t, agora.Campaign{Title: "Oops", BitcoinAddress: "a private key"}.Validate().Error(), "a private key")
}

func TestCampaignWallets(t *testing.T) {
	parse := func(wallets ...string) (agora.Campaign, error) {
		tags := nostr.Tags{{"d", "well"}, {"title", "A well"}}
		for _, w := range wallets {
			tags = append(tags, nostr.Tag{"w", w})
		}
		return agora.ParseCampaign(mootest.Raw("ben", 0, agora.KindCampaign, "", tags...))
	}
	for link, wallets := range map[string][]string{
		"bitcoin:" + address: {address}, "bitcoin:?sp=" + code: {code}, "bitcoin:" + address + "?sp=" + code: {code, address},
	} {
		c := mootest.Must(parse(wallets...))
		assert.Equal(t, link, mootest.Must(c.PaymentLink()))
		mootest.CheckRebuilds(t, c.Event, c)
	}
	for _, wallets := range [][]string{nil, {""}, {"", address}, {address, address}, {code, code}, {address + "q"}, {address, code + "q"}, {code, segwit(bech32.Encode, "tb", 20)}} {
		_, err := parse(wallets...)
		mootest.RequireProblem(t, err, "w")
	}
	_, err := agora.Campaign{BitcoinAddress: address + "?amount=1"}.PaymentLink()
	mootest.RequireProblem(t, err, "w")
}

func TestACampaignsEditLeavesNoStaleTag(t *testing.T) {
	c := appeal("well", "KE")
	c.Banner, c.Extra = "https://example.com/a.png", nostr.Tags{{"imeta", "url https://example.com/a.png", "m image/png"}}
	c = mootest.Must(agora.ParseCampaign(mootest.Sign("ben", 0, c)))
	assert.Subset(t, mootest.Sign("ben", day, c).Tags, nostr.Tags{c.Extra[0], {"k", "iso3166"}, {"published_at", "1767225600"}})

	c.Banner, c.Country = "https://example.com/b.png", ""
	assert.NotRegexp(t, "imeta|iso3166", mootest.Sign("ben", day, c).String())
}

func TestCampaigns(t *testing.T) {
	s := newStory()
	well, school := s.sign("ben", appeal("well", "KE")), s.sign("cy", appeal("school", "KE"))
	s.sign("dee", appeal("abroad", "VE"))
	s.sign("dee", appeal("anywhere", ""))
	scam := s.sign("eve", appeal("scam", "KE"))
	closed := s.sign("ben", appeal("closed", "KE"))
	s.sign("ben", moot.Deletion{Addresses: []moot.Address{moot.AddressOf(closed)}})
	broken := s.sign("ben", appeal("broken", "KE"))
	s.raw("ben", agora.KindCampaign, "", nostr.Tag{"d", "broken"}, nostr.Tag{"title", "X"}, nostr.Tag{"i", "iso3166:KE"}, nostr.Tag{"w", "bc1q"})
	s.label("mo", scam, agora.DecisionHidden)
	for _, ev := range []*nostr.Event{school, well, closed, scam} {
		s.label("mo", ev, agora.DecisionFeatured)
	}
	s.sign("mo", agora.Verification{Campaign: moot.AddressOf(well)})

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(5, s.events)} {
		l := mootest.Must(agora.ResolveCampaigns("KE", team, events))
		assert.Equal(t, []string{"school", "well"}, campaignSlugs(l.Campaigns))
		assert.Equal(t, []string{"well", "school"}, campaignSlugs(l.Featured))
		assert.Len(t, mootest.Must(agora.ResolveCampaigns(agora.Global, team, events)).Campaigns, 4)
		assert.Len(t, mootest.Must(agora.ResolveCampaigns("KE", agora.Moderators{}, events)).Campaigns, 3)

		assert.True(t, mootest.Must(agora.ResolveCampaign(moot.AddressOf(scam), team, events)).Hidden)
		assert.Len(t, mootest.Must(agora.ResolveCampaign(moot.AddressOf(well), team, events)).Verifications, 1)
		for _, gone := range []*nostr.Event{closed, broken} {
			_, err := agora.ResolveCampaign(moot.AddressOf(gone), team, events)
			assert.ErrorIs(t, err, moot.ErrNotFound)
		}
	}
	assert.Equal(t, agora.ReasonHidden, mootest.ReasonFor(scam, mootest.Must(agora.ResolveCampaigns("KE", team, s.events)).Ignored()))
}

func TestFeaturedCampaignsAreInTheCuratorsOrder(t *testing.T) {
	var events []*nostr.Event
	var addresses []moot.Address
	group := moot.Address{Kind: 34550, PubKey: mootest.Pub("ana"), Identifier: "village"}
	for i, title := range []string{"Well", "Roof", "Mill"} {
		c := agora.Campaign{Slug: title, Title: title, BitcoinAddress: "bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4", Group: group}
		events = append(events, mootest.Sign("ana", i, c))
		addresses = append(addresses, moot.AddressOf(events[i]))
	}
	list := func(campaigns ...moot.Address) agora.CampaignList {
		return agora.CampaignList{Slug: agora.FeaturedSlug, Campaigns: campaigns}
	}
	mootest.CheckModel(t, list(addresses...), agora.ParseCampaignList)
	events = append(events, mootest.Sign("curator", 5, list(addresses[0], addresses[2], addresses[1], addresses[0])), mootest.Sign("mod", 6, list(addresses[1])),
		mootest.Sign("eve", 7, list(addresses[0])), mootest.Sign("mod", 8, agora.Label{Subject: addresses[2], Decision: agora.DecisionHidden}))
	for curator, want := range map[string][]string{mootest.Pub("curator"): {"Well", "Roof"}, "": {"Roof"}, mootest.Pub("idle"): nil} {
		moderators := agora.Moderators{Keys: []string{mootest.Pub("mod")}, Curator: curator}
		var titles []string
		for _, c := range mootest.Must(agora.LoadCampaigns(t.Context(), moot.NewMemorySource(events...), agora.Global, moderators)).Featured {
			titles = append(titles, c.Title)
			assert.Equal(t, group, c.Group)
		}
		assert.Equal(t, want, titles)
	}
}
