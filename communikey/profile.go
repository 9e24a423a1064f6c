package communikey

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Profile is how a community presents itself: its key's kind 0 profile, with
// the definition's description overriding. A branch has all of it in its definition. Any part may be empty.
type Profile struct {
	Name        string
	Picture     string // an http or https URL
	Description string
}

// selectProfiles gives the profile of each community, in order.
func selectProfiles(in *input.Events, communities ...Community) []Profile {
	wanted := map[string]bool{}
	for _, c := range communities {
		wanted[c.Author] = wanted[c.Author] || c.Slug == ""
	}
	found := map[string]model.Metadata{}
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == kindProfile && wanted[ev.PubKey]) })
	for ev, m := range input.Each(in, selected, model.ParseMetadata) {
		found[ev.PubKey] = m
	}
	profiles := make([]Profile, len(communities))
	for i, c := range communities {
		m := found[c.Author]
		if c.Slug != "" {
			m = model.Metadata{Name: c.Name, Picture: c.Picture}
		}
		profiles[i] = Profile{cmp.Or(m.Name, m.DisplayName, wire.Value(c.Extra, "name")), m.Picture, cmp.Or(c.Description, m.About)}
	}
	return profiles
}
