package relays

import (
	"encoding/json"

	"github.com/mailru/easyjson/jlexer"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A frame is a message from a relay. go-nostr's parser is not used: it panics
// on some frames, and fails on an event with an unknown member.
type frame struct {
	label   string
	id      string       // the second item: a subscription, an event id, a challenge or a notice
	event   *nostr.Event // nil if what an EVENT holds is no event
	ok      bool
	message string
	hints   []string // after EOSE (NIP-67)
}

func parseFrame(text []byte) (frame, error) {
	if !json.Valid(text) {
		return frame{}, errGarbled
	}
	in := &jlexer.Lexer{Data: text}
	in.Delim('[')
	f := frame{label: in.String()}
	more := func() bool {
		in.WantComma()
		return !in.IsDelim(']')
	}
	switch f.label {
	case "EVENT", "EOSE", "CLOSED", "OK", "AUTH", "NOTICE", "NEG-MSG", "NEG-ERR":
		in.WantComma()
		f.id = in.String()
	}
	switch f.label {
	case "EVENT":
		if !more() {
			return frame{}, errGarbled
		}
		f.event, _ = wire.DecodeValidEvent(in.Raw()) // junk is dropped, like a forgery
	case "EOSE":
		if more() {
			_ = json.Unmarshal(in.Raw(), &f.hints) // anything else there is no hint
		}
	case "OK":
		in.WantComma()
		f.ok = in.Bool()
		fallthrough
	case "CLOSED", "NEG-MSG", "NEG-ERR":
		if more() && !in.IsNull() {
			f.message = in.String()
		}
	}
	if !in.Ok() {
		return frame{}, errGarbled
	}
	return f, nil
}
