package relays

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"math"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/reconcile"
)

// A round is one message of a comparison (NIP-77).
type round struct {
	id   string
	text []byte
}

// compare is the pager's Compare. Few relays say whether they can compare, so it
// tries, and does not try again for a long while if that fails.
func (r *relay) compare(ctx context.Context, f nostr.Filter, ours []*nostr.Event) (theirsOnly, oursOnly []string, err error) {
	if r.locked(func() { err = r.compareRest.err() }); err != nil {
		return nil, nil, err
	}
	if isPrivate(f) || !r.pager.Fits(f) {
		return nil, nil, errors.New("the filter is not one to compare")
	}
	c, err := r.connect(ctx, &request{filter: f}, false)
	if err != nil {
		return nil, nil, err
	}
	defer c.release()
	// Alone, since a relay that does not know the message answers with a notice.
	if err := c.turns.take(ctx, true, min(usualQueries, r.info.get().subscriptions())); err != nil {
		return nil, nil, err
	}
	defer c.turns.done()

	session := reconcile.New(ours, min(25_000, cmp.Or(r.info.get().MaxMessageLength, math.MaxInt)/3))
	if err := c.compare(ctx, f, session); err != nil {
		if ctx.Err() == nil && !isRateLimit(err) && !isLinkError(err) {
			r.locked(func() { r.compareRest.start(err, time.Hour, time.Hour) })
		}
		return nil, nil, err
	}
	return session.TheirsOnly, session.OursOnly, nil
}

func (c *conn) compare(ctx context.Context, f nostr.Filter, session *reconcile.Session) error {
	const mostRounds = 200
	r, id := c.relay, "moot-"+rand.Text()
	filter, _ := f.MarshalJSON() // to memory, so it cannot fail
	text := []byte(`["NEG-OPEN","` + id + `",` + string(filter) + `,"` + session.Start() + `"]`)
	timeout := r.cfg.timeout
	if !r.info.get().compares {
		timeout = r.patience(2 * time.Second) // it may say nothing at all
	}
	for i := range mostRounds {
		own := c.newCall(&request{round: &round{id, text}})
		if c.exchange(ctx, own, timeout); own.err != nil {
			return own.err
		}
		if timeout = r.cfg.timeout; i == 0 {
			defer c.send([]byte(`["NEG-CLOSE","` + id + `"]`))
		}
		answer, err := session.Answer(own.end.message)
		if err != nil || answer == "" {
			return err
		}
		if len(session.TheirsOnly)+len(session.OursOnly) > r.cfg.budget.Events {
			break
		}
		text, _ = json.Marshal([]string{"NEG-MSG", id, answer})
	}
	return errors.New("the comparison does not end")
}
