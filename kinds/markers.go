package kinds

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
)

// Markers show an event of a shared kind to be one of ours.

func never(*nostr.Event) bool { return false }

func rootedAt(kind int) func(*nostr.Event) bool {
	prefix := strconv.Itoa(kind) + ":"
	return func(ev *nostr.Event) bool { return strings.HasPrefix(wire.Value(ev.Tags, "A"), prefix) }
}

// isBan picks the right row early, so that most reports and bans are parsed only once.
func isBan(ofEvent bool) func(*nostr.Event) bool {
	inCommunity := rootedAt(hierarchy.KindCommunity)
	return func(ev *nostr.Event) bool {
		return wire.Has(ev.Tags, "l", "ban") && wire.Has(ev.Tags, "e") == ofEvent && inCommunity(ev)
	}
}

func hasRanks(ev *nostr.Event) bool {
	return slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool {
		return wire.At(tag, 0) == "a" && strings.HasPrefix(wire.At(tag, 1), "30009:") && wire.At(tag, 3) != ""
	})
}

func has(name string) func(*nostr.Event) bool {
	return func(ev *nostr.Event) bool { return wire.Has(ev.Tags, name) }
}

// namesCommunikey tells a community's key from the id of a NIP-29 group.
func namesCommunikey(ev *nostr.Event) bool { return wire.IsHex(wire.Value(ev.Tags, "h"), 64) }

func isCommunikeyBadge(ev *nostr.Event) bool {
	return wire.Has(ev.Tags, "form") || wire.Has(ev.Tags, "p") || namesCommunikey(ev) || wire.Prefixed(ev.Tags, "a", "10222:") != ""
}

func answersCache(ev *nostr.Event) bool {
	parent := wire.Value(ev.Tags, "a")
	return strings.HasPrefix(parent, "37516:") || strings.HasPrefix(parent, "37515:")
}

// notCyberspace excludes the palettes of a game that reuses the kind with other rules.
func notCyberspace(ev *nostr.Event) bool {
	return !slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool {
		return wire.At(tag, 0) == "e" && (wire.At(tag, 3) == "previous" || wire.At(tag, 3) == "genesis")
	})
}
