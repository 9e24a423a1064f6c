package profiletabs

import (
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// ErrMatchesNothing is a tab that is valid but empty, such as the feed of a user who
// follows nobody. A relay would read its filter as a request for everything.
var ErrMatchesNothing = errors.New("tab can match nothing")

// expand fills in a filter's variables.
func (s *scope) expand(f Filter) (nostr.Filter, error) {
	out := nostr.Filter{Kinds: f.Kinds, Since: f.Since, Until: f.Until, Search: f.Search}.Clone()
	empty, work := "", s.budget
	for _, l := range f.lists() {
		if *l.values == nil && l.member[0] != '#' {
			continue
		}
		spliced, err := s.splice(l, &work)
		if err == nil {
			err = setList(&out, l.member, spliced)
		}
		if err != nil {
			return nostr.Filter{}, err
		}
		if len(spliced) == 0 {
			empty = l.member
		}
	}
	if _, isVariable := s.bindings[f.Search]; isVariable {
		spliced, err := s.splice(list{member: "search", values: &[]string{f.Search}}, &work)
		switch {
		case err != nil:
			return nostr.Filter{}, err
		case len(spliced) > 1:
			return nostr.Filter{}, wire.Invalid("search", f.Search, "must have exactly one value")
		case len(spliced) == 0:
			empty = "search"
		default:
			out.Search = spliced[0]
		}
	}
	if f.Limit != nil {
		out.Limit = *f.Limit
	}

	switch {
	case empty != "":
		return nostr.Filter{}, fmt.Errorf("%w: %s has no values", ErrMatchesNothing, wire.Quote(empty))
	case f.Kinds != nil && len(f.Kinds) == 0:
		return nostr.Filter{}, fmt.Errorf(`%w: "kinds" has no values`, ErrMatchesNothing)
	case f.Limit != nil && *f.Limit <= 0:
		return nostr.Filter{}, fmt.Errorf("%w: its limit is 0", ErrMatchesNothing)
	case f.Since != nil && f.Until != nil && *f.Since > *f.Until:
		return nostr.Filter{}, fmt.Errorf("%w: it ends before it starts", ErrMatchesNothing)
	}
	return out, nil
}

func setList(f *nostr.Filter, member string, values []string) error {
	switch name := member[1:]; {
	case member == "ids":
		f.IDs = values
	case member == "authors":
		f.Authors = values
	case len(name) != 1 || name[0]|0x20 < 'a' || name[0]|0x20 > 'z':
		// Relays skip such a condition, and go-nostr would write its name unescaped.
		return wire.Invalid("filter", member, "must name a tag of one letter, since relays index no other")
	case f.Tags == nil:
		f.Tags = nostr.TagMap{name: values}
	default:
		f.Tags[name] = values
	}
	return nil
}
