package profiletabs

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Me is the variable for the profile's owner, not for the viewer.
const Me = "$me"

// maxDepth is the longest chain of variables that depend on each other.
const maxDepth = 8

// A Variable expands to the values of one tag in the event that a pointer names.
type Variable struct {
	Name string // starts with "$"
	Tag  string // such as "p"
	From Pointer
}

// Follows returns "$follows": the keys in the owner's follow list.
func Follows() Variable {
	return Variable{Name: "$follows", Tag: "p", From: Pointer{Kind: nostr.KindFollowList, Author: Me}}
}

// A Pointer names an event by ID, or else by the other three fields.
type Pointer struct {
	ID string

	Kind       int
	Author     string // a key, or a variable: the pointer then names an event of each value
	Identifier string // the "d" tag; empty for a replaceable kind
}

// String returns "e:id" or "a:kind:author:d".
func (p Pointer) String() string {
	if p.ID != "" {
		return "e:" + p.ID
	}
	return "a:" + strconv.Itoa(p.Kind) + ":" + p.Author + ":" + p.Identifier
}

func parsePointer(s string) (Pointer, error) {
	if id, ok := strings.CutPrefix(s, "e:"); ok && wire.IsHex(id, 64) {
		return Pointer{ID: id}, nil
	}
	address, ok := strings.CutPrefix(s, "a:")
	number, rest, _ := strings.Cut(address, ":")
	author, identifier, _ := strings.Cut(rest, ":")
	kind, err := wire.ParseKind(number)
	switch {
	case !ok || err != nil || !wire.IsHex(author, 64) && !isName(author):
		return Pointer{}, wire.Rule("must point to e:id, or to a:kind:author:d with a key or a variable as author")
	case !nostr.IsReplaceableKind(kind) && !nostr.IsAddressableKind(kind):
		return Pointer{}, wire.Rule("must point to a replaceable or addressable kind")
	}
	return Pointer{Kind: kind, Author: author, Identifier: identifier}, nil
}

func isName(s string) bool { return len(s) > 1 && s[0] == '$' }

var variableType = wire.Type[Variable]{
	Read: func(tag nostr.Tag) (v Variable, err error) {
		v = Variable{wire.At(tag, 1), wire.At(tag, 2), wire.Item(tag, 3, parsePointer, &err)}
		switch {
		case !isName(v.Name):
			err = wire.Rule("must be a name that starts with $")
		case v.Name == Me:
			err = wire.Rule("is the profile's owner, and cannot be defined")
		case v.Tag == "":
			err = wire.Rule("must name a tag to take values from")
		}
		return v, err
	},
	Write: func(v Variable) []string { return []string{v.Name, v.Tag, v.From.String()} },
}

// definitions holds the first variable of each name.
type definitions map[string]Variable

func define(variables []Variable) definitions {
	defined := make(definitions, len(variables))
	for _, v := range slices.Backward(variables) {
		defined[v.Name] = v
	}
	delete(defined, Me)
	return defined
}

func (d definitions) has(name string) bool {
	_, ok := d[name]
	return ok || name == Me
}

// depth returns how many events must be fetched in turn to know a variable, or
// else the rule that it breaks.
func (d definitions) depth(name string) (int, string) {
	var chain []string
	for ; isName(name) && name != Me; name = d[name].From.Author {
		switch {
		case !d.has(name):
			return 0, "depends on a variable that is not defined"
		case slices.Contains(chain, name):
			return 0, "depends on a cycle of variables"
		case len(chain) == maxDepth:
			return 0, "must not be more than 8 variables deep"
		}
		chain = append(chain, name)
	}
	return len(chain), ""
}
