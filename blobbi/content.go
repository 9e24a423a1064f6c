package blobbi

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/nostrmoot/moot/internal/wire"
)

// A memberType converts a member of the content. Unlike a wire.JSONType it can
// read the good part of a value, as the apps do.
type memberType[T any] struct {
	// read gets nil for an absent member. It clears *valid if it skips or corrects anything.
	read  func(raw json.RawMessage, valid *bool) T
	write func(T) json.RawMessage // nil when unset
	rule  wire.Rule
}

// content is an event's content as an object. Anything else, such as the
// sentence that older apps write, reads as empty and stays until a member is set.
type content struct {
	t      *wire.Table
	object *wire.Object
}

func openContent(t *wire.Table) *content { return &content{t, objectOf(t.Event().Content)} }

// member binds a field to a member, whose text is left alone unless the field changed.
func member[T any](c *content, name string, v *T, typ memberType[T]) {
	valid := true
	was := typ.read(get(c.object, name), &valid)
	if c.t.Reading() {
		*v = was
		if !valid && c.t.Strict() {
			// Report it through wire, so that Build can keep the member unchanged.
			refuse := wire.Plain(typ.rule, func(json.RawMessage) bool { return false })
			c.t.JSON(func(j *wire.JSON) { wire.OptionalMember(j, name, new(json.RawMessage), refuse) })
		}
		return
	}
	raw := typ.write(*v)
	if bytes.Equal(raw, typ.write(was)) {
		return
	}
	valid = true
	typ.read(raw, &valid)
	c.t.Check(valid, name, string(raw), string(typ.rule))
	set(c.object, name, raw)
	c.t.Content(new(c.object.String()))
}

// get returns a member, or nil if it is absent or null.
func get(o *wire.Object, name string) json.RawMessage {
	if raw := o.Get(name); string(raw) != "null" {
		return raw
	}
	return nil
}

// set sets a member, or removes it if raw is nil.
func set(o *wire.Object, name string, raw json.RawMessage) {
	if raw == nil {
		o.Delete(name)
	} else {
		o.Set(name, raw)
	}
}

// rest returns the text of o without the known members, or "" if that is all it has.
func rest(o *wire.Object, known ...string) string {
	for _, name := range known {
		o.Delete(name)
	}
	if o.Len() == 0 {
		return ""
	}
	return o.String()
}

// objectOf returns the object in text, which is empty if there is none.
func objectOf(text string) *wire.Object {
	var o wire.Object
	if text != "" {
		o, _ = wire.ParseObject(text)
	}
	return &o
}

func readString(raw json.RawMessage) (s string, ok bool) {
	ok = len(raw) > 0 && raw[0] == '"' && json.Unmarshal(raw, &s) == nil
	return s, ok
}

// readNumber floors a number and brings it within bounds.
func readNumber(raw json.RawMessage, least, most float64, valid *bool) (float64, bool) {
	if len(raw) == 0 || raw[0] != '-' && (raw[0] < '0' || raw[0] > '9') {
		*valid = false
		return 0, false
	}
	exact, _ := strconv.ParseFloat(string(raw), 64) // infinite when out of range
	n := min(max(math.Floor(exact), least), most)
	*valid = *valid && n == exact
	return n, true
}

func readArray(raw json.RawMessage) (elements []json.RawMessage, ok bool) {
	if len(raw) == 0 || raw[0] != '[' || json.Unmarshal(raw, &elements) != nil || len(elements) > wire.MaxTags {
		return nil, false
	}
	return elements, true
}

func writeNumber[T ~int | ~int64](n T) json.RawMessage { return strconv.AppendInt(nil, int64(n), 10) }

func writeArray[T any](values []T, write func(T) json.RawMessage) json.RawMessage {
	elements := make([]string, len(values))
	for i, v := range values {
		elements[i] = string(write(v))
	}
	return json.RawMessage("[" + strings.Join(elements, ",") + "]")
}
