package agora_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func standings(entries []agora.Entry) (lines []string) {
	for _, e := range entries {
		lines = append(lines, fmt.Sprint(e.Submission.Content, " ", e.Sats()))
	}
	return lines
}

func (s *story) rank(providers agora.Providers) *agora.Ranking {
	return mootest.Must(agora.ResolveSubmissions(tree, admins, providers, s.events))
}

// contest has Ben ahead of Eve, by 21 sats to none.
func contest() (s *story, ben, eve *nostr.Event) {
	s = newStory()
	action := s.sign("kim", task("tree", "KE"))
	eve, ben = s.submit("eve", action), s.submit("ben", action)
	s.zap("cy", ben, 21)
	return s, ben, eve
}

func TestRanking(t *testing.T) {
	s, ben, _ := contest()
	action := s.events[1]
	dee := s.submit("dee", action)
	s.zap("cy", dee, 15)
	s.zap("kim", dee, 15)
	reply := s.sign("fay", mootest.Must(agora.ParseSubmission(ben)).Reply("Nice"))
	s.zap("cy", reply, 500)
	s.sign("gus", moot.Delete(s.submit("gus", action)))
	s.submit("hal", s.sign("kim", task("other", "KE")))
	s.clock = 2 + 2*day - 1
	s.submit("last minute", action)
	s.zap("cy", s.submit("late", action), 99)

	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(3, s.events)} {
		r := mootest.Must(agora.ResolveSubmissions(tree, admins, wallet, events))
		assert.Equal(t, []string{"dee 30", "ben 21", "eve 0", "last minute 0"}, standings(r.OnTime))
		assert.Equal(t, []string{"late 99"}, standings(r.Late))
		assert.Equal(t, pub("kim"), r.OnTime[0].Zaps[1].Payer)
		assert.Len(t, mootest.Must(agora.ResolveZaps(wallet, events)).Counted, 5)
	}
	assert.Equal(t, agora.ReasonReply, mootest.ReasonFor(reply, s.rank(wallet).Ignored()))
}

func TestASelfMadeReceiptMovesNoRanking(t *testing.T) {
	s, _, eve := contest()
	fake := s.sign("eve's server", s.receipt("eve's friend", eve, 1_000_000))
	asked := map[string]int{}
	each := agora.Providers{Of: func(recipient string) []string {
		asked[recipient]++
		return map[string][]string{pub("ben"): {pub("wallet"), pub("eve's server")}, pub("eve"): {pub("wallet")}}[recipient]
	}}
	s.add(fake)
	for _, providers := range []agora.Providers{wallet, each} {
		r := s.rank(providers)
		assert.Equal(t, []string{"ben 21", "eve 0"}, standings(r.OnTime))
		assert.Contains(t, r.Ignored(), moot.Rejection{Event: fake, Reason: moot.ReasonUntrusted})
	}
	assert.Equal(t, map[string]int{pub("ben"): 1, pub("eve"): 1}, asked)
	assert.Equal(t, int64(21), *mootest.Must(agora.ComputeStats("KE", admins, wallet, s.events)).Stats.AllTime.ZapSats)

	assert.Equal(t, []string{"eve 0", "ben 0"}, standings(s.rank(agora.Providers{}).OnTime))
	assert.Equal(t, []string{"eve 1000000", "ben 21"}, standings(s.rank(agora.AnyProvider()).OnTime))

	_, err := agora.ResolveSubmissions(tree, admins, agora.Providers{Keys: []string{"npub1"}}, s.events)
	mootest.RequireProblem(t, err, "providers")
}

func TestAMalformedKeyFromOfMatchesNothing(t *testing.T) {
	s, _, eve := contest()
	fake := s.sign("eve's server", s.receipt("eve's friend", eve, 1_000_000))
	s.add(&nostr.Event{Kind: agora.KindZapReceipt, Tags: nostr.Tags{{"p", eve.PubKey}, {"e", eve.ID}}})
	each := agora.Providers{Of: func(string) []string { return []string{"", strings.ToUpper(fake.PubKey), pub("wallet")} }}
	r := s.rank(each)
	assert.Equal(t, []string{"ben 21", "eve 0"}, standings(r.OnTime))
	assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(fake, r.Ignored()))
	assert.Equal(t, int64(21), *mootest.Must(agora.ComputeStats("KE", admins, each, s.events)).Stats.AllTime.ZapSats)
}

func TestOnlyKeysLetsAnEntrantSignTheirOwnReceipts(t *testing.T) {
	s, _, _ := contest()
	shared := s.sign("fay", agora.Submission{Action: tree, Content: "fay", Meta: moot.Meta{Extra: nostr.Tags{{"zap", pub("gus"), "", "1"}}}})
	split := requestFor(shared, 50)
	split.Recipient = pub("gus")
	byAuthor := s.sign("fay", receiptFor(mootest.Sign("cy", 0, split), "lnbc500n"))
	byRecipient := s.sign("gus", receiptFor(mootest.Sign("dee", 0, split), "lnbc500n"))

	keys := []string{pub("wallet"), pub("fay"), pub("gus")}
	r := s.rank(agora.Providers{Of: func(string) []string { return keys }})
	assert.Equal(t, []string{"ben 21", "eve 0", "fay 0"}, standings(r.OnTime))
	for _, ev := range []*nostr.Event{byAuthor, byRecipient} {
		assert.Equal(t, moot.ReasonUntrusted, mootest.ReasonFor(ev, r.Ignored()))
	}
	assert.Equal(t, "fay 100", standings(s.rank(agora.Providers{Keys: keys}).OnTime)[0])
}

