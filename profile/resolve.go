package profile

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Directory is the current profiles and relay lists of some keys. It is safe for
// concurrent use. A nil Directory knows nobody.
type Directory struct {
	names    map[string]string    // of every key that was asked for
	profiles map[string]Profile   // by author
	lists    map[string]RelayList // by author
	input    *input.Events
}

// Resolve finds the current profile and relay list of each key. A key may have neither.
// The only error is moot.ErrInvalid, for a key that is not lower-case hex.
func Resolve(keys []string, events []*nostr.Event, opts ...moot.Option) (*Directory, error) {
	if err := model.CheckKeys("keys", keys...); err != nil {
		return nil, err
	}
	wanted, in := input.Set(keys...), input.New(events, opts)
	current := func(kind int) []*nostr.Event {
		return in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == kind && wanted[ev.PubKey]) })
	}
	d := &Directory{profiles: map[string]Profile{}, lists: map[string]RelayList{}, input: in}
	for ev, p := range input.Each(in, current(KindProfile), ParseProfile) {
		d.profiles[ev.PubKey] = p
	}
	for ev, list := range input.Each(in, current(KindRelayList), ParseRelayList) {
		d.lists[ev.PubKey] = list
	}
	d.names = distinctNames(wanted, d.profiles)
	return d, nil
}

// Name returns what to call a key: its display name, or else its name, or else a short
// npub. It is one line of at most 32 graphemes, without control, bidi or invisible
// characters, or towers of combining marks. If it looks like another name in the
// directory, or like an npub, a short npub follows in brackets.
//
// It is plain text, so escape it for HTML as usual. It is "" only for a malformed key.
func (d *Directory) Name(key string) string {
	if d != nil && d.names[key] != "" {
		return d.names[key]
	}
	return shortNpub(key)
}

// Profile returns a copy of a key's profile, ready to edit, and whether it has one.
func (d *Directory) Profile(key string) (Profile, bool) {
	if d == nil {
		return Profile{}, false
	}
	p, err := ParseProfile(d.profiles[key].Event)
	return p, err == nil
}

// RelayList returns a copy of a key's relay list, ready to edit, and whether it has one.
func (d *Directory) RelayList(key string) (RelayList, bool) {
	if d == nil {
		return RelayList{}, false
	}
	list, err := ParseRelayList(d.lists[key].Event)
	return list, err == nil
}

// Ignored returns the events that did not count, and why.
func (d *Directory) Ignored() []moot.Rejection {
	if d == nil {
		return nil
	}
	return d.input.Ignored()
}

// MarshalJSON gives an object with a member for each key, in a form that later releases
// only add to. Its "name" is [Directory.Name]. A directory cannot be read back: keep its events.
func (d *Directory) MarshalJSON() ([]byte, error) {
	type entry struct {
		Name             string  `json:"name"`
		Picture          string  `json:"picture,omitempty"`
		About            string  `json:"about,omitempty"`
		NIP05            string  `json:"claimed_nip05,omitempty"`
		LightningAddress string  `json:"claimed_lightning_address,omitempty"`
		Relays           []Relay `json:"relays,omitempty"`
	}
	entries := map[string]entry{}
	if d != nil {
		for key, name := range d.names {
			p := d.profiles[key]
			entries[key] = entry{name, p.Picture, p.About, p.NIP05, p.LightningAddress, d.lists[key].Relays}
		}
	}
	return json.Marshal(entries)
}
