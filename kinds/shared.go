package kinds

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/wire"
)

// Markers: what shows an event of a shared kind to be one of ours.

func never(*nostr.Event) bool { return false }

func rootedAt(kind int) func(*nostr.Event) bool {
	prefix := strconv.Itoa(kind) + ":"
	return func(ev *nostr.Event) bool { return strings.HasPrefix(wire.Value(ev.Tags, "A"), prefix) }
}

func hasRanks(ev *nostr.Event) bool {
	return slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool {
		return wire.At(tag, 0) == "a" && strings.HasPrefix(wire.At(tag, 1), "30009:") && wire.At(tag, 3) != ""
	})
}

// Base rules: what the NIPs ask of everyone.

func nip56(ev *nostr.Event) error {
	var missing error
	if !wire.Has(ev.Tags, "p") && !wire.Has(ev.Tags, "x") {
		missing = wire.Invalid("p", "", "is required")
	}
	return model.Join(missing, values(ev, wire.ParseHex, "p", "e"))
}

func nip72(ev *nostr.Event) error {
	return model.Join(identified(ev), values(ev, wire.ParseHex, "p"), values(ev, wire.ParseURL, "image"))
}

func nip58(ev *nostr.Event) error {
	return model.Join(identified(ev), values(ev, wire.ParseURL, "image", "thumb"))
}

// identified asks for a "d" tag, which may be empty.
func identified(ev *nostr.Event) error {
	if !wire.Has(ev.Tags, "d") {
		return wire.Invalid("d", "", "is required")
	}
	return nil
}

// values checks the value of every tag with one of the names.
func values(ev *nostr.Event, parse func(string) (string, error), names ...string) error {
	var errs []error
	for _, tag := range ev.Tags {
		if !slices.Contains(names, wire.At(tag, 0)) || len(errs) == wire.MaxProblems {
			continue
		}
		if _, err := parse(wire.At(tag, 1)); err != nil {
			errs = append(errs, wire.Invalid(tag[0], wire.At(tag, 1), err.Error()))
		}
	}
	return model.Join(errs...)
}
