package blobbi

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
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

// isAppTag reports whether a tag belongs to the app that published a version, not to the next.
func isAppTag(tag nostr.Tag) bool { return wire.At(tag, 0) == "t" || wire.At(tag, 0) == "client" }

// staysLegacy reports whether today's apps hide a pet whatever its other tags. Only
// the original app shows such a pet, and it needs the old tags.
func (p *Pet) staysLegacy() bool { return petID(p.Slug) == "" || len(p.Seed) != seedLength }

// dropOlderForms forgets the old markers, and the app tags that a legacy pet had kept.
func (p *Pet) dropOlderForms(t *wire.Table) {
	t.Drop(isOldMarker)
	if p.Event == nil || p.Slug == wire.At(t.Old("d"), 1) && string(p.Seed) == wire.At(t.Old("seed"), 1) {
		return
	}
	wasAppTag := map[[2]string]bool{}
	for _, tag := range p.Event.Tags {
		wasAppTag[[2]string{wire.At(tag, 0), wire.At(tag, 1)}] = isAppTag(tag)
	}
	t.Drop(func(tag nostr.Tag) bool { return wasAppTag[[2]string{wire.At(tag, 0), wire.At(tag, 1)}] })
}

// readOlderForms detects a pet's dialect, and reads the fields that older dialects
// store differently.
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
	p.State = cmp.Or(p.State, StateActive)
	if p.Name == "" {
		p.Name = nameFromSlug(p.Slug)
	}
	for i, tag := range t.Unread() {
		if isAppTag(tag) && !p.staysLegacy() {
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

// checkShown applies the checks that today's apps make before they show a pet.
// Unlike Validate it allows other malformed tags.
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
