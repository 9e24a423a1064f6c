package profiletabs

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Filter is a nostr.Filter in which a variable's name may replace a string. A nil
// list sets no condition, and an empty list matches nothing. Unknown JSON members
// survive an edit.
type Filter struct {
	Kinds   []int
	IDs     []string
	Authors []string
	Tags    []TagFilter
	Since   *nostr.Timestamp
	Until   *nostr.Timestamp
	Search  string // NIP-50; a variable here must have exactly one value
	Limit   *int

	rest string
}

// A TagFilter asks for events that have one of the values in a tag.
type TagFilter struct {
	Name   string // one letter, without "#"
	Values []string
}

// A list is one of a filter's lists of strings.
type list struct {
	member string
	values *[]string
	hex    bool // it holds ids or keys
}

func (l list) rule() string {
	return "must be 64 lower-case hex digits or a defined variable, in " + wire.Quote(l.member)
}

func (f *Filter) lists() []list {
	lists := []list{{"ids", &f.IDs, true}, {"authors", &f.Authors, true}}
	for i, tag := range f.Tags {
		lists = append(lists, list{"#" + tag.Name, &f.Tags[i].Values, tag.Name == "e" || tag.Name == "p"})
	}
	return lists
}

// parseFilter fails on any condition that it cannot read, since without it the
// tab would show more than its owner meant.
func parseFilter(text string) (Filter, error) {
	object, err := wire.ParseObject(text)
	if err != nil {
		return Filter{}, wire.Rule("must have a filter that is a JSON object")
	}
	var f Filter
	var rest wire.Object
	for name, raw := range object.All() {
		want := "an array of strings"
		switch tag, isTag := strings.CutPrefix(name, "#"); {
		case !isCondition(name):
			rest.Append(name, raw)
		case string(raw) == "null":
		case isTag:
			f.Tags = append(f.Tags, TagFilter{Name: tag})
			err = decodeList(raw, &f.Tags[len(f.Tags)-1].Values)
		case name == "ids":
			err = decodeList(raw, &f.IDs)
		case name == "authors":
			err = decodeList(raw, &f.Authors)
		case name == "kinds":
			want, err = "an array of kinds from 0 to 65535", decodeList(raw, &f.Kinds)
		case name == "since":
			want, err = "a time in Unix seconds", json.Unmarshal(raw, &f.Since)
		case name == "until":
			want, err = "a time in Unix seconds", json.Unmarshal(raw, &f.Until)
		case name == "limit":
			want, err = "a whole number, not negative", json.Unmarshal(raw, &f.Limit)
		case name == "search":
			want, err = "a string", json.Unmarshal(raw, &f.Search)
		}
		if err != nil || !f.inRange(name) {
			return Filter{}, wire.Rule("must have " + want + " as " + wire.Quote(name))
		}
	}
	if rest.Len() > 0 {
		f.rest = rest.String()
	}
	return f, nil
}

func isCondition(member string) bool {
	return strings.HasPrefix(member, "#") || slices.Contains([]string{"ids", "authors", "kinds", "since", "until", "limit", "search"}, member)
}

// decodeList refuses a null element, which encoding/json would read as zero.
func decodeList[T string | int](raw json.RawMessage, list *[]T) error {
	var elements []*T
	if err := json.Unmarshal(raw, &elements); err != nil || slices.Contains(elements, nil) {
		return wire.ErrInvalid
	}
	*list = make([]T, len(elements))
	for i, element := range elements {
		(*list)[i] = *element
	}
	return nil
}

func (f *Filter) inRange(member string) bool {
	switch member {
	case "kinds":
		return !slices.ContainsFunc(f.Kinds, func(kind int) bool { return kind < 0 || kind > wire.MaxKind })
	case "since":
		return f.Since == nil || *f.Since >= 0
	case "until":
		return f.Until == nil || *f.Until >= 0
	case "limit":
		return f.Limit == nil || *f.Limit >= 0
	}
	return true
}

// String returns the filter as JSON, variables and all.
func (f Filter) String() string {
	var object wire.Object
	add(&object, "kinds", f.Kinds, f.Kinds != nil)
	for _, l := range f.lists() {
		if *l.values != nil || l.member[0] == '#' {
			add(&object, l.member, append([]string{}, *l.values...), true)
		}
	}
	add(&object, "since", f.Since, f.Since != nil)
	add(&object, "until", f.Until, f.Until != nil)
	add(&object, "search", f.Search, f.Search != "")
	add(&object, "limit", f.Limit, f.Limit != nil)
	rest, _ := wire.ParseObject(f.rest) // empty when there are none
	for name, raw := range rest.All() {
		object.Append(name, raw)
	}
	return object.String()
}

func add[T any](object *wire.Object, name string, value T, set bool) {
	if set {
		raw, _ := wire.Marshal(value) // numbers and strings always encode
		object.Append(name, raw)
	}
}
