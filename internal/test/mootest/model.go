package mootest

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Author is the person who signs in [CheckModel].
const Author = "ana"

// CheckModel checks the rules that every model keeps. Give it a valid model
// with as many fields set as can be, each as Parse would fill it.
func CheckModel[T moot.Model](t *testing.T, m T, parse func(*nostr.Event) (T, error)) {
	t.Helper()
	require.NoError(t, m.Validate())
	c := modelCheck[T]{parse, issue(m)}
	t.Run("round trip", func(t *testing.T) { c.roundTrip(t, m) })
	t.Run("unknown parts survive", c.unknownParts)
	t.Run("nothing shared", c.nothingShared)
	t.Run("damaged tags", c.damagedTags)
	t.Run("unsafe links", c.unsafeLinks)
	t.Run("refusals", func(t *testing.T) { c.refusals(t, m) })
}

// issue signs m, unless it is a private message, which never is.
func issue(m moot.Model) *nostr.Event {
	if ev := Unsigned(Pub(Author), 0, m); wire.IsRumor(m) || ev.Kind == 14 || ev.Kind == 15 {
		return ev
	}
	return Sign(Author, 0, m)
}

// RequireProblem asserts that err is ErrInvalid and names each of the fields.
func RequireProblem(t testing.TB, err error, fields ...string) {
	t.Helper()
	var invalid *moot.InvalidError
	require.ErrorAs(t, err, &invalid)
	require.ErrorIs(t, err, moot.ErrInvalid)
	for _, field := range fields {
		named := slices.ContainsFunc(invalid.Problems, func(p moot.Problem) bool { return p.Field == field })
		require.True(t, named, "no problem with %s in: %v", field, err)
	}
}

type modelCheck[T moot.Model] struct {
	parse func(*nostr.Event) (T, error)
	event *nostr.Event
}

func (c modelCheck[T]) rebuild(t *testing.T, ev *nostr.Event) *nostr.Event {
	t.Helper()
	m, err := c.parse(ev)
	require.NoError(t, err)
	built, err := m.Build(ev.PubKey, ev.CreatedAt)
	require.NoError(t, err)
	return built
}

func (c modelCheck[T]) roundTrip(t *testing.T, m T) {
	assert.Equal(t, c.event.ID, issue(m).ID, "Build must be deterministic")
	parsed, err := c.parse(c.event)
	require.NoError(t, err)
	require.NoError(t, parsed.Validate())
	assert.Equal(t, withoutMeta(m), withoutMeta(parsed))

	built := c.rebuild(t, c.event)
	assert.Equal(t, c.event.Tags, built.Tags)
	assert.Equal(t, c.event.ID, built.GetID())
	assert.Empty(t, built.Sig)
	if c.event.Sig != "" {
		assert.Greater(t, Sign(Author, 0, parsed).CreatedAt, c.event.CreatedAt, "an edit must be dated later")
	}
}

func (c modelCheck[T]) unknownParts(t *testing.T) {
	ev := wire.Clone(c.event)
	unknown := nostr.Tags{{"zz-unknown", "a", "", "b"}, {"zz-flag"}, {}}
	ev.Tags = slices.Concat(unknown[:1], ev.Tags, unknown[1:])
	const member = `"zz":{"big":123456789012345678901234567890.50}`
	object, isJSON := strings.CutSuffix(ev.Content, "}")
	if isJSON = isJSON && strings.HasPrefix(object, `{"`); isJSON {
		ev.Content = object + "," + member + "}"
	}
	if ev.Kind == nostr.KindSeal {
		// The one kind whose spec forbids further tags.
		RequireProblem(t, Must(c.parse(ev)).Validate(), "tags")
		return
	}
	assert.NoError(t, Must(c.parse(ev)).Validate())
	built := c.rebuild(t, ev)
	assert.ElementsMatch(t, ev.Tags, built.Tags)
	assert.Equal(t, isJSON, strings.Contains(built.Content, member))

	for i := range c.event.Tags {
		ev := wire.Clone(c.event)
		ev.Tags[i] = append(ev.Tags[i], "wss://hint.example.com")
		// Where the model reads that place as something else, it may object.
		if m, err := c.parse(ev); err == nil && m.Validate() == nil {
			assert.Contains(t, c.rebuild(t, ev).Tags, ev.Tags[i], "a hint must survive")
		}
	}
}

func (c modelCheck[T]) nothingShared(t *testing.T) {
	scribble := func(ev *nostr.Event) {
		for i, tag := range ev.Tags {
			clear(tag)
			ev.Tags[i] = nil
		}
	}
	ev := wire.Clone(c.event)
	if ev.Kind != nostr.KindSeal {
		ev.Tags = append(ev.Tags, nostr.Tag{"zz-unknown", "a"})
	}
	want := wire.Clone(ev)
	m := Must(c.parse(ev))
	require.NoError(t, m.Validate())
	scribble(Must(m.Build(ev.PubKey, ev.CreatedAt)))
	assert.Equal(t, want, ev, "the input must not change")
	scribble(ev)
	assert.ElementsMatch(t, want.Tags, Must(m.Build(ev.PubKey, ev.CreatedAt)).Tags)
	assert.Equal(t, Must(c.parse(want)), m, "the model must not change")
}

