package wire

import (
	"encoding/json"
	"fmt"

	"github.com/nbd-wtf/go-nostr"
)

// MaxJSONSize bounds an event's JSON text. It leaves room for escapes.
const MaxJSONSize = 2 * MaxEventSize

// DecodeEvent reads an event's JSON. Unlike go-nostr it allows unknown members
// and demands the known ones, except id and sig, which a rumor may lack. It
// does not verify.
func DecodeEvent(text []byte) (*nostr.Event, error) {
	if len(text) > MaxJSONSize {
		return nil, fmt.Errorf("%w: %d bytes of JSON, the limit is %d", ErrTooLarge, len(text), MaxJSONSize)
	}
	// A map, because struct fields would also match "ID" or "Content".
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil || members == nil {
		return nil, Invalid("event", "", string(errObject))
	}
	var (
		ev    nostr.Event
		tags  [][]*string
		found findings
	)
	decodeMember(&found, members, "id", &ev.ID, optional, "a string")
	decodeMember(&found, members, "pubkey", &ev.PubKey, required, "a string")
	decodeMember(&found, members, "created_at", &ev.CreatedAt, required, "a whole number")
	decodeMember(&found, members, "kind", &ev.Kind, required, "a whole number")
	decodeMember(&found, members, "tags", &tags, required, "an array of arrays of strings")
	decodeMember(&found, members, "content", &ev.Content, required, "a string")
	decodeMember(&found, members, "sig", &ev.Sig, optional, "a string")
	ev.Tags = make(nostr.Tags, len(tags))
	for i, tag := range tags {
		hasNull := tag == nil
		ev.Tags[i] = make(nostr.Tag, len(tag))
		for k, item := range tag {
			if hasNull = hasNull || item == nil; !hasNull {
				ev.Tags[i][k] = *item
			}
		}
		if hasNull {
			found.add("tags", "", "must not hold null")
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	if err := CheckSize(&ev); err != nil {
		return nil, err
	}
	return &ev, nil
}

func decodeMember[T any](found *findings, members map[string]json.RawMessage, name string, v *T, n need, what string) {
	switch raw := members[name]; {
	case raw == nil || string(raw) == "null":
		if n != optional {
			found.add(name, "", string(errMissing))
		}
	case json.Unmarshal(raw, v) != nil:
		found.add(name, "", "must be "+what)
	}
}
