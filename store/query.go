//go:build !js

package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/wire"
)

// QuerySync returns the matching events, newest first. A filter with an empty list matches
// nothing. Search matches an event that has each of its words, whole and in any case, in
// its content or its title; it has no index, so name kinds or tags too.
//
// If some events are damaged, the rest come with moot.ErrIncomplete and [ErrCorrupt].
func (s *Store) QuerySync(ctx context.Context, filter nostr.Filter) (events []*nostr.Event, err error) {
	if match.Nothing(filter) || filter.LimitZero {
		return nil, ctx.Err()
	}
	order := ""
	if filter.Limit > 0 {
		order = "DESC"
	}
	err = s.scan(ctx, filter, order, func(ev *nostr.Event) bool {
		// The last second is read to its end, since ids decide the order within it.
		if n := len(events); filter.Limit > 0 && n >= filter.Limit && ev.CreatedAt < events[n-1].CreatedAt {
			return false
		}
		events = append(events, ev)
		return true
	})
	if _, damaged := errors.AsType[damage](err); damaged {
		err = &moot.IncompleteError{Gaps: []moot.Gap{{Filter: filter, Err: explain("reading", err)}}}
	} else if err != nil {
		return nil, explain("reading", err)
	}
	slices.Reverse(events) // rows tend to come oldest first
	slices.SortFunc(events, wire.NewestFirst)
	if filter.Limit > 0 {
		events = events[:min(len(events), filter.Limit)]
	}
	return events, err
}

// A damage is the error of a scan that passed over some events, and read the rest.
type damage struct{ error }

func (d damage) Unwrap() error { return d.error }

// scan gives the matching events to yield, by date if order is "ASC" or "DESC".
func (s *Store) scan(ctx context.Context, filter nostr.Filter, order string, yield func(*nostr.Event) bool) error {
	candidates := candidatesOf(filter)
	if order != "" {
		// The limit keeps SQLite from merging the two queries, and so from sorting whole events.
		candidates += " ORDER BY 2 " + order + " LIMIT -1"
	}
	// As text the driver copies the bytes once, and as a blob twice.
	rows, err := s.readers.QueryContext(ctx, "SELECT coalesce(CAST(data AS TEXT), ''), events.row FROM ("+candidates+") AS found CROSS JOIN events ON events.row = found.row")
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	matches := match.Searching(filter)
	var data string
	var row int64
	var damaged []int64
	before := &nostr.Event{}
	for rows.Next() {
		if err := rows.Scan(&data, &row); err != nil {
			return err
		}
		ev, err := decode(data)
		if err != nil {
			damaged = append(damaged, row)
			continue
		}
		shareTags(ev, before)
		if before = ev; matches(ev) && !yield(ev) {
			break
		}
	}
	if err := errors.Join(rows.Err(), rows.Close()); err != nil || damaged == nil {
		return err
	}
	var ids sql.NullString
	first := among("row", damaged[:min(len(damaged), 10)])
	_ = s.readers.QueryRowContext(ctx, "SELECT group_concat(lower(hex(id)), ', ') FROM events WHERE "+first).Scan(&ids) // they are only named
	return damage{fmt.Errorf("%w: %d damaged, and left out: %s", ErrCorrupt, len(damaged), ids.String)}
}

// candidatesOf returns SQL for the row and date of each event that might match.
// It holds only numbers and hex that this package wrote, never a caller's text.
func candidatesOf(f nostr.Filter) string {
	var conditions []string
	if f.Kinds != nil {
		conditions = append(conditions, in("kind", f.Kinds, strconv.Itoa))
	}
	if f.Since != nil {
		conditions = append(conditions, fmt.Sprint("created_at >= ", int64(*f.Since)))
	}
	if f.Until != nil {
		conditions = append(conditions, fmt.Sprint("created_at <= ", int64(*f.Until)))
	}
	hashed := func(name string) func(string) string {
		return func(value string) string { return strconv.FormatInt(hashOf(name, value), 10) }
	}
	from := "SELECT row, created_at FROM events"
	switch name := bestTag(f); {
	case f.IDs != nil:
		conditions = []string{in("id", f.IDs, func(id string) string { return fmt.Sprintf("x'%x'", unhex(id)) })}
	case name != "":
		from = "SELECT event AS row, created_at FROM tags"
		if len(f.Tags[name]) > 1 {
			from = "SELECT DISTINCT event AS row, created_at FROM tags"
		}
		conditions = append(conditions, in("hash", f.Tags[name], hashed(name)))
	case f.Authors != nil:
		from += " INDEXED BY events_by_author"
		conditions = append(conditions, in("author", f.Authors, hashed("")))
	}
	if conditions == nil {
		return from
	}
	return from + " WHERE " + strings.Join(conditions, " AND ")
}

// bestTag returns the indexed tag with the fewest values, or "" if the authors are fewer still.
func bestTag(f nostr.Filter) (best string) {
	fewest := len(f.Authors) - 1
	if f.Authors == nil {
		fewest = math.MaxInt
	}
	for _, name := range slices.Sorted(maps.Keys(f.Tags)) {
		if len(name) == 1 && len(f.Tags[name]) <= fewest {
			best, fewest = name, len(f.Tags[name])
		}
	}
	return best
}

func in[T any](column string, values []T, spell func(T) string) string {
	spelt := make([]string, len(values))
	for i, value := range values {
		spelt[i] = spell(value)
	}
	return column + " IN (" + strings.Join(spelt, ",") + ")"
}
