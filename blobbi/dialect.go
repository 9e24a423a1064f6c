package blobbi

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/wire"
)

// isOldMarker reports whether a tag makes today's apps hide a pet.
func isOldMarker(tag nostr.Tag) bool {
	switch wire.At(tag, 0) {
	case "t", "client":
		return wire.At(tag, 1) == "blobbi"
	case "incubation_time", "incubation_progress", "egg_temperature", "egg_status",
		"shell_integrity", "fees", "start_incubation", "interact_6_progress":
		return true
	}
	return false
}

// readOlderForms finds a pet's dialect, and fills in what that says another way.
func (p *Pet) readOlderForms(t *wire.Table) {
	tags := t.Event().Tags
	original := petID(p.Slug) == "" || slices.ContainsFunc(tags, isOldMarker)
	inState, hasProgression := Progression(wire.Value(tags, "state")), wire.Value(tags, "progression_state") != ""
	switch {
	case original || p.Name == "" || len(wire.Value(tags, "seed")) != seedLength:
		p.Dialect = DialectLegacy
	case inState.underWay() || !hasProgression && fromPalette(tags, p.Seed):
		p.Dialect = DialectAgora
	}
	if !hasProgression && inState.underWay() {
		p.Progression = inState
	}
	if p.State == "" && wire.Value(tags, "is_sleeping") == "true" {
		p.State = StateSleeping
	}
	if p.State = cmp.Or(p.State, StateActive); p.Name == "" {
		p.Name = nameFromSlug(p.Slug)
	}
	// These belong to the app that published this version, not to the next.
	for i, tag := range t.Unread() {
		if tag[0] == "t" || tag[0] == "client" {
			t.Use(i)
		}
	}
	// NIP-BB never asked for the tags that later apps insist on.
	if t.Strict() && !original {
		requireEcosystem(t)
		t.Check(inState != "", "state", "", "is required")
		t.Check(wire.Value(tags, "last_interaction") != "", "last_interaction", "", "is required")
	}
}

// fromPalette reports whether the base colour is not the seed's: Agora picked it from a list.
func fromPalette(tags nostr.Tags, seed Seed) bool {
	stored := wire.Value(tags, "base_color")
	return stored != "" && seed.usable() && hexColourOr(stored, "") != seed.Appearance().BaseColor
}

// checkShown is the test that today's apps put to a pet. Unlike Validate it lets
// any other malformed tag pass.
func checkShown(tags nostr.Tags) error {
	_, err := stateType.Read(wire.First(tags, "state"))
	if err != nil {
		err = wire.Invalid("state", wire.Value(tags, "state"), err.Error())
	}
	return model.Join(checkEcosystem(tags), err, checkPresent(tags, "last_interaction"))
}

// checkEcosystem looks only at the first "b" tag, as apps do.
func checkEcosystem(tags nostr.Tags) error {
	if b := wire.Value(tags, "b"); b != ecosystem {
		return wire.Invalid("b", b, ecosystemRule)
	}
	return nil
}

func checkPresent(tags nostr.Tags, names ...string) error {
	var errs []error
	for _, name := range names {
		if wire.Value(tags, name) == "" {
			errs = append(errs, wire.Invalid(name, "", "is required"))
		}
	}
	return model.Join(errs...)
}