func (c modelCheck[T]) damagedTags(t *testing.T) {
	junk := []string{"", "-1", "1.5", "99999999999999999999", "\x00\x1b[2J", ":", "{", "null", "30009::"}
	try := func(change func(ev *nostr.Event)) {
		ev := wire.Clone(c.event)
		change(ev)
		CheckEvent(t, ev, c.parse)
	}
	try(func(ev *nostr.Event) { ev.Tags = nil })
	for _, content := range append(junk, "[]", "{}", `{"a":`) {
		try(func(ev *nostr.Event) { ev.Content = content })
	}
	for i, tag := range c.event.Tags {
		try(func(ev *nostr.Event) { ev.Tags[i] = nil })
		try(func(ev *nostr.Event) { ev.Tags = append(ev.Tags, tag) })
		for k := range tag {
			try(func(ev *nostr.Event) { ev.Tags[i] = ev.Tags[i][:k] })
			try(func(ev *nostr.Event) { ev.Tags = slices.Insert(ev.Tags, 0, tag[:k]) })
			for _, value := range junk {
				try(func(ev *nostr.Event) { ev.Tags[i][k] = value })
			}
		}
	}
}

// CheckEvent checks what must hold for any event at all: nothing panics, errors
// are safe to print, and what is valid builds again into something valid.
func CheckEvent[T moot.Model](t testing.TB, ev *nostr.Event, parse func(*nostr.Event) (T, error)) {
	t.Helper()
	printable := func(err error) {
		if err != nil {
			require.False(t, strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' || r == 0x7f }), "%q", err)
		}
	}
	m, err := parse(ev)
	if printable(err); err != nil {
		return
	}
	invalid := m.Validate()
	printable(invalid)
	built, err := m.Build(ev.PubKey, ev.CreatedAt)
	printable(err)
	if invalid != nil || wire.CheckShape(ev) != nil {
		return
	}
	require.NoError(t, err, "valid but does not build: %v %q", ev.Tags, ev.Content)
	again, err := parse(built)
	require.NoError(t, err, "%v built as %v", ev.Tags, built.Tags)
	require.NoError(t, again.Validate(), "%v built as %v", ev.Tags, built.Tags)
}

func (c modelCheck[T]) unsafeLinks(t *testing.T) {
	const script = "javascript:alert(1)"
	isLink := func(s string) bool { return strings.HasPrefix(s, "https://") || strings.HasPrefix(s, "wss://") }
	for i, tag := range c.event.Tags {
		for k, item := range tag {
			if !isLink(item) {
				continue
			}
			ev := wire.Clone(c.event)
			ev.Tags[i][k] = script
			m, err := c.parse(ev)
			if err == nil {
				err = m.Validate()
				assert.False(t, holds(reflect.ValueOf(withoutMeta(m)), script), "%v reached a field", ev.Tags[i])
			}
			assert.ErrorIs(t, err, moot.ErrInvalid, "%v", ev.Tags[i])
		}
	}
}

func (c modelCheck[T]) refusals(t *testing.T, m T) {
	_, err := c.parse(nil)
	require.Error(t, err)

	ev := wire.Clone(c.event)
	ev.Kind = 65000
	_, err = c.parse(ev)
	require.ErrorIs(t, err, moot.ErrWrongKind)

	ev.Kind, ev.Tags = c.event.Kind, make(nostr.Tags, moot.MaxTags+1)
	_, err = c.parse(ev)
	require.ErrorIs(t, err, moot.ErrTooLarge)

	for _, author := range []string{"", "npub1", strings.ToUpper(c.event.PubKey)} {
		_, err = m.Build(author, Epoch)
		RequireProblem(t, err, "pubkey")
	}
}

// withoutMeta returns a copy of v with only what its exported fields say, less every Meta.
func withoutMeta[T any](v T) T {
	return strip(reflect.ValueOf(v)).Interface().(T)
}

func strip(v reflect.Value) reflect.Value {
	out := reflect.New(v.Type()).Elem()
	switch {
	case v.Type() == reflect.TypeFor[moot.Meta]():
	case v.Kind() == reflect.Struct && strings.HasPrefix(v.Type().PkgPath(), "github.com/nostrmoot/moot"):
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				out.Field(i).Set(strip(v.Field(i)))
			}
		}
	case v.Kind() == reflect.Slice && !v.IsNil():
		out.Set(reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		for i := range v.Len() {
			out.Index(i).Set(strip(v.Index(i)))
		}
	case v.Kind() == reflect.Pointer && !v.IsNil():
		out.Set(reflect.New(v.Type().Elem()))
		out.Elem().Set(strip(v.Elem()))
	default:
		out.Set(v)
	}
	return out
}

// holds reports whether a field, other than a list of raw tags, has the text.
func holds(v reflect.Value, text string) bool {
	switch v.Kind() {
	case reflect.String:
		return v.String() == text
	case reflect.Pointer:
		return !v.IsNil() && holds(v.Elem(), text)
	case reflect.Struct:
		for i := range v.NumField() {
			if holds(v.Field(i), text) {
				return true
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			if v.Type() != reflect.TypeFor[nostr.Tags]() && holds(v.Index(i), text) {
				return true
			}
		}
	default:
	}
	return false
}
