package wire

import (
	"encoding/json"
	"fmt"

	"github.com/mailru/easyjson/jlexer"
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
	if !json.Valid(text) {
		return nil, Invalid("event", "", string(errObject))
	}
	return DecodeValidEvent(text)
}

// DecodeValidEvent is [DecodeEvent] for text that is known to be JSON.
func DecodeValidEvent(text []byte) (*nostr.Event, error) {
	in := &jlexer.Lexer{Data: text}
	if !in.IsDelim('{') {
		return nil, Invalid("event", "", string(errObject))
	}
	ev := &nostr.Event{}
	present := map[string]bool{}
	for in.Delim('{'); !in.IsDelim('}'); in.WantComma() {
		name := in.UnsafeFieldName(false)
		if in.WantColon(); in.IsNull() {
			in.Skip()
			continue
		}
		rule, err := decodeMember(in, name, ev)
		switch {
		case err != nil:
			return nil, err
		case !in.Ok():
			return nil, Invalid(name, "", "must be "+rule)
		case rule != "":
			present[name] = true
		}
	}
	var found findings
	for _, name := range []string{"pubkey", "created_at", "kind", "tags", "content"} {
		if !present[name] {
			found.add(name, "", string(errMissing))
		}
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	if err := CheckSize(ev); err != nil {
		return nil, err
	}
	return ev, nil
}

// decodeMember returns what the member must be, or "" for an unknown one.
func decodeMember(in *jlexer.Lexer, name string, ev *nostr.Event) (rule string, err error) {
	switch name {
	case "id":
		ev.ID = in.String()
	case "pubkey":
		ev.PubKey = in.String()
	case "sig":
		ev.Sig = in.String()
	case "content":
		ev.Content = in.String()
	case "created_at":
		ev.CreatedAt = nostr.Timestamp(in.Int64())
		return "a whole number", nil
	case "kind":
		ev.Kind = in.Int()
		return "a whole number", nil
	case "tags":
		ev.Tags, err = decodeTags(in)
		return "an array of arrays of strings", err
	default:
		in.SkipRecursive()
		return "", nil
	}
	return "a string", nil
}

// decodeTags stops at the limits, since tiny tags take far more memory than text.
func decodeTags(in *jlexer.Lexer) (nostr.Tags, error) {
	tags, size := nostr.Tags{}, 0
	for in.Delim('['); !in.IsDelim(']'); in.WantComma() {
		tag := make(nostr.Tag, 0, 2)
		for in.Delim('['); !in.IsDelim(']') && size <= MaxEventSize; in.WantComma() {
			tag = append(tag, in.String())
			size += len(tag[len(tag)-1]) + itemCost
		}
		if tags = append(tags, tag); len(tags) > MaxTags || size > MaxEventSize {
			return nil, CheckSize(&nostr.Event{Tags: tags})
		}
		in.Delim(']')
	}
	in.Delim(']')
	return tags, nil
}
