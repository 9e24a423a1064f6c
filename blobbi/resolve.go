package blobbi

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonLegacy is a pet in [DialectLegacy], which today's apps hide.
const ReasonLegacy moot.Reason = "legacy"

// A Collection is an owner's pets, as stored: see [Pet.Decay].
type Collection struct {
	Profile *Profile // nil if the owner has none
	Pets    []Pet    // those that today's apps show, by slug
	Legacy  []Pet    // those ignored with ReasonLegacy, by slug

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (c *Collection) Ignored() []moot.Rejection { return c.input.Ignored() }

// Companion returns the pet that the profile selects, if it is among Pets.
func (c *Collection) Companion() (Pet, bool) {
	if c.Profile != nil {
		if i := slices.IndexFunc(c.Pets, func(p Pet) bool { return p.Slug == c.Profile.Companion }); i >= 0 {
			return c.Pets[i], true
		}
	}
	return Pet{}, false
}

// Resolve lists the pets that an owner published, whatever the profile claims.
// A kind 11125 profile counts before any of kind 31125, however recent, and deleting
// it brings none of those back. A pet whose missions are in the profile is given them,
// as by [Profile.EvolutionOf].
func Resolve(owner string, events []*nostr.Event, opts ...moot.Option) (*Collection, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	selectKind := func(kind int) []*nostr.Event {
		return in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == kind && ev.PubKey == owner) })
	}

	c := &Collection{input: in}
	for ev, pet := range input.Each(in, selectKind(KindPet), ParsePet) {
		if pet.Dialect == DialectLegacy {
			c.Legacy = append(c.Legacy, pet)
			in.Reject(ev, ReasonLegacy, nil)
		} else if err := checkShown(ev.Tags); err != nil {
			in.Reject(ev, moot.ReasonUnreadable, err)
		} else {
			c.Pets = input.Append(c.Pets, pet)
		}
	}
	bySlug := func(a, b Pet) int { return strings.Compare(a.Slug, b.Slug) }
	slices.SortFunc(c.Pets, bySlug)
	slices.SortFunc(c.Legacy, bySlug)
	c.Profile = chooseProfile(in, slices.Concat(selectKind(KindProfile), selectKind(KindOldProfile)))
	c.copyProfileMissions()
	return c, nil
}

// chooseProfile returns the first readable profile, or nil.
func chooseProfile(in *input.Events, events []*nostr.Event) (chosen *Profile) {
	found := false
	for ev, profile := range input.Each(in, events, parseShownProfile) {
		if found {
			in.Reject(ev, moot.ReasonSuperseded, nil)
		} else if ev.Kind == KindProfile || !wouldComeBack(in, ev) {
			chosen = &profile
		}
		found = true
	}
	return chosen
}

// wouldComeBack rejects a profile of the old kind that only a deletion has brought to light.
func wouldComeBack(in *input.Events, old *nostr.Event) bool {
	// The new kind hid it even if the new was older, so the deletion's date decides.
	if r, removed := in.RemovalAt(profileAddress(old.PubKey)); removed && r.At >= old.CreatedAt {
		in.Reject(old, moot.ReasonDeleted, nil)
		return true
	}
	var newer []moot.Address
	for ev := range in.UnverifiedBy(old.PubKey) {
		if ev.Kind == KindOldProfile && ev.CreatedAt >= old.CreatedAt {
			newer = append(newer, moot.AddressOf(ev))
		}
	}
	return in.WouldComeBack(old, nil, newer)
}

// copyProfileMissions shares one copy among the pets, to stay linear. A pet's steps
// clone the missions before changing them.
func (c *Collection) copyProfileMissions() {
	if c.Profile == nil {
		return
	}
	missions := slices.Clip(c.Profile.Daily.Evolution.clone())
	for i := range c.Pets {
		if pet := &c.Pets[i]; pet.lacksMissions() {
			pet.Evolution = missions
		}
	}
}

// parseShownProfile is ParseProfile plus the checks that apps make.
func parseShownProfile(ev *nostr.Event) (Profile, error) {
	err := checkPresent(ev.Tags, "d")
	if ev.Kind == KindProfile {
		err = model.Join(err, checkEcosystem(ev.Tags))
	}
	if err != nil {
		return Profile{}, err
	}
	return ParseProfile(ev)
}
