package profile

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A RelayList says where its author publishes, and where they look for mentions of
// themselves (kind 10002, NIP-65).
type RelayList struct {
	moot.Meta
	Relays []Relay
}

// A Relay is an entry of a [RelayList].
type Relay struct {
	URL string `json:"url"`
	Use Use    `json:"use,omitempty"` // empty for both
}

// A Use says what the author of a list does at a [Relay]. Apps may write others than these.
type Use string

// The uses that NIP-65 names.
const (
	UseRead  Use = "read"  // send events that mention the author here
	UseWrite Use = "write" // look for the author's events here
)

var relayType = wire.Type[Relay]{
	Read: func(tag nostr.Tag) (Relay, error) {
		url, err := wire.ParseRelay(wire.At(tag, 1))
		return Relay{url, Use(wire.At(tag, 2))}, err
	},
	Write: func(r Relay) []string { return []string{r.URL, string(r.Use)} },
}

// URLs returns the relays that are marked for a use, and those that are not marked.
// Spellings of one URL count once.
func (l RelayList) URLs(use Use) (urls []string) {
	seen := map[string]bool{}
	for _, r := range l.Relays {
		key, err := wire.RelayKey(r.URL)
		if err != nil {
			key = r.URL
		}
		if (r.Use == use || r.Use == "") && !seen[key] {
			seen[key] = true
			urls = append(urls, r.URL)
		}
	}
	return urls
}

func (l *RelayList) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindRelayList)
	wire.Repeated(t, "r", &l.Relays, relayType)
}

// ParseRelayList reads a kind 10002 event.
func ParseRelayList(ev *nostr.Event) (RelayList, error) { return wire.Parse(ev, (*RelayList).table) }

// Validate implements [moot.Model].
func (l RelayList) Validate() error { return wire.Validate(l, (*RelayList).table) }

// Build implements [moot.Model].
func (l RelayList) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*RelayList).table)
}
