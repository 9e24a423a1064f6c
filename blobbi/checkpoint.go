package blobbi

import (
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Checkpoint is the last of others' interactions that a pet's stats include.
// The zero value is none.
type Checkpoint struct {
	At      nostr.Timestamp
	EventID string

	rest string // unknown members
}

// covers reports whether ev is at or before the checkpoint, by time and then id.
func (c Checkpoint) covers(ev *nostr.Event) bool {
	return c.At > 0 && c.EventID != "" && (ev.CreatedAt < c.At || ev.CreatedAt == c.At && ev.ID <= c.EventID)
}

var checkpointType = memberType[Checkpoint]{readCheckpoint, writeCheckpoint,
	"must have a processed_until in Unix seconds and a last_event_id"}

func readCheckpoint(raw json.RawMessage, valid *bool) Checkpoint {
	if raw == nil {
		return Checkpoint{}
	}
	const latest = 1 << 53 // as far as a JavaScript number counts
	o := objectOf(string(raw))
	at, _ := readNumber(o.Get("processed_until"), 0, latest, valid)
	id, _ := readString(o.Get("last_event_id"))
	if at == 0 || id == "" {
		*valid = false
		return Checkpoint{}
	}
	return Checkpoint{nostr.Timestamp(at), id, rest(o, "processed_until", "last_event_id")}
}

func writeCheckpoint(c Checkpoint) json.RawMessage {
	if c.At == 0 && c.EventID == "" {
		return nil
	}
	o := objectOf(c.rest)
	o.Set("processed_until", writeNumber(c.At))
	o.Set("last_event_id", wire.QuoteJSON(c.EventID))
	return json.RawMessage(o.String())
}
