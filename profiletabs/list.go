package profiletabs

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A List is all of a user's tabs (kind 16769). Sign an empty list to clear them.
// Parse skips a tab that it cannot read, and keeps it in Extra.
type List struct {
	moot.Meta
	Variables []Variable // shared by the tabs
	Tabs      []Tab      // in display order
}

// A Tab is a label and what to show under it.
type Tab struct {
	Label  string
	Filter Filter
}

var tabType = wire.Type[Tab]{
	Read: func(tag nostr.Tag) (tab Tab, err error) {
		if tab.Label = wire.At(tag, 1); tab.Label == "" {
			return Tab{}, wire.Rule("must have a label")
		}
		tab.Filter = wire.Item(tag, 2, parseFilter, &err)
		return tab, err
	},
	Write: func(tab Tab) []string { return []string{tab.Label, tab.Filter.String()} },
}

func (l *List) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindList)
	wire.Repeated(t, "var", &l.Variables, variableType)
	wire.Repeated(t, "tab", &l.Tabs, tabType)
	t.RequiredAlt("Custom profile tabs")
	var content string
	t.Content(&content)
	if t.Reading() && t.Strict() {
		t.Check(content == "", "content", content, "must be empty")
		t.Check(wire.Has(t.Event().Tags, "alt"), "alt", "", "is required")
		l.checkNames(t)
	}
}

// checkNames checks that every variable in use has one meaning.
func (l *List) checkNames(t *wire.Table) {
	defined := define(l.Variables)
	for _, v := range l.Variables {
		t.Check(defined[v.Name] == v, "var", v.Name, "is defined twice")
		if _, rule := defined.depth(v.Name); rule != "" {
			t.Check(false, "var", v.Name, rule)
		}
	}
	for _, tab := range l.Tabs {
		for _, field := range tab.Filter.lists() {
			for _, value := range *field.values {
				t.Check(!field.hex || defined.has(value) || wire.IsHex(value, 64), "tab", value, field.rule())
			}
		}
	}
}

// ParseList reads a kind 16769 event.
func ParseList(ev *nostr.Event) (List, error) { return wire.Parse(ev, (*List).table) }

// Validate implements [moot.Model].
func (l List) Validate() error { return wire.Validate(l, (*List).table) }

// Build implements [moot.Model].
func (l List) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*List).table)
}
