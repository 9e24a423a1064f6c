package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ResolvePledges lists anyone's pledges and actions in a country, or with [Global]
// all of them, less those that the moderators hide. This is the list that today's
// app shows. It honours moot.Newest and moot.Since.
func ResolvePledges(country Country, moderators Moderators, events []*nostr.Event, opts ...moot.Option) (*Listing, error) {
	c, err := selectCuration(country, moderators, events, opts)
	if err != nil {
		return nil, err
	}
	list := selectCurated(c, country.hasPledge, parsePledge)
	listing := newListing(c.input, list.models)
	listing.Featured = list.at(c.featured())
	return listing, nil
}

// hasPledge reports whether ev is an action that [ActionFilters] finds, and is in c.
func (c Country) hasPledge(ev *nostr.Event) bool {
	if !isAction(ev) || c == Global {
		return isAction(ev)
	}
	found := wire.Has(ev.Tags, "i", c.id()) || wire.Has(ev.Tags, "i", legacyIsoPrefix+string(c))
	return found && placeOf(ev.Tags).country == c
}

// parsePledge is [ParseAction], less the events that the app drops.
func parsePledge(ev *nostr.Event) (Action, error) {
	a, err := ParseAction(ev)
	if err != nil {
		return a, err
	}
	if _, err := parseActionType(string(a.Type)); err != nil && !a.IsPledge() {
		return a, wire.Invalid("challenge-type", string(a.Type), err.Error())
	}
	if wire.Value(ev.Tags, "bounty") == "" {
		return a, wire.Invalid("bounty", "", "is required")
	}
	return a, nil
}

// ResolveGroupPledges lists the pledges that a group's founder and moderators have
// made in it. It fails with moot.ErrNotFound without the group's definition.
func ResolveGroupPledges(group moot.Address, events []*nostr.Event, opts ...moot.Option) (*Listing, error) {
	in := input.New(events, opts)
	leaders, err := selectLeaders(in, group)
	if err != nil {
		return nil, err
	}
	selected := input.SelectFrom(in, input.Set(leaders...), moot.ReasonUntrusted, func(ev *nostr.Event) bool {
		return ev.Kind == KindAction && fieldOf(ev, "A", groupType) == group
	})
	return newListing(in, input.Parse(in, in.Due(selected), parsePledge)), nil
}

// selectLeaders returns a group's founder and moderators. The definition is
// authority, so it applies whatever its date.
func selectLeaders(in *input.Events, group moot.Address) ([]string, error) {
	if err := model.CheckAddress("group", group, hierarchy.KindCommunity); err != nil {
		return nil, err
	}
	definition, err := parseSubject(in.SelectAt(group), hierarchy.ParseCommunity, "group", group)
	return append(definition.Moderators, group.PubKey), err
}

// ResolvePledgeSubmissions is [ResolveSubmissions] for a pledge or an action by
// anyone, even a hidden one. It counts zaps by Lightning only.
func ResolvePledgeSubmissions(pledge moot.Address, providers Providers, events []*nostr.Event, opts ...moot.Option) (*Ranking, error) {
	if err := model.Join(model.CheckAddress("pledge", pledge, KindAction), providers.check()); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	a, err := selectPledge(in, pledge)
	if err != nil {
		return nil, err
	}
	return rank(in, a, providers)
}

func selectPledge(in *input.Events, pledge moot.Address) (Action, error) {
	return parseSubject(selectContentAt(in, pledge), parsePledge, "pledge", pledge)
}
