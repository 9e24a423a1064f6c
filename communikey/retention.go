package communikey

import (
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Retention rule says how long, or how many, events of a kind are kept.
type Retention struct {
	Kind  int
	Limit int64
	Unit  RetentionUnit
}

// A RetentionUnit is what a [Retention] limit counts.
type RetentionUnit string

// The units of a [Retention] limit.
const (
	RetainSeconds RetentionUnit = "time"
	RetainEvents  RetentionUnit = "count"
)

var (
	parseRetentionUnit = wire.OneOf(RetainSeconds, RetainEvents)

	retentionType = wire.Type[Retention]{
		Read: func(tag nostr.Tag) (r Retention, err error) {
			r.Kind = wire.Item(tag, 1, wire.ParseKind, &err)
			r.Limit = wire.Item(tag, 2, wire.ParseInt64, &err)
			r.Unit = wire.Item(tag, 3, parseRetentionUnit, &err)
			return r, err
		},
		Write: func(r Retention) []string {
			return []string{strconv.Itoa(r.Kind), wire.FormatInt64(r.Limit), string(r.Unit)}
		},
	}
)

// Lapsed returns the events of the feed that a retention rule no longer keeps,
// newest first. Only admitted events are counted, so a stranger's flood pushes
// nothing out. A rule applies to its section only if that section accepts the rule's
// kind. Any other rule applies to the whole community.
func (s *State) Lapsed() []*nostr.Event {
	type scope struct {
		kind     int
		section  string
		narrowed bool // since a section's name may be empty
	}
	type limit struct {
		scope
		unit RetentionUnit
	}
	limits := map[limit]int64{}
	add := func(section Section) {
		accepted := map[int]bool{}
		for _, k := range section.Kinds {
			accepted[k.Kind] = true
		}
		for _, r := range section.Retention {
			l := limit{scope{kind: r.Kind}, r.Unit}
			if accepted[r.Kind] {
				l.section, l.narrowed = section.Name, true
			}
			if old, ok := limits[l]; !ok || r.Limit < old {
				limits[l] = r.Limit
			}
		}
	}
	add(Section{Retention: s.community.Retention})
	for _, section := range s.community.Sections {
		add(section)
	}

	counts := map[scope]int64{}
	count := func(in scope, ev *nostr.Event) (over bool) {
		counts[in]++
		most, counted := limits[limit{in, RetainEvents}]
		oldest, timed := limits[limit{in, RetainSeconds}]
		return counted && counts[in] > most || timed && int64(s.input.Now()-max(ev.CreatedAt, 0)) > oldest
	}
	var lapsed []*nostr.Event
	for _, item := range s.items() {
		ev := item.Event
		over := count(scope{kind: ev.Kind}, ev)
		for _, name := range item.Sections {
			over = count(scope{ev.Kind, name, true}, ev) || over
		}
		if over {
			lapsed = append(lapsed, ev)
		}
	}
	return lapsed
}
