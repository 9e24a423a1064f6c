package profiletabs

import (
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// A binding is a variable's values, or an error.
type binding struct {
	values []string
	extra  int // what the long values count for, beyond one each
	err    error
}

// A scope evaluates the variables of one page.
type scope struct {
	input    *input.Events
	bindings map[string]binding
	budget   budget // unspent, to be copied
	selected []*nostr.Event

	// Every event that a pointer has named, or nil if there is no current event.
	byID      map[string]*nostr.Event
	byAddress map[moot.Address]*nostr.Event
}

// newScope evaluates the variables that the tabs use, dependencies first. own is the
// list's event, if it has one.
func newScope(in *input.Events, owner string, l List, own *nostr.Event) *scope {
	s := &scope{
		input: in, bindings: map[string]binding{Me: {values: []string{owner}}}, budget: newBudget(l),
		byID: map[string]*nostr.Event{}, byAddress: map[moot.Address]*nostr.Event{},
	}
	if own != nil {
		s.selected = append(s.selected, own) // Select will not return it again
	}
	var levels [maxDepth + 1][]Variable
	defined := define(l.Variables)
	for _, name := range l.strings() {
		for ; defined.has(name); name = defined[name].From.Author {
			if _, seen := s.bindings[name]; seen {
				break
			}
			if depth, rule := defined.depth(name); rule != "" {
				s.bindings[name] = binding{err: wire.Invalid("var", name, rule)}
			} else {
				s.bindings[name] = binding{}
				levels[depth] = append(levels[depth], defined[name])
			}
		}
	}
	for _, variables := range levels {
		if len(variables) > 0 {
			s.evaluate(variables)
		}
	}
	return s
}

// strings returns every string in the tabs that could be a variable.
func (l List) strings() (all []string) {
	for _, tab := range l.Tabs {
		for _, field := range tab.Filter.lists() {
			all = append(all, *field.values...)
		}
		all = append(all, tab.Filter.Search)
	}
	return all
}

func (s *scope) evaluate(variables []Variable) {
	addresses := make([][]moot.Address, len(variables))
	errs := make([]error, len(variables))
	budgets := slices.Repeat([]budget{s.budget}, len(variables))
	for i, v := range variables {
		addresses[i], errs[i] = s.addPointer(v.From, &budgets[i])
	}
	s.selectNamed()
	for i, v := range variables {
		if errs[i] != nil {
			s.bindings[v.Name] = binding{err: errs[i]}
			continue
		}
		events := []*nostr.Event{s.byID[v.From.ID]}
		for _, a := range addresses[i] {
			events = append(events, s.byAddress[a])
		}
		s.bindings[v.Name] = extract(v.Tag, events, &budgets[i])
	}
}

// addPointer records the events that a pointer names, and returns their addresses.
func (s *scope) addPointer(p Pointer, work *budget) (addresses []moot.Address, err error) {
	if p.ID != "" {
		s.byID[p.ID] = nil
		return nil, nil
	}
	if !nostr.IsAddressableKind(p.Kind) {
		p.Identifier = ""
	}
	authors, err := s.splice(list{"author", &[]string{p.Author}, true}, work)
	if err != nil {
		return nil, err
	}
	if !work.spend(len(authors) * (len(p.Identifier) / valueSize)) {
		return nil, errWork
	}
	named := len(s.byAddress)
	for _, author := range authors {
		a := moot.Address{Kind: p.Kind, PubKey: author, Identifier: p.Identifier}
		addresses = append(addresses, a)
		if _, known := s.byAddress[a]; !known {
			named++
		}
	}
	if named > maxEvents && len(addresses) > 1 {
		return nil, errEvents
	}
	for _, a := range addresses {
		s.byAddress[a] = nil
	}
	return addresses, nil
}

// selectNamed finds the events named so far. An event may be named both by id and by
// address, at different depths.
func (s *scope) selectNamed() {
	s.selected = append(s.selected, s.input.Select(func(ev *nostr.Event) moot.Reason {
		_, byID := s.byID[ev.ID]
		_, byAddress := s.byAddress[moot.AddressOf(ev)]
		return input.WantIf(byID || byAddress)
	})...)
	// Backward, so that a previewed list wins over the published one.
	for _, ev := range slices.Backward(s.selected) {
		if _, ok := s.byID[ev.ID]; ok {
			s.byID[ev.ID] = ev
		}
		if _, ok := s.byAddress[moot.AddressOf(ev)]; ok {
			s.byAddress[moot.AddressOf(ev)] = ev
		}
	}
}

func extract(name string, events []*nostr.Event, work *budget) binding {
	var found values
	extra := 0
	for _, ev := range slices.DeleteFunc(events, func(ev *nostr.Event) bool { return ev == nil }) {
		if !work.spend(len(ev.Tags)) {
			return binding{err: errWork}
		}
		for tag := range ev.Tags.FindAll(name) {
			if !work.spend(len(tag[1]) / valueSize) {
				return binding{err: errWork}
			}
			extra += len(tag[1]) / valueSize
			if !found.add(tag[1]) {
				return binding{err: errValues}
			}
		}
	}
	return binding{values: found.list, extra: extra}
}

// splice replaces the variables in a list by their values.
func (s *scope) splice(l list, work *budget) ([]string, error) {
	var spliced values
	for _, item := range *l.values {
		b, isVariable := s.bindings[item]
		switch {
		case b.err != nil:
			return nil, fmt.Errorf("%s: %w", wire.Quote(item), b.err)
		case !isVariable && l.hex && isName(item):
			return nil, wire.Invalid(l.member, item, "is not a defined variable")
		case !isVariable:
			b.values = []string{item}
		}
		// One short value for one item is no growth, and is free.
		if cost := len(b.values) + b.extra; cost > 1 && !work.spend(cost) {
			return nil, errWork
		}
		for _, value := range b.values {
			if (!l.hex || wire.IsHex(value, 64)) && !spliced.add(value) {
				return nil, errValues
			}
		}
	}
	return spliced.list, nil
}

// values is a list without repeats or empty strings.
type values struct {
	list []string
	seen map[string]bool
}

// add reports whether the list is still within its limit.
func (v *values) add(value string) bool {
	if v.seen == nil {
		v.seen = map[string]bool{"": true}
	}
	if !v.seen[value] {
		v.seen[value] = true
		v.list = append(v.list, value)
	}
	return len(v.list) <= maxValues
}
