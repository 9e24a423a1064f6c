package communikey

import (
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A draft is the model of an event of any kind: it has no rules but the limits.
type draft struct{ event *nostr.Event }

// Validate implements [moot.Model].
func (d draft) Validate() error {
	kind := strconv.Itoa(d.event.Kind)
	if _, err := wire.ParseKind(kind); err != nil {
		return wire.Invalid("kind", kind, "must be from 0 to 65535")
	}
	return wire.CheckSize(d.event)
}

// Build implements [moot.Model].
func (d draft) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	if err := model.Join(model.CheckKeys("pubkey", author), d.Validate()); err != nil {
		return nil, err
	}
	ev := wire.Clone(d.event)
	ev.ID, ev.Sig, ev.PubKey, ev.CreatedAt = "", "", author, at
	return ev, nil
}
