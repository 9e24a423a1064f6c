package kinds

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ErrUnknownKind is an event that no model of this module is for.
var ErrUnknownKind = errors.New("unknown kind")

// Info describes one sort of event. Several may share a kind number.
type Info struct {
	Kind  int
	Name  string // for people, such as "badge award"
	Model string // the type that Parse returns, such as "hierarchy.Award"
}

// An entry is a row of the table. The first entry that matches an event is used.
type entry struct {
	Info
	parse model.Parser
	// matches, if set, separates this entry's events from others of the same kind. A
	// parser may also decline an event, with ErrWrongKind.
	matches func(*nostr.Event) bool
	// base, if set, replaces the model's rules for an event that is not marked.
	base   func(*nostr.Event) error
	marked func(*nostr.Event) bool
}

func row[T moot.Model](kind int, name string, parse func(*nostr.Event) (T, error)) entry {
	return entry{Info: Info{kind, name, reflect.TypeFor[T]().String()}, parse: model.Of(parse)}
}

func (e entry) when(matches func(*nostr.Event) bool) entry {
	e.matches = matches
	return e
}

func (e entry) shared(marked func(*nostr.Event) bool, base func(*nostr.Event) error) entry {
	e.marked, e.base = marked, base
	return e
}

var byKind = func() map[int][]entry {
	index := map[int][]entry{}
	for _, e := range table {
		index[e.Kind] = append(index[e.Kind], e)
	}
	return index
}()

// All lists the sorts of event that the module knows, by kind.
func All() []Info {
	all := make([]Info, len(table))
	for i, e := range table {
		all[i] = e.Info
	}
	return all
}

// Identify tells which sort an event is, even if it is invalid.
func Identify(ev *nostr.Event) (Info, bool) {
	e, _, _ := find(ev)
	return e.Info, e.parse != nil
}

// Parse reads an event into its model, a value such as hierarchy.Award. It does
// not check the signature.
func Parse(ev *nostr.Event) (moot.Model, error) {
	_, m, err := find(ev)
	return m, err
}

func find(ev *nostr.Event) (entry, moot.Model, error) {
	if ev == nil {
		return entry{}, nil, wire.CheckSize(ev)
	}
	for _, e := range byKind[ev.Kind] {
		if e.matches != nil && !e.matches(ev) {
			continue
		}
		if m, err := e.parse(ev); !errors.Is(err, moot.ErrWrongKind) {
			return e, m, err
		}
	}
	return entry{}, nil, fmt.Errorf("%w: %d", ErrUnknownKind, ev.Kind)
}

// Validate checks an event's id, its signature and every rule of its kind.
// [ErrUnknownKind] means that the id and signature are valid.
func Validate(ev *nostr.Event) error {
	if err := moot.Verify(ev); err != nil {
		return err
	}
	return checkRules(ev)
}

func checkRules(ev *nostr.Event) error {
	if ev != nil && len(ev.Content) <= moot.MaxEventSize && wire.RepostsProtected(ev) {
		return wire.Invalid("content", "", "must not hold a protected event (NIP-70)")
	}
	e, m, err := find(ev)
	switch {
	case e.base != nil && !e.marked(ev):
		return e.base(ev)
	case err != nil:
		return err
	}
	if err := m.Validate(); !wire.IsShared(ev.Kind) || !wire.IsOnlyFlawed(err) {
		return err
	}
	return nil // the model leaves out the optional values that it cannot use
}

// Policy is a write policy in the form that Go relays take. It rejects what
// [Validate] does, with a NIP-01 "invalid:" message, and lets unknown kinds
// through unexamined, but for a repost that holds a protected event (NIP-70). It does not judge who may write, which needs other events.
func Policy(_ context.Context, ev *nostr.Event) (reject bool, msg string) {
	err := checkRules(ev)
	switch {
	case errors.Is(err, ErrUnknownKind):
		return false, ""
	case err == nil:
		err = moot.Verify(ev)
	}
	switch {
	case err == nil:
		return false, ""
	case errors.Is(err, moot.ErrInvalid):
		return true, err.Error() // which starts with "invalid:"
	}
	return true, "invalid: " + err.Error()
}
