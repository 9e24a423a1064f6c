package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// FeaturedSlug is the Slug of the [CampaignList] that the app features.
const FeaturedSlug = "featured-campaigns"

const campaignListMarker = "agora.campaign-list"

// A CampaignList is campaigns in a curator's order (kind 30003, a bookmark set in NIP-51).
type CampaignList struct {
	moot.Meta
	Slug        string // the "d" tag; [FeaturedSlug] to feature them
	Title       string
	Description string
	Campaigns   []moot.Address
}

var listedCampaignType = model.AddressOf(KindCampaign)

func (l *CampaignList) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindCampaignList)
	wire.Required(t, "d", &l.Slug, wire.Text)
	wire.Optional(t, "title", &l.Title, wire.Text)
	wire.Optional(t, "description", &l.Description, wire.Text)
	if !t.Fixed("t", campaignListMarker) {
		t.NotMine("it is another app's bookmark set")
	}
	wire.Repeated(t, "a", &l.Campaigns, listedCampaignType)
}

// ParseCampaignList reads a kind 30003 event. Any other bookmark set is moot.ErrWrongKind.
func ParseCampaignList(ev *nostr.Event) (CampaignList, error) {
	return wire.Parse(ev, (*CampaignList).table)
}

// Validate implements [moot.Model].
func (l CampaignList) Validate() error { return wire.Validate(l, (*CampaignList).table) }

// Build implements [moot.Model].
func (l CampaignList) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*CampaignList).table)
}
