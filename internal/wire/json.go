package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// JSON is to the members of an object what a [Table] is to tags.
type JSON struct {
	t      *Table
	path   string // names the object in problems, with a trailing dot
	object Object // reading: what is unread; writing: the result so far
	rest   *string
}

// JSON binds the content as a JSON object, whose unknown members survive an
// edit. It reports whether the content is one; if not, the members are unset.
func (t *Table) JSON(members func(*JSON)) bool {
	j := &JSON{t: t}
	object, err := ParseObject(t.event.Content)
	j.object = object
	members(j)
	// Content that was no object stays as it came until a member is set.
	if t.writing && (err == nil || j.object.Len() > 0 || t.source == nil) {
		t.event.Content = j.object.String()
		return true
	}
	if err != nil && t.event.Content != "" && t.strict && !t.writing {
		t.addCarried("content", t.event.Content, err.Error())
	}
	return err == nil
}

// Rest opens the table of a nested or stand-alone object: *rest keeps the
// members that it does not understand.
func (j *JSON) Rest(rest *string) {
	j.rest = rest
	if j.t.writing {
		j.object, _ = ParseObject(*rest) // empty when there are none
	}
}

// Reading reports whether fields are being filled rather than written.
func (j *JSON) Reading() bool { return !j.t.writing }

// Check is [Table.Check] for a member.
func (j *JSON) Check(ok bool, name, value, rule string) { j.t.Check(ok, j.path+name, value, rule) }

// OptionalMember binds a field to a member, and reports whether it is set.
// Null counts as absent.
func OptionalMember[T any](j *JSON, name string, v *T, typ JSONType[T]) bool {
	return bindMember(j, name, v, typ, optional)
}

// RequiredMember is [OptionalMember] for one whose absence fails Validate and Build.
func RequiredMember[T any](j *JSON, name string, v *T, typ JSONType[T]) bool {
	return bindMember(j, name, v, typ, required)
}

// EssentialMember is [RequiredMember] for one without which Parse fails too.
// Within a nested object, it makes only that object unreadable.
func EssentialMember[T any](j *JSON, name string, v *T, typ JSONType[T]) bool {
	return bindMember(j, name, v, typ, essential)
}

func bindMember[T any](j *JSON, name string, v *T, typ JSONType[T], n need) bool {
	t, path, old := j.t, j.path+name, j.object.Get(name)
	absent := old == nil || string(old) == "null"
	if t.writing {
		raw := typ.write(t, path, *v)
		var before json.RawMessage
		if !absent {
			if was, err := typ.read(&Table{}, path, old); usable(err) {
				before = typ.write(&Table{writing: true}, path, was)
			}
		}
		switch {
		case bytes.Equal(raw, before):
		case raw == nil:
			j.object.Delete(name)
		default:
			j.object.Set(name, raw)
		}
		t.Check(raw != nil || n == optional, path, "", string(errMissing))
		return raw != nil
	}
	if !absent {
		value, err := typ.read(t, path, old)
		if err != nil && t.strict {
			t.addCarried(path, unquoted(old), err.Error())
		}
		if usable(err) && string(old) != `""` {
			*v = value
			j.object.Delete(name)
			return true
		}
		absent = err == nil
	}
	t.Check(!absent || n == optional, path, "", string(errMissing))
	t.unreadable = t.unreadable || n == essential
	return false
}

func unquoted(raw json.RawMessage) string {
	var s string
	if json.Unmarshal(raw, &s) == nil {
		return s
	}
	return string(raw)
}

// ParseJSON reads an object that is not an event's content, such as a
// decrypted payload. name stands for the whole of it in errors, which never
// quote it: it may be private.
func ParseJSON[T any](name, text string, table func(*T, *JSON)) (T, error) {
	var zero T
	if len(text) > MaxEventSize {
		return zero, fmt.Errorf("%w: %s has %d bytes, the limit is %d", ErrTooLarge, name, len(text), MaxEventSize)
	}
	t := &Table{strict: true}
	v, err := readObject(t, "", json.RawMessage(text), table)
	if err != nil {
		t.countCarried()
		if len(t.problems) == 0 {
			t.add(name, "", err.Error())
		}
		return zero, t.private()
	}
	return v, nil
}

// BuildJSON is the counterpart of [ParseJSON].
func BuildJSON[T any](v T, table func(*T, *JSON)) (string, error) {
	t := &Table{strict: true, writing: true}
	text := writeObject(t, "", v, table)
	if err := t.private(); err != nil {
		return "", err
	}
	return string(text), nil
}

// ValidateJSON lists the problems of an object, with those of the unreadable
// members that [BuildJSON] would carry along.
func ValidateJSON[T any](v T, table func(*T, *JSON)) error {
	t, back := &Table{strict: true, writing: true}, &Table{strict: true}
	_, _ = readObject(back, "", writeObject(t, "", v, table), table) // back has the problems
	t.carried = back.carried
	t.countCarried()
	return t.private()
}

// private returns the problems without their values.
func (t *Table) private() error {
	for i := range t.problems {
		t.problems[i].Value = ""
	}
	t.problems = slices.Compact(t.problems)
	return t.err()
}

func readObject[T any](t *Table, path string, raw json.RawMessage, table func(*T, *JSON)) (T, error) {
	var v, zero T
	object, err := ParseObject(string(raw))
	if err != nil {
		return zero, err
	}
	outer := t.unreadable
	defer func() { t.unreadable = outer }()
	t.unreadable = false
	j := &JSON{t: t, path: path, object: object}
	known := len(t.problems)
	table(&v, j)
	if t.unreadable {
		// The object is carried along whole, and so are its problems.
		for _, p := range t.problems[known:] {
			t.addCarried(p.Field, p.Value, p.Rule)
		}
		t.problems = t.problems[:known]
		return zero, Rule("lacks an essential member")
	}
	if j.rest != nil && j.object.Len() > 0 {
		*j.rest = j.object.String()
	}
	return v, nil
}

func writeObject[T any](t *Table, path string, v T, table func(*T, *JSON)) json.RawMessage {
	j := &JSON{t: t, path: path}
	table(&v, j)
	return json.RawMessage(j.object.String())
}
