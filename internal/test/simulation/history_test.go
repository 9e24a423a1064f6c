package simulation

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nostrmoot/moot/internal/test/mootest"
)

// dawn is when every seed starts.
var dawn = mootest.Epoch.Time().Add(time.Hour)

// A history is what happened in one seed. It is safe for concurrent use.
type history struct {
	seed    int
	aborted atomic.Bool

	mu       sync.Mutex
	lines    []string
	failures map[string]string // the first of each invariant, so that one does not hide another
}

func (h *history) logf(format string, args ...any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.lines = append(h.lines, fmt.Sprintf("%10v  %s", time.Since(dawn).Truncate(time.Second), fmt.Sprintf(format, args...)))
}

func (h *history) failf(invariant, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	h.mu.Lock()
	_, known := h.failures[invariant]
	if !known {
		h.failures[invariant] = text
	}
	h.mu.Unlock()
	if !known {
		h.logf("FAILED: %s", invariant)
	}
}

func (h *history) failed() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.failures) > 0
}

func (h *history) String() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	var text strings.Builder
	for _, invariant := range slices.Sorted(maps.Keys(h.failures)) {
		fmt.Fprintf(&text, "\nseed %d breaks [%s]: %s", h.seed, invariant, h.failures[invariant])
	}
	fmt.Fprintf(&text, "\ngo test ./internal/test/simulation -seeds 1 -from %d\n%s", h.seed, strings.Join(h.lines, "\n"))
	return text.String()
}
