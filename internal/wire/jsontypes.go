package wire

import (
	"encoding/json"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/nbd-wtf/go-nostr"
)

// A JSONType converts between a field and a JSON member.
type JSONType[T any] struct {
	read  func(t *Table, path string, raw json.RawMessage) (T, error)
	write func(t *Table, path string, v T) json.RawMessage // nil when unset
}

// The types that most members have.
var (
	// JSONText is a string. An empty one is unset.
	JSONText = Quoted(Text)
	// JSONBool is a boolean that is written only when true.
	JSONBool = OmitZeroJSON(Plain[bool]("must be true or false", nil))
	// JSONCount is a whole number. Zero is written.
	JSONCount = Plain("must be a whole number, not negative", func(n int) bool { return n >= 0 })
)

// Plain makes a type that encoding/json converts and valid, if set, accepts.
// A value that encodes as null is unset.
func Plain[T any](rule Rule, valid func(T) bool) JSONType[T] {
	return JSONType[T]{
		read: func(_ *Table, _ string, raw json.RawMessage) (T, error) {
			var v, zero T
			if json.Unmarshal(raw, &v) != nil || valid != nil && !valid(v) {
				return zero, rule
			}
			return v, nil
		},
		write: func(t *Table, path string, v T) json.RawMessage {
			raw, err := Marshal(v)
			if string(raw) == "null" {
				return nil
			}
			if err != nil {
				t.add(path, fmt.Sprint(v), string(rule))
				return json.RawMessage("null")
			}
			t.Check(valid == nil || valid(v), path, string(raw), string(rule))
			return raw
		},
	}
}

// Quoted makes the type of a JSON string from that of a tag's value.
func Quoted[T any](typ Type[T]) JSONType[T] {
	return JSONType[T]{
		read: func(_ *Table, _ string, raw json.RawMessage) (T, error) {
			var s string
			if json.Unmarshal(raw, &s) != nil {
				var zero T
				return zero, Rule("must be a string")
			}
			return typ.Read(nostr.Tag{"", s})
		},
		write: func(t *Table, path string, v T) json.RawMessage {
			s := At(typ.Write(v), 0)
			if s == "" {
				return nil
			}
			if _, err := typ.Read(nostr.Tag{"", s}); err != nil {
				t.add(path, s, err.Error())
			}
			// encoding/json would swap the bad bytes without a word.
			t.Check(utf8.ValidString(s), path, s, string(errUTF8))
			return QuoteJSON(s)
		},
	}
}

// Nested makes the type of an object, whose table starts with [JSON.Rest].
func Nested[T any](table func(*T, *JSON)) JSONType[T] {
	return JSONType[T]{
		read: func(t *Table, path string, raw json.RawMessage) (T, error) {
			return readObject(t, path+".", raw, table)
		},
		write: func(t *Table, path string, v T) json.RawMessage {
			return writeObject(t, path+".", v, table)
		},
	}
}

// List makes the type of an array. Nil is unset and empty is written as [].
// One unreadable element makes the whole member so, which keeps it intact
// through an edit.
func List[T any](typ JSONType[T]) JSONType[[]T] {
	at := func(path string, i int) string { return path + "[" + strconv.Itoa(i) + "]" }
	return JSONType[[]T]{
		read: func(t *Table, path string, raw json.RawMessage) ([]T, error) {
			var elements []json.RawMessage
			if json.Unmarshal(raw, &elements) != nil || len(elements) > MaxTags {
				return nil, Rule("must be an array of at most " + strconv.Itoa(MaxTags))
			}
			list := make([]T, len(elements))
			for i, element := range elements {
				var err error
				if list[i], err = typ.read(t, at(path, i), element); !usable(err) {
					return nil, fmt.Errorf("element %d %w", i, err)
				}
			}
			return list, nil
		},
		write: func(t *Table, path string, list []T) json.RawMessage {
			if list == nil {
				return nil
			}
			raw := json.RawMessage{'['}
			for i, v := range list {
				if i > 0 {
					raw = append(raw, ',')
				}
				element := typ.write(t, at(path, i), v)
				if element == nil {
					t.add(at(path, i), "", "must not be empty")
					element = json.RawMessage("null")
				}
				raw = append(raw, element...)
			}
			return append(raw, ']')
		},
	}
}

// PointerJSON makes a type in which nil is unset, so that zero can be a value.
func PointerJSON[T any](typ JSONType[T]) JSONType[*T] {
	return JSONType[*T]{
		read: func(t *Table, path string, raw json.RawMessage) (*T, error) {
			v, err := typ.read(t, path, raw)
			return &v, err
		},
		write: func(t *Table, path string, v *T) json.RawMessage {
			if v == nil {
				return nil
			}
			return typ.write(t, path, *v)
		},
	}
}

// OmitZeroJSON makes a type in which the zero value is unset.
func OmitZeroJSON[T comparable](typ JSONType[T]) JSONType[T] {
	write := typ.write
	typ.write = func(t *Table, path string, v T) json.RawMessage {
		var zero T
		if v == zero {
			return nil
		}
		return write(t, path, v)
	}
	return typ
}

// KeepEmpty makes a type that writes "" where it would leave the member out.
func KeepEmpty[T ~string](typ JSONType[T]) JSONType[T] {
	write := typ.write
	typ.write = func(t *Table, path string, v T) json.RawMessage {
		if v == "" {
			return json.RawMessage(`""`)
		}
		return write(t, path, v)
	}
	return typ
}
