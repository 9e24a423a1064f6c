package interop

import (
	"context"
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAgoraCampaignsAndPledges(t *testing.T) {
	const address = "bc1qqgpqyqszqgpqyqszqgpqyqszqgpqyqsz4desz8"
	s, wallet := &story{}, agora.Providers{Keys: []string{pub("wallet")}}
	team := agora.Moderators{List: moot.AddressOf(s.sign("owner", agora.ModeratorList{Slug: "team", PubKeys: []string{pub("mo")}}))}
	group := moot.AddressOf(s.add(mootest.Raw("founder", 0, hierarchy.KindCommunity, "", nostr.Tag{"d", "choir"}, nostr.Tag{"t", "agora"})))
	well := moot.AddressOf(s.sign("digger", agora.Campaign{Slug: "well", Title: "A well", BitcoinAddress: address, Country: "KE"}))
	hall := moot.AddressOf(s.sign("founder", agora.Action{Slug: "hall", Title: "Find a hall", Country: "KE", Group: group}))
	s.sign("mo", agora.Verification{Campaign: well})
	s.sign("mo", agora.VerifierStatement{Content: "We visit."})
	s.sign("mo", agora.Label{Subject: well, Decision: agora.DecisionFeatured})
	entry := s.sign("singer", agora.Submission{Action: hall, Content: "The barn"})
	s.sign("founder", agora.PinnedComments{Root: hall, EventIDs: []string{entry.ID}})
	request := mootest.Sign("fan", 0, agora.ZapRequest{Recipient: entry.PubKey, EventID: entry.ID, Relays: []string{"ws://127.0.0.1"}})
	s.sign("wallet", agora.ZapReceipt{Recipient: entry.PubKey, EventID: entry.ID, Request: request.String(), Invoice: mootest.Invoice("lnbc210n", "preimage", "a tip")})
	for i := range 120 {
		who := fmt.Sprint("stranger ", i%7)
		for _, ev := range []*nostr.Event{
			s.sign(who, agora.Campaign{Slug: fmt.Sprint(i), Title: "Help", BitcoinAddress: address, Country: "KE"}),
			s.sign(who, agora.Action{Slug: fmt.Sprint(i), Title: "Sweep", Country: "KE", Group: group}),
		} {
			switch i % 4 {
			case 0:
				s.sign("mo", agora.Label{Subject: moot.AddressOf(ev), Decision: agora.DecisionHidden})
			case 1:
				s.remove(who, ev)
			}
		}
	}

	type answer struct {
		Campaigns, Newest *agora.CampaignListing
		Page              *agora.CampaignPage
		Pledges, InGroup  *agora.Listing
		Ranking           *agora.Ranking
		Curation          *agora.Curation
		Verifier          *agora.Verifier
		Board             *agora.CommentBoard
	}
	got := everywhere(t, s, func(ctx context.Context, src moot.Source) answer {
		return answer{
			mootest.Must(agora.LoadCampaigns(ctx, src, "KE", team, now)), mootest.Must(agora.LoadCampaigns(ctx, src, agora.Global, team, now, moot.Newest(20))),
			mootest.Must(agora.LoadCampaign(ctx, src, well, team, now)),
			mootest.Must(agora.LoadPledges(ctx, src, "KE", team, now)), mootest.Must(agora.LoadGroupPledges(ctx, src, group, now)),
			mootest.Must(agora.LoadPledgeSubmissions(ctx, src, hall, wallet, now)), mootest.Must(agora.LoadCuration(ctx, src, team, now)),
			mootest.Must(agora.LoadVerifier(ctx, src, pub("mo"), now)), mootest.Must(agora.LoadPinnedComments(ctx, src, hall, now)),
		}
	})
	assert.Equal(t, []int{61, 61, 60}, []int{len(got.Campaigns.Campaigns), len(got.Pledges.All()), len(got.Curation.Hidden)})
	assert.Equal(t, got.Campaigns.Campaigns[:20], got.Newest.Campaigns)
	assert.Equal(t, []int{1, 1, 1, 1, 1}, []int{
		len(got.Campaigns.Featured), len(got.Page.Verifications), len(got.InGroup.All()), len(got.Verifier.Verifications), len(got.Board.Comments),
	})
	assert.EqualValues(t, 21, got.Ranking.OnTime[0].Sats())
	assert.Equal(t, "We visit.", got.Verifier.Statement.Content)
}
