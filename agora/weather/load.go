package weather

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves a station with its readings since a time. Keep that
// recent: a station may publish every minute.
func Load(ctx context.Context, src moot.Source, station string, since nostr.Timestamp, opts ...moot.Option) (*Conditions, error) {
	if err := model.CheckKeys("station", station); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, StationFilters(station), ReadingFilters(since, station))
	conditions, err := Resolve(station, f.Events(), f.Options()...)
	return fetch.Result(f, conditions, err)
}
