package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A badge, form or ban claims a community, in tags that differ from app to app.

var communityAddress = model.AddressOf(KindCommunity)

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

// addressedCommunity returns the first community that is named by its address, or "".
func addressedCommunity(tags nostr.Tags) string {
	for tag := range tags.FindAll("a") {
		if key, err := communityByAddress.Read(tag); err == nil {
			return key
		}
	}
	return ""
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
