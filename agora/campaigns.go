package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A CampaignListing is the open campaigns that are not hidden.
type CampaignListing struct {
	Campaigns []Campaign // the latest version first
	Featured  []Campaign // those of them that are featured, in the curator's order
	Curation  *Curation  // for their verifications
}

// Ignored returns the events that did not count, and why.
func (l *CampaignListing) Ignored() []moot.Rejection { return l.Curation.Ignored() }

// ResolveCampaigns lists anyone's campaigns in a country, or with [Global] all of
// them, less those that the moderators hide. It honours moot.Newest and moot.Since.
//
// The featured ones are those of the curator's [CampaignList]. Only where there is neither
// a list nor a [Moderators] Curator do labels feature them, as in older versions of the app.
func ResolveCampaigns(country Country, moderators Moderators, events []*nostr.Event, opts ...moot.Option) (*CampaignListing, error) {
	c, err := selectCuration(country, moderators, events, opts)
	if err != nil {
		return nil, err
	}
	list := selectCurated(c, country.hasCampaign, ParseCampaign)
	lists := input.SelectFrom(c.input, input.Set(moderators.curators(c.Moderators)...), moot.ReasonUntrusted, func(ev *nostr.Event) bool {
		return ev.Kind == KindCampaignList && wire.Value(ev.Tags, "d") == FeaturedSlug
	})
	featured, isListed := []moot.Address(nil), false
	for ev, l := range input.Each(c.input, c.input.Due(lists), ParseCampaignList) {
		if isListed {
			c.input.Reject(ev, moot.ReasonSuperseded, nil)
		} else {
			featured, isListed = l.Campaigns, true
		}
	}
	if !isListed && moderators.Curator == "" {
		featured = c.featured()
	}
	return &CampaignListing{list.models, list.at(featured), c}, nil
}

// hasCampaign reports whether ev is a campaign that [CampaignFilters] finds, and is in c.
func (c Country) hasCampaign(ev *nostr.Event) bool {
	return ev.Kind == KindCampaign && (c == Global || wire.Has(ev.Tags, "i", c.id()) && fieldOf(ev, "i", countryType) == c)
}

// A CampaignPage is one campaign, as a direct link shows it.
type CampaignPage struct {
	Campaign      Campaign
	Hidden        bool           // from lists, by a moderator
	Verifications []Verification // one for each moderator who vouches for it, newest first

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (p *CampaignPage) Ignored() []moot.Rejection { return p.input.Ignored() }

// ResolveCampaign finds a campaign, even a hidden one. It fails with moot.ErrNotFound
// if the campaign is closed, or its newest version is unreadable.
func ResolveCampaign(campaign moot.Address, moderators Moderators, events []*nostr.Event, opts ...moot.Option) (*CampaignPage, error) {
	if err := model.Join(model.CheckAddress("campaign", campaign, KindCampaign), moderators.check()); err != nil {
		return nil, err
	}
	c, err := ResolveCuration(moderators, events, opts...)
	if err != nil {
		return nil, err
	}
	found, err := parseSubject(selectContentAt(c.input, campaign), ParseCampaign, "campaign", campaign)
	if err != nil {
		return nil, err
	}
	return &CampaignPage{found, c.IsHidden(campaign), c.Verifications(campaign), c.input}, nil
}
