package profiletabs

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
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
// tab would show more than its owner meant. A bad item among good ones is only a flaw.
func parseFilter(text string) (f Filter, flaw error) {
	object, err := wire.ParseObject(text)
	if err != nil {
		return Filter{}, wire.Rule("must have a filter that is a JSON object")
	}
	var rest wire.Object
	for name, raw := range object.All() {
		want, skipped := "an array of strings", false
		switch tag, isTag := strings.CutPrefix(name, "#"); {
		case !isCondition(name):
			rest.Append(name, raw)
		case string(raw) == "null":
		case isTag:
			f.Tags = append(f.Tags, TagFilter{Name: tag})
			skipped, err = decodeList(raw, &f.Tags[len(f.Tags)-1].Values, nil)
		case name == "ids":
			skipped, err = decodeList(raw, &f.IDs, nil)
		case name == "authors":
			skipped, err = decodeList(raw, &f.Authors, nil)
		case name == "kinds":
			want = "an array of kinds from 0 to 65535"
			skipped, err = decodeList(raw, &f.Kinds, func(kind int) bool { return kind >= 0 && kind <= wire.MaxKind })
		case name == "since":
			want, err = "a time in Unix seconds", decodeCount(raw, &f.Since)
		case name == "until":
			want, err = "a time in Unix seconds", decodeCount(raw, &f.Until)
		case name == "limit":
			want, err = "a whole number, not negative", decodeCount(raw, &f.Limit)
		case name == "search":
			want, err = "a string", json.Unmarshal(raw, &f.Search)
		}
		if err != nil {
			return Filter{}, wire.Rule("must have " + want + " as " + wire.Quote(name))
		}
		if skipped {
			flaw = wire.Flaw("must have " + want + " as " + wire.Quote(name))
		}
	}
	if rest.Len() > 0 {
		f.rest = rest.String()
	}
	return f, flaw
}

func isCondition(member string) bool {
	return strings.HasPrefix(member, "#") || slices.Contains([]string{"ids", "authors", "kinds", "since", "until", "limit", "search"}, member)
}

// decodeList skips bad items, which only narrows a filter, and fails if all are bad.
func decodeList[T string | int](raw json.RawMessage, list *[]T, valid func(T) bool) (skipped bool, err error) {
	var items []json.RawMessage
	if err := json.Unmarshal(raw, &items); err != nil {
		return false, err
	}
	*list = make([]T, 0, len(items))
	for _, item := range items {
		var v T
		if string(item) != "null" && json.Unmarshal(item, &v) == nil && (valid == nil || valid(v)) {
			*list = append(*list, v)
		}
	}
	if len(*list) == 0 && len(items) > 0 {
		return false, wire.ErrInvalid
	}
	return len(*list) < len(items), nil
}

// decodeCount reads a value that is not null.
func decodeCount[T int | nostr.Timestamp](raw json.RawMessage, n **T) error {
	if json.Unmarshal(raw, n) != nil || **n < 0 {
		return wire.ErrInvalid
	}
	return nil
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
