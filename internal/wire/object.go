package wire

import (
	"bytes"
	"encoding/json"
	"iter"
	"slices"
	"strings"
)

const errObject Rule = "must be a JSON object"

// An Object is a JSON object that keeps the order and exact text of its
// members, so big numbers survive. The zero value is empty.
type Object struct {
	members []member
}

type member struct {
	name string
	raw  json.RawMessage
}

// ParseObject reads a JSON object.
func ParseObject(text string) (Object, error) {
	if !json.Valid([]byte(text)) {
		return Object{}, errObject
	}
	dec := json.NewDecoder(strings.NewReader(text))
	if open, err := dec.Token(); err != nil || open != json.Delim('{') {
		return Object{}, errObject
	}
	var o Object
	for dec.More() {
		key, err := dec.Token()
		name, ok := key.(string)
		m := member{name: name}
		if err != nil || !ok || dec.Decode(&m.raw) != nil {
			return Object{}, errObject
		}
		if len(o.members) == MaxTags {
			return Object{}, Rule("has too many members")
		}
		o.members = append(o.members, m)
	}
	return o, nil
}

// Get returns a member's JSON text, or nil. Of repeats the last counts, as in JavaScript.
func (o *Object) Get(name string) json.RawMessage {
	for _, m := range slices.Backward(o.members) {
		if m.name == name {
			return m.raw
		}
	}
	return nil
}

// Set replaces a member in place, or adds it at the end.
func (o *Object) Set(name string, raw json.RawMessage) {
	i := slices.IndexFunc(o.members, func(m member) bool { return m.name == name })
	if i < 0 {
		i = len(o.members)
	}
	o.Delete(name)
	o.members = slices.Insert(o.members, i, member{name, raw})
}

// Delete removes a member and its repeats.
func (o *Object) Delete(name string) {
	o.members = slices.DeleteFunc(o.members, func(m member) bool { return m.name == name })
}

// Append adds a member whose name is known to be new.
func (o *Object) Append(name string, raw json.RawMessage) {
	o.members = append(o.members, member{name, raw})
}

// All yields the members in order. Of repeats it yields the last.
func (o *Object) All() iter.Seq2[string, json.RawMessage] {
	last := make(map[string]int, len(o.members))
	for i, m := range o.members {
		last[m.name] = i
	}
	return func(yield func(string, json.RawMessage) bool) {
		for i, m := range o.members {
			if last[m.name] == i && !yield(m.name, m.raw) {
				return
			}
		}
	}
}

// Len returns the number of members.
func (o *Object) Len() int { return len(o.members) }

func (o *Object) String() string {
	text := []byte{'{'}
	for i, m := range o.members {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, QuoteJSON(m.name)...), ':'), m.raw...)
	}
	return string(append(text, '}'))
}

// Marshal is json.Marshal without HTML escaping, which no Nostr app applies.
func Marshal[T any](v T) (json.RawMessage, error) {
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	err := enc.Encode(v)
	return bytes.TrimSuffix(buf.Bytes(), []byte("\n")), err
}

// QuoteJSON returns s as a JSON string.
func QuoteJSON(s string) json.RawMessage {
	raw, _ := Marshal(s) // a string always encodes
	return raw
}
