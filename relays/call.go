package relays

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// overrun is how far past a page's limit a relay may go before it counts as endless.
const overrun = 10_000

var (
	errUnanswered = errors.New("sent a notice in place of an answer")
	errNoEOSE     = errors.New("does not confirm a subscription with a limit of zero")
)

// A call is one sending of a request, and what came back. Its fields are under
// the connection's lock until it is done or forgotten.
type call struct {
	*request
	conn   *conn
	id     string
	text   []byte
	sentAt time.Time
	budget page.Budget

	done    chan struct{}
	noticed chan struct{}

	events  []*nostr.Event // nil for what was no event
	end     frame          // its EOSE, CLOSED or OK
	err     error
	notice  string // the last that came while it waited
	company int    // the most other requests that the connection had meanwhile
	shared  bool   // one of those awaited an answer too, so a notice may be theirs
	isDone  bool

	loggedIn bool      // when it was sent
	heardAt  time.Time // the connection's last frame before that
	closed   sync.Once
}

func (c *conn) newCall(q *request) *call {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sent++
	own := &call{request: q, conn: c, sentAt: time.Now(), heardAt: c.heardAt, budget: c.relay.cfg.budget, done: make(chan struct{}), noticed: make(chan struct{}, 1)}
	own.budget.Events = min(own.budget.Events, q.filter.Limit+overrun)
	// go-nostr's encoders write to memory, and cannot fail.
	switch {
	case q.round != nil:
		own.id, own.text = q.round.id, q.round.text
	case q.event == nil:
		own.id = "moot-" + strconv.Itoa(c.sent)
		own.text, _ = nostr.ReqEnvelope{SubscriptionID: own.id, Filters: nostr.Filters{q.filter}}.MarshalJSON()
	case q.isLogin:
		own.id = q.event.ID
		own.text, _ = nostr.AuthEnvelope{Event: *q.event}.MarshalJSON()
	default:
		own.id = q.event.ID
		own.text, _ = nostr.EventEnvelope{Event: *q.event}.MarshalJSON()
	}
	own.company = len(c.calls)
	for _, other := range c.calls {
		if !other.isDone {
			other.company = max(other.company, own.company)
			other.shared, own.shared = true, true
		}
	}
	c.calls = append(c.calls, own)
	return own
}

// forget stops listening for a call, and closes its subscription on the relay.
func (c *conn) forget(own *call) {
	c.mu.Lock()
	i := slices.Index(c.calls, own)
	if i >= 0 {
		c.calls = slices.Delete(c.calls, i, i+1)
	}
	open := i >= 0 && own.event == nil && own.round == nil && own.end.label != "CLOSED" && !errors.Is(own.err, errUnanswered)
	c.mu.Unlock()
	if open {
		text, _ := nostr.CloseEnvelope(own.id).MarshalJSON()
		c.send(text)
	}
}

// isIdle reports whether no call awaits an answer. It needs the lock.
func (c *conn) isIdle() bool {
	return !slices.ContainsFunc(c.calls, func(own *call) bool { return !own.isDone })
}

// dispatch hands a frame to the calls that it concerns.
func (c *conn) dispatch(f frame, garbled error) {
	if f.label == "AUTH" {
		c.challenge(f.id)
	} else if f.label != "EVENT" {
		c.login.hear(f)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.heardAt, c.unproven = time.Now(), nil
	if f.label == "NOTICE" && c.standing {
		c.doubtSubscriptions(f.id)
	}
	c.lostSome = c.lostSome || f.label == "NOTICE" && rateWords.MatchString(f.id)
	for _, own := range c.calls {
		switch {
		case own.isDone:
			own.continueSubscription(f, garbled)
		case garbled != nil && own.event == nil:
			own.err = garbled // it may have been one of its events
		case f.label == "NOTICE":
			own.notice = cmp.Or(f.id, " ")
			wait.Signal(own.noticed)
		case f.id == own.id:
			own.receive(f)
		}
	}
}

func (own *call) receive(f frame) {
	switch isRequest := own.event == nil; {
	case f.label == "EVENT" && isRequest:
		if err := own.budget.Spend(f.event); err != nil {
			own.finish(frame{}, err)
		} else {
			own.events = append(own.events, f.event)
		}
	case f.label == "EOSE" && isRequest:
		own.finish(f, own.err)
	case f.label == "OK" && !isRequest && f.ok, f.label == "NEG-MSG" && own.round != nil:
		own.finish(f, nil)
	case f.label == "OK" && !isRequest, f.label == "CLOSED" && isRequest, f.label == "NEG-ERR":
		own.finish(f, &RefusedError{f.message})
	}
}

func (own *call) finish(end frame, err error) {
	own.end, own.err, own.isDone = end, err, true
	own.conn.answered++
	if !own.isProbe { // which must not keep an idle connection open
		own.conn.endedAt = own.conn.heardAt
	}
	close(own.done)
}

// exchange sends a call and waits for its answer. A subscription that the relay
// took stays open; any other call is forgotten.
func (c *conn) exchange(ctx context.Context, own *call, timeout time.Duration) {
	c.send(own.text)
	err := c.await(ctx, own, timeout)
	c.mu.Lock()
	if !own.isDone {
		own.err, own.isDone = err, true
		if own.notice != "" && (isLinkError(err) || errors.Is(err, ErrTimeout)) {
			own.err = fmt.Errorf("%w, after the notice %s", err, wire.Quote(own.notice))
		}
	}
	stays := own.standing && own.err == nil
	c.mu.Unlock()
	if !stays {
		c.forget(own)
	}
}

func (c *conn) await(ctx context.Context, own *call, timeout time.Duration) error {
	deadline := time.After(timeout)
	var grace, unconfirmed <-chan time.Time
	if own.standing && own.filter.LimitZero {
		unconfirmed = time.After(c.relay.patience(time.Second))
	}
	for extensions := 0; ; {
		select {
		case <-own.done:
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-c.ctx.Done():
			return context.Cause(c.ctx)
		case <-own.noticed:
			if notice, _ := own.progress(); grace == nil {
				grace = c.relay.graceAfter(notice, own.request)
			}
		case <-grace:
			if _, started := own.progress(); !started {
				return errUnanswered
			}
		case <-unconfirmed:
			if _, started := own.progress(); !started && grace == nil {
				return errNoEOSE
			}
		case <-deadline:
			// On a slow link, the answers to other requests come first.
			c.mu.Lock()
			left := timeout - time.Since(c.endedAt)
			c.mu.Unlock()
			if extensions++; left <= 0 || extensions >= usualQueries || own.isLogin || own.isProbe || own.round != nil {
				return ErrTimeout
			}
			deadline = time.After(left)
		}
	}
}

func (own *call) progress() (notice string, started bool) {
	own.conn.mu.Lock()
	defer own.conn.mu.Unlock()
	return own.notice, len(own.events) > 0 || errors.Is(own.err, errGarbled)
}

// graceAfter tells when a request that has got only a notice is unanswered. The
// notice may be a greeting, so one in friendly words is given longer.
func (r *relay) graceAfter(notice string, q *request) <-chan time.Time {
	var refusal, harmless bool
	r.locked(func() { refusal, harmless = notice == r.refusalNotice, notice == r.harmlessNotice })
	switch {
	case harmless:
		return nil
	case refusal || faultWords.MatchString(notice) || rateWords.MatchString(notice):
		return time.After(r.patience(150 * time.Millisecond))
	case q.noticedOn != nil:
		return time.After(r.patience(3 * time.Second))
	}
	return time.After(r.patience(time.Second))
}
