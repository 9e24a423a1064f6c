package civic

import (
	"time"

	"github.com/nostrmoot/moot/internal/wire"
)

// zoneless is how the spec writes a time. It is read as UTC.
const zoneless = "2006-01-02T15:04:05.999999999"

var (
	timeType = layoutType(zoneless)
	dateType = layoutType(time.DateOnly)
	timeJSON = wire.Quoted(timeType)
)

func layoutType(layout string) wire.Type[time.Time] {
	return wire.Scalar(parseTime, func(at time.Time) string { return formatTime(at, layout) })
}

func parseTime(s string) (time.Time, error) {
	for _, layout := range [...]string{zoneless, time.DateOnly, time.RFC3339} {
		at, err := time.Parse(layout, s)
		if at = at.UTC(); err == nil && at.After(time.Time{}) && at.Year() <= 9999 {
			return at, nil
		}
	}
	return time.Time{}, wire.Rule("must be an ISO 8601 date or time")
}

func formatTime(at time.Time, layout string) string {
	if at.IsZero() {
		return ""
	}
	return at.UTC().Format(layout)
}

// timeTag binds an optional time, which keeps its spelling until it is changed.
func timeTag(t *wire.Table, name string, v *time.Time, typ wire.Type[time.Time]) {
	if old := wire.At(t.Old(name), 1); old != "" && !t.Reading() {
		if was, err := parseTime(old); err == nil && was.Equal(*v) {
			typ.Write = func(time.Time) []string { return []string{old} }
		}
	}
	wire.Optional(t, name, v, typ)
}