func TestReceiptsThatDoNotCount(t *testing.T) {
	s, ben, eve := contest()
	want := map[*nostr.Event]moot.Reason{}
	// try has the trusted wallet sign a receipt that Build might refuse.
	try := func(reason moot.Reason, r agora.ZapReceipt) {
		want[s.raw("wallet", agora.KindZapReceipt, "", nostr.Tag{"p", r.Recipient}, nostr.Tag{"e", r.EventID},
			nostr.Tag{"bolt11", r.Invoice}, nostr.Tag{"description", r.Request}, nostr.Tag{"amount", "999000"})] = reason
	}
	request := func(payer string, change func(*agora.ZapRequest)) *nostr.Event {
		r := requestFor(eve, 100)
		change(&r)
		return mootest.Sign(payer, s.clock, r)
	}
	honest := request("cy", func(*agora.ZapRequest) {})
	changed := func(change func(*agora.ZapReceipt)) agora.ZapReceipt {
		r := receiptFor(honest, "lnbc1u")
		change(&r)
		return r
	}
	try(moot.ReasonUnreadable, receiptFor(honest, "lnbc10n"))
	try(moot.ReasonUnreadable, changed(func(r *agora.ZapReceipt) { r.Invoice += "q" }))
	try(moot.ReasonUnreadable, changed(func(r *agora.ZapReceipt) { r.Request = eve.String() }))
	try(moot.ReasonUnreadable, changed(func(r *agora.ZapReceipt) { r.Request = strings.Replace(r.Request, `["e",`, `["p",`, 1) }))
	for _, other := range []func(*agora.ZapRequest){
		func(r *agora.ZapRequest) { r.Recipient = pub("ben") }, func(r *agora.ZapRequest) { r.EventID = ben.ID },
	} {
		r := receiptFor(request("cy", other), "lnbc1u")
		r.Recipient, r.EventID = eve.PubKey, eve.ID
		try(moot.ReasonUnreadable, r)
	}
	try(agora.ReasonUnproven, receiptFor(mootest.Forge(honest), "lnbc1u"))
	try(agora.ReasonUnproven, receiptFor(honest, "lntb1u"))
	try(agora.ReasonUnproven, receiptFor(request("cy", func(r *agora.ZapRequest) { r.Millisats = 0 }), "lnbc"))
	try(agora.ReasonSelfZap, receiptFor(request("eve", func(*agora.ZapRequest) {}), "lnbc1u"))
	try(agora.ReasonWrongRecipient, receiptFor(request("cy", func(r *agora.ZapRequest) { r.Recipient = pub("dee") }), "lnbc1u"))
	again := mootest.Must(agora.ParseZapReceipt(s.events[4]))
	again.Invoice = strings.ToUpper(again.Invoice)
	try(agora.ReasonRepeatedInvoice, again)

	r := s.rank(wallet)
	assert.Equal(t, []string{"ben 21", "eve 0"}, standings(r.OnTime))
	for ev, reason := range want {
		assert.Equal(t, reason, mootest.ReasonFor(ev, r.Ignored()), ev.CreatedAt-mootest.Epoch)
	}
	assert.Equal(t, []string{"ben 21", "eve 0"}, standings(mootest.Must(agora.ResolveSubmissions(tree, admins, wallet, s.events, moot.AssumeVerified())).OnTime))
}

func TestReceiptsAsWalletsWriteThem(t *testing.T) {
	s, _, eve := contest()
	bare := s.receipt("cy", eve, 1)
	bare.Invoice = mootest.Invoice("lnbc10n", "", "")
	s.sign("wallet", bare)
	s.sign("wallet", bare)

	ev := mootest.Sign("dee", 0, requestFor(eve, 10))
	reordered := receiptFor(ev, "lnbc100n")
	reordered.Invoice = mootest.Invoice("lnbc100n", "y", fmt.Sprintf(`{"id":%q,"pubkey":%q,"created_at":%d,"kind":9734,"tags":%s,"content":"","sig":%q}`,
		ev.ID, ev.PubKey, ev.CreatedAt, fmt.Sprintf(`[["p",%q],["e",%q],["amount","10000"],["relays","ws://127.0.0.1"]]`, eve.PubKey, eve.ID), ev.Sig))
	s.sign("wallet", reordered)

	shared := s.sign("fay", agora.Submission{Action: tree, Content: "fay", Meta: moot.Meta{Extra: nostr.Tags{{"zap", pub("gus"), "", "1"}}}})
	split := requestFor(shared, 5)
	split.Recipient = pub("gus")
	s.sign("wallet", receiptFor(mootest.Sign("cy", 0, split), "lnbc50n"))
	s.sign("wallet", receiptFor(mootest.Sign("fay", 0, split), "lnbc50n"))

	assert.Equal(t, []string{"ben 21", "eve 11", "fay 5"}, standings(s.rank(wallet).OnTime))
}

