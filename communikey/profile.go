package communikey

import (
	"cmp"
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Profile is how a community presents itself: its key's kind 0 profile, with
// the definition's description overriding. Any part may be empty.
type Profile struct {
	Name        string
	Picture     string // an http or https URL
	Description string
}

// selectProfiles gives the profile of each community, in order.
func selectProfiles(in *input.Events, communities ...Community) []Profile {
	wanted := map[string]bool{}
	for _, c := range communities {
		wanted[c.Author] = true
	}
	objects := map[string]wire.Object{}
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == kindProfile && wanted[ev.PubKey]) })
	for ev, object := range input.Each(in, selected, func(ev *nostr.Event) (wire.Object, error) { return wire.ParseObject(ev.Content) }) {
		objects[ev.PubKey] = object
	}

	profiles := make([]Profile, len(communities))
	for i, c := range communities {
		object := objects[c.Author]
		text := func(member string) (s string) {
			_ = json.Unmarshal(object.Get(member), &s) // absent unless a string
			return s
		}
		picture, _ := wire.ParseURL(text("picture"))
		name := cmp.Or(text("name"), text("display_name"), wire.Value(c.Extra, "name"))
		profiles[i] = Profile{name, picture, cmp.Or(c.Description, text("about"))}
	}
	return profiles
}
