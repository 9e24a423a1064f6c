package page

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Limits on one load. They end the work on a source that never runs dry.
const (
	MaxEvents  = 1_000_000
	MaxBytes   = 1 << 30
	MaxQueries = 50_000
)

// A Budget is what is left to spend.
type Budget struct{ Events, Bytes, Queries int }

// Full is the budget of the package's limits.
func Full() Budget { return Budget{MaxEvents, MaxBytes, MaxQueries} }

// Size is about how much memory an event takes.
func Size(ev *nostr.Event) int {
	const overhead = 400 // the id, key, signature and struct
	return overhead + 24*len(ev.Tags) + wire.Size(ev)
}

// Spend accounts for holding ev.
func (b *Budget) Spend(ev *nostr.Event) error {
	if b.Events--; ev != nil {
		b.Bytes -= Size(ev)
	}
	switch {
	case b.Events < 0:
		return fmt.Errorf("%w: the source sent more events than the limit", moot.ErrTooLarge)
	case b.Bytes < 0:
		return fmt.Errorf("%w: the source sent more bytes than the limit", moot.ErrTooLarge)
	}
	return nil
}