func TestADifferentHashCountsFromANamedProvider(t *testing.T) {
	s, _, eve := contest()
	r := s.receipt("cy", eve, 100)
	r.Invoice = mootest.Invoice("lnbc1u", "x", "a coffee")
	ev := s.sign("wallet", r)
	for _, providers := range []agora.Providers{wallet, {Of: func(string) []string { return wallet.Keys }}} {
		entries := s.rank(providers).OnTime
		assert.Equal(t, []string{"eve 100", "ben 21"}, standings(entries))
		assert.True(t, entries[0].Zaps[0].HashDiffers)
		assert.False(t, entries[1].Zaps[0].HashDiffers)
	}
	assert.Equal(t, agora.ReasonUnproven, mootest.ReasonFor(ev, s.rank(agora.AnyProvider()).Ignored()))
}

func TestSloppyRequestsCount(t *testing.T) {
	ben := nostr.Tag{"p", pub("ben")}
	for name, c := range map[string]struct {
		tag     nostr.Tag
		counted int
	}{
		"the recipient twice":  {ben, 1},
		"an empty amount":      {nostr.Tag{"amount", ""}, 1},
		"a word for an amount": {nostr.Tag{"amount", "NaN"}, 1},
		"a bad relay":          {nostr.Tag{"relays", "relay.example"}, 1},
		"another recipient":    {nostr.Tag{"p", pub("eve")}, 0},
		"an amount of zero":    {nostr.Tag{"amount", "0"}, 0},
		"an oversized amount":  {nostr.Tag{"amount", strings.Repeat("9", 30)}, 0},
	} {
		request := mootest.Raw("cy", 0, agora.KindZapRequest, "", ben, c.tag).String()
		receipt := mootest.Raw("wallet", 0, agora.KindZapReceipt, "", ben, nostr.Tag{"description", request}, nostr.Tag{"bolt11", mootest.Invoice("lnbc1u", "x", request)})
		assert.Len(t, mootest.Must(agora.ResolveZaps(wallet, []*nostr.Event{receipt})).Counted, c.counted, name)
	}
}

func TestOneBadRelayLeavesTheOthers(t *testing.T) {
	const a, b = "wss://a.example", "wss://b.example"
	for _, bad := range []string{"", "b.example"} {
		ev := mootest.Raw("cy", 0, agora.KindZapRequest, "", nostr.Tag{"p", pub("ben")}, nostr.Tag{"relays", bad, a, bad, b})
		r := mootest.Must(agora.ParseZapRequest(ev))
		assert.Equal(t, []string{a, b}, r.Relays)
		mootest.CheckRebuilds(t, ev, r)
		r.Relays = []string{b, a}
		assert.Equal(t, nostr.Tag{"relays", b, a}, mootest.Sign("cy", 0, r).Tags.Find("relays"))
	}
}

func TestCopyingARivalsInvoiceDoesNotCancelIt(t *testing.T) {
	s, ben, eve := contest()
	genuine, copied := s.receipt("dee", ben, 100), s.receipt("dee", eve, 100)
	genuine.Invoice = mootest.Invoice("lnbc1u", "z", "")
	copied.Invoice = genuine.Invoice
	s.sign("eve's server", copied)
	s.sign("wallet", genuine)
	assert.Equal(t, "ben 121", standings(s.rank(agora.AnyProvider()).OnTime)[0])
}

func TestSumsCannotOverflow(t *testing.T) {
	s, _, eve := contest()
	for range 5 {
		s.zap("cy", eve, 21e14)
	}
	assert.Equal(t, int64(math.MaxInt64), s.rank(wallet).OnTime[0].Millisats)
	stats := mootest.Must(agora.ComputeStats("KE", admins, wallet, s.events)).Stats
	all := stats.AllTime
	for _, sats := range []int64{*all.ZapSats, all.TopZapped[0].Sats, all.TopDonors[0].Sats, all.TopActions[0].ZapSats} {
		assert.Equal(t, int64(math.MaxInt64/1000), sats)
	}
	assert.NoError(t, stats.Validate())
}

func TestRealReceipts(t *testing.T) {
	events := mootest.VectorLines[*nostr.Event](t, "zap-receipts.jsonl")
	for _, ev := range events {
		require.NoError(t, agora.Validate(ev))
		mootest.CheckRebuilds(t, ev, mootest.Must(agora.ParseZapReceipt(ev)))
	}
	zaps := mootest.Must(agora.ResolveZaps(agora.AnyProvider(), events))
	var millisats int64
	for _, zap := range zaps.Counted {
		millisats += zap.Millisats
	}
	assert.Len(t, zaps.Counted, 21)
	assert.Equal(t, int64(1_489_000), millisats)
	assert.Equal(t, []moot.Rejection{{Event: events[13], Reason: agora.ReasonSelfZap}}, zaps.Ignored())
}
