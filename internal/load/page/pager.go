package page

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

const (
	usualPageSize = 1000
	// leastCap is the smallest cap that is suspected without evidence.
	leastCap = 10
	// memory is how long a limit learnt from refusals is kept. They may have had another cause.
	memory = time.Hour
)

// A Pager pages one source and learns its limits. It is safe for concurrent use
// if its functions are.
type Pager struct {
	// Query sends one filter. Its error may be a [Refusal] or an [Outage].
	Query func(context.Context, nostr.Filter) (Answer, error)
	// Prepare, if set, is called before the first query of each request. It
	// returns the limits that the source announces, or zeros.
	Prepare func(context.Context, nostr.Filter) (maxLimit, maxBytes int, err error)
	// Separate, if set, cuts a filter into parts that the source must be sent one by one.
	Separate func(nostr.Filter) nostr.Filters
	// Compare, if set, returns the ids that only the source has for a filter, and
	// those that only the given events have (NIP-77).
	Compare func(ctx context.Context, f nostr.Filter, ours []*nostr.Event) (theirsOnly, oursOnly []string, err error)

	Name    string // for gaps
	Workers int    // how many queries may run at once; zero is one
	Budget  Budget // events and bytes for each request, and queries for each session

	mu sync.Mutex
	knowledge
}

// knowledge is what a source has shown of itself.
type knowledge struct {
	maxLimit, maxBytes int // as announced

	learnt     size // from refusals; zero where there is none
	learntPage int
	learntAt   time.Time

	accepted      size // the largest dimensions that it has answered
	acceptedLimit int

	longest        int         // answer; the cap is at least that
	longestByLimit map[int]int // for the usual limits only
	sample         []*nostr.Event

	exclusive bool // its until leaves out that second
}

// An Answer is one page.
type Answer struct {
	// Events has nil for what was no event, since that took up a place.
	Events []*nostr.Event
	// Last and More are the relay's own word on whether there are further events (NIP-67).
	Last, More bool
}

// A Refusal is an error that a smaller query might not get.
type Refusal struct{ error }

// An Outage is an error that every other query would get too.
type Outage struct{ error }

// Refuse marks err as a [Refusal].
func Refuse(err error) error { return Refusal{err} }

// Down marks err as an [Outage].
func Down(err error) error { return Outage{err} }

// Unwrap returns the cause.
func (r Refusal) Unwrap() error { return r.error }

// Unwrap returns the cause.
func (o Outage) Unwrap() error { return o.error }

// Over returns a pager for a user's source. Any error of it may be a refusal.
func Over(src moot.Source) *Pager {
	p := &Pager{Budget: Full(), Query: func(ctx context.Context, f nostr.Filter) (Answer, error) {
		events, err := src.QuerySync(ctx, f.Clone())
		if err != nil {
			return Answer{Events: events}, Refuse(err)
		}
		// go-nostr's relay returns what it has, and no error, when the context ends.
		return Answer{Events: events}, context.Cause(ctx)
	}}
	p.maxBytes = math.MaxInt
	return p
}

// Fits reports whether f can be sent as it is, as far as is known.
func (p *Pager) Fits(f nostr.Filter) bool {
	limits := p.known().limits()
	return limits.cut(f) == nil && sizeOf(f)[bytes] <= limits[bytes]
}

func (p *Pager) learn(change func(*knowledge)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change(&p.knowledge)
}

// known returns a copy, whose map must not be read.
func (p *Pager) known() knowledge {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.learntAt) > memory {
		p.learnt, p.learntPage = size{}, 0
	}
	return p.knowledge
}

func (k knowledge) limits() size {
	limits := usualLimits
	limits[bytes] = cmp.Or(k.maxBytes, limits[bytes])
	for m, n := range k.learnt {
		limits[m] = cmp.Or(n, limits[m])
	}
	return limits
}

func (k knowledge) pageSize() int {
	return min(cmp.Or(k.learntPage, usualPageSize), cmp.Or(k.maxLimit, usualPageSize))
}

// record notes that the source took f, and answered with n events.
func (k *knowledge) record(f nostr.Filter, n int) {
	for m, used := range sizeOf(f) {
		k.accepted[m] = max(k.accepted[m], used)
	}
	k.acceptedLimit, k.longest = max(k.acceptedLimit, f.Limit), max(k.longest, n)
	if f.Limit == k.pageSize() {
		if k.longestByLimit == nil {
			k.longestByLimit = map[int]int{}
		}
		k.longestByLimit[f.Limit] = max(k.longestByLimit[f.Limit], n)
	}
}

func (k *knowledge) addSample(events []*nostr.Event) {
	for _, ev := range events {
		if len(k.sample) == leastCap {
			return
		}
		if !slices.ContainsFunc(k.sample, func(old *nostr.Event) bool { return old.ID == ev.ID }) {
			k.sample = append(k.sample, &nostr.Event{ID: ev.ID, PubKey: ev.PubKey, Kind: ev.Kind})
		}
	}
}

// farBelowCap reports whether n events are at most half of what the source has
// returned for that limit. Merely fewer is no proof: some relays drop expired and
// private events after they have applied the limit.
func (p *Pager) farBelowCap(limit, n int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return 2*n <= p.longestByLimit[limit]
}

// lower makes the most that the source has accepted its limit, if it refused more.
func (k *knowledge) lower(m dimension, refused int) {
	if refused > k.accepted[m] {
		k.learnt[m], k.learntAt = k.accepted[m], time.Now()
	}
}
