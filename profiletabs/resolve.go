package profiletabs

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Page is a profile's tabs, ready to query.
type Page struct {
	List List       // as its owner wrote it; zero if they have none
	Tabs []Expanded // one for each of List.Tabs

	scope *scope
}

// Expanded is a tab with its variables filled in. It has a filter or an error.
type Expanded struct {
	Label   string
	Filters nostr.Filters // one, or none
	Err     error         // [ErrMatchesNothing], moot.ErrInvalid or moot.ErrTooLarge
}

// Ignored returns the events that did not count, and why.
func (p *Page) Ignored() []moot.Rejection {
	if p.scope == nil {
		return nil
	}
	return p.scope.input.Ignored()
}

// VariableFilters asks for the events that the tabs' variables get their values
// from. A variable may depend on another, so add the results to the events and
// resolve again until the filters stay the same. [Load] does this for you.
func (p *Page) VariableFilters() nostr.Filters {
	if p.scope == nil {
		return nil
	}
	return pointerFilters(slices.Collect(maps.Keys(p.scope.byID)), slices.Collect(maps.Keys(p.scope.byAddress)))
}

func pointerFilters(ids []string, addresses []moot.Address) nostr.Filters {
	return append(query.AnyKind().IDs(ids...).Filters(), query.At(addresses...)...)
}

// Resolve expands the owner's current tabs with what the events hold. A variable
// whose event is not among them has no values.
func Resolve(owner string, events []*nostr.Event, opts ...moot.Option) (*Page, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	var l List
	current := in.SelectAt(moot.Address{Kind: KindList, PubKey: owner})
	if current != nil {
		var err error
		if l, err = ParseList(current); err != nil {
			return nil, err
		}
	}
	return newPage(in, owner, l, current), nil
}

// Preview is [Resolve] for a list that is not published yet. It must be valid.
func (l List) Preview(owner string, events []*nostr.Event, opts ...moot.Option) (*Page, error) {
	if err := model.CheckKeys("owner", owner); err != nil {
		return nil, err
	}
	draft, err := l.Build(owner, 0)
	if err != nil {
		return nil, err
	}
	return newPage(input.New(events, opts), owner, l, draft), nil
}

func newPage(in *input.Events, owner string, l List, own *nostr.Event) *Page {
	page := &Page{List: l, scope: newScope(in, owner, l, own)}
	for _, tab := range l.Tabs {
		expanded := Expanded{Label: tab.Label}
		if filter, err := page.scope.expand(tab.Filter); err != nil {
			expanded.Err = err
		} else {
			expanded.Filters = nostr.Filters{filter}
		}
		page.Tabs = append(page.Tabs, expanded)
	}
	return page
}
