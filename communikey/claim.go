package communikey

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An event claims a community in tags that differ from app to app. Inside this package a
// community of either kind is known by its definition's address.

func addressOf(key string) moot.Address { return moot.Address{Kind: KindCommunity, PubKey: key} }

// idOf returns what names a community in "h".
func idOf(community moot.Address) string { return cmp.Or(community.Identifier, community.PubKey) }

// movedTo returns where a community is if it has moved to kind 32222 and kept its key as its id.
// Only that key can say so, so it must be the owner too.
func movedTo(community moot.Address) moot.Address {
	if community.Kind != KindCommunity {
		return community
	}
	return moot.Address{Kind: KindBranch, PubKey: community.PubKey, Identifier: community.PubKey}
}

// either returns the community that a model names in one of its two fields.
func either(key string, branch moot.Address) moot.Address {
	if branch.IsZero() && key != "" {
		return addressOf(key)
	}
	return branch
}

// split is the reverse of [either].
func split(community moot.Address) (key string, branch moot.Address) {
	if community.Kind == KindBranch {
		return "", community
	}
	return community.PubKey, moot.Address{}
}

// claimTags returns the tags by which a report or label names a community.
func claimTags(community moot.Address) nostr.Tags {
	if community.Kind == KindBranch {
		return nostr.Tags{{"h", idOf(community)}, {"a", community.String(), "", communityMarker}}
	}
	return nostr.Tags{{"h", idOf(community)}, {"a", community.String()}}
}

const communityMarker = "community"

var communityAddress = model.AddressOf(KindCommunity)

func parseBranch(text string) moot.Address {
	if a, err := wire.ParseAddress[moot.Address](text); err == nil && a.Kind == KindBranch && isKey(a.Identifier) {
		return a
	}
	return moot.Address{}
}

func marksBranch(tag nostr.Tag) bool {
	return wire.At(tag, 3) == communityMarker && tag[0] == "a" && strings.HasPrefix(tag[1], "32222:")
}

// markedBranch returns the branch that the tags name in the one form that its spec allows:
// one marked "a" of four items, and one "h" with the same id.
func markedBranch(tags nostr.Tags) moot.Address {
	i := slices.IndexFunc(tags, marksBranch)
	if i < 0 || len(tags[i]) != 4 || slices.ContainsFunc(tags[i+1:], marksBranch) {
		return moot.Address{}
	}
	if a := parseBranch(tags[i][1]); hasOneH(tags) && wire.Value(tags, "h") == a.Identifier {
		return a
	}
	return moot.Address{}
}

func hasOneH(tags nostr.Tags) bool {
	isH := func(tag nostr.Tag) bool { return wire.At(tag, 0) == "h" }
	i := slices.IndexFunc(tags, isH)
	return i >= 0 && !slices.ContainsFunc(tags[i+1:], isH)
}

// addressedCommunity returns the community that is named by its address, or zero.
func addressedCommunity(tags nostr.Tags) moot.Address {
	for tag := range tags.FindAll("a") {
		if key, err := communityByAddress.Read(tag); err == nil {
			return addressOf(key)
		}
	}
	return markedBranch(tags)
}

// isTagged reports whether ev has a community's "h". That does not tell one owner's branch
// from another's, so a marked "a" beside it must agree.
func isTagged(ev *nostr.Event, community moot.Address) bool {
	return wire.Has(ev.Tags, "h", idOf(community)) &&
		(community.Kind != KindBranch || !slices.ContainsFunc(ev.Tags, marksBranch) || markedBranch(ev.Tags) == community)
}

// branchTable binds the branch that a model names, and reports whether it names one.
func branchTable(t *wire.Table, branch *moot.Address, source *nostr.Event) bool {
	if t.Reading() {
		_, *branch = split(addressedCommunity(t.Event().Tags))
	}
	if branch.IsZero() {
		return false
	}
	t.Check(parseBranch(branch.String()) == *branch, "a", branch.String(), "must be the address of a community of kind 32222")
	if source != nil && addressedCommunity(source.Tags) != *branch {
		t.Drop(func(tag nostr.Tag) bool { return dialectCommunity(nostr.Tags{tag}) != "" })
	}
	t.Fixed("h", branch.Identifier)
	tags, relay := t.Event().Tags, ""
	if source != nil {
		tags = source.Tags
	}
	if markedBranch(tags) == *branch {
		relay = tags[slices.IndexFunc(tags, marksBranch)][2]
	}
	return t.Fixed("a", branch.String(), relay, communityMarker)
}

// communityByAddress is a community's key in the address of its definition. Any
// other "a" has another use.
var communityByAddress = wire.Type[string]{
	Read: func(tag nostr.Tag) (string, error) {
		if a, err := communityAddress.Read(tag); err == nil && a.Identifier == "" {
			return a.PubKey, nil
		}
		return "", wire.Foreign("must name a community by its public key in lower-case hex")
	},
	Write: func(key string) []string {
		if key == "" {
			return nil
		}
		return []string{addressOf(key).String()}
	},
}

// communityTable binds the community that a badge or form is for. A new claim is
// written in the named tag, and by address for Budabit. A parsed one keeps the tags
// that it came in until it changes, or gains the address if that is needed.
// It reports whether the event has the address.
func communityTable(t *wire.Table, name string, community *string, source *nostr.Event, needsAddress bool) (addressed bool) {
	if t.Reading() {
		if !wire.Optional(t, name, community, wire.Hex) {
			*community = dialectCommunity(t.Event().Tags)
		}
		return *community != "" && t.Old("a", addressOf(*community).String()) != nil
	}
	address := addressOf(*community).String()
	switch {
	case source == nil:
		needsAddress = true
	case *community != "" && t.Old(name, *community) != nil:
	case t.Old(name) == nil && dialectCommunity(source.Tags) == *community:
		name = ""
	default:
		t.Drop(func(tag nostr.Tag) bool { return dialectCommunity(nostr.Tags{tag}) != "" })
		needsAddress = true
	}
	if name != "" {
		wire.Optional(t, name, community, wire.Hex)
	}
	if !wire.IsHex(*community, 64) {
		return false
	}
	// The address is not read into a field, so a parsed one is among the unknown tags.
	t.Carry(func(tag nostr.Tag) bool {
		same := wire.At(tag, 0) == "a" && wire.At(tag, 1) == address
		addressed = addressed || same
		return same
	})
	if needsAddress && !addressed {
		return t.Fixed("a", address)
	}
	return addressed
}

func dialectCommunity(tags nostr.Tags) string {
	for _, tag := range tags {
		switch wire.At(tag, 0) {
		case "h":
			if key, err := wire.ParseHex(wire.At(tag, 1)); err == nil {
				return key
			}
		case "a":
			if a, err := communityAddress.Read(tag); err == nil {
				return a.PubKey
			}
		}
	}
	return ""
}
