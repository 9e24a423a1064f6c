package agora

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
)

// A Snapshot is the stats of a country, found or computed.
type Snapshot struct {
	Stats Stats

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (s *Snapshot) Ignored() []moot.Rejection { return s.input.Ignored() }

// ResolveStats finds the newest stats for a country by any admin or any of its
// organizers, or for [Global] by any admin. It fails with moot.ErrNotFound if there are none.
func ResolveStats(country Country, admins []string, events []*nostr.Event, opts ...moot.Option) (*Snapshot, error) {
	trust, err := selectTrust(country, admins, events, opts)
	if err != nil {
		return nil, err
	}
	in := trust.input
	versions := in.Due(trust.selectShared(country, KindStats, []string{country.id()}))
	if stats, ok := parseOne(in, newest(in, versions), ParseStats); ok {
		return &Snapshot{stats, in}, nil
	}
	return nil, fmt.Errorf("%w: no stats for %s by a trusted key", moot.ErrNotFound, country)
}
