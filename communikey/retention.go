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

// Lapsed returns the events of the feed that some retention rule lets go,
// newest first. Only what the community admits is counted, so a stranger's
// flood pushes nothing out.
func (s *State) Lapsed() []*nostr.Event {
	type scope struct {
		kind int
		unit RetentionUnit
	}
	limits := map[scope]int64{}
	add := func(rules []Retention) {
		for _, r := range rules {
			if old, ok := limits[scope{r.Kind, r.Unit}]; !ok || r.Limit < old {
				limits[scope{r.Kind, r.Unit}] = r.Limit
			}
		}
	}
	add(s.community.Retention)
	for _, section := range s.community.Sections {
		add(section.Retention)
	}

	var lapsed []*nostr.Event
	counts := map[int]int64{}
	for _, item := range s.feed {
		ev := item.Event
		counts[ev.Kind]++
		most, counted := limits[scope{ev.Kind, RetainEvents}]
		oldest, timed := limits[scope{ev.Kind, RetainSeconds}]
		if counted && counts[ev.Kind] > most || timed && int64(s.pile.Now()-ev.CreatedAt) > oldest {
			lapsed = append(lapsed, ev)
		}
	}
	return lapsed
}
