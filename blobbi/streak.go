package blobbi

import (
	"cmp"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Day is a date where the owner lives, as YYYY-MM-DD.
type Day string

// DayOf returns the date of a time in a zone. Here and throughout, a nil zone is UTC.
func DayOf(at nostr.Timestamp, zone *time.Location) Day {
	return Day(at.Time().In(cmp.Or(zone, time.UTC)).Format(time.DateOnly))
}

// number counts calendar days, so a day of 23 or 25 hours is still one day.
func (d Day) number() (int64, bool) {
	midnight, err := time.Parse(time.DateOnly, string(d))
	return midnight.Unix() / (24 * 60 * 60), err == nil
}

var dayType = wire.String(func(s string) (Day, error) {
	if _, ok := Day(s).number(); !ok {
		return "", wire.Rule("must be a date as YYYY-MM-DD")
	}
	return Day(s), nil
})

// A Streak is a run of days on which a pet was cared for.
type Streak struct {
	Days    int
	LastAt  nostr.Timestamp // the first care of LastDay
	LastDay Day
}

// Extend returns the streak after care at a time. The same day changes nothing,
// the next adds one, and a gap starts again from one. The day before counts as
// the next, since the owner may have travelled west.
func (s Streak) Extend(now nostr.Timestamp, zone *time.Location) Streak {
	next := Streak{Days: 1, LastAt: now, LastDay: DayOf(now, zone)}
	last, known := s.LastDay.number()
	today, _ := next.LastDay.number()
	if s.Days < 1 || !known {
		return next
	}
	switch today - last {
	case 0:
		return s
	case 1, -1:
		next.Days = saturate(float64(s.Days) + 1)
	}
	return next
}
