package relays

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/follow"
)

var (
	errTooLong = errors.New("hangs up on a request of this length")
	errUsedUp  = errors.New("the connection ended under another request")
)

// A request is a query, a subscription or a publication. It may be sent several
// times, since a relay's first "no" is often not its last word.
type request struct {
	filter      nostr.Filter
	standing    bool // a subscription, which stays open after EOSE
	listener    follow.Listener
	event       *nostr.Event // to publish
	isLogin     bool
	hasDeadline bool // of its caller, which a publication may outlive
	isProbe     bool
	round       *round // of a comparison

	// What the attempts so far call for.
	alone        bool  // no other request may await an answer, so that a notice can only be about this one
	fresh        bool  // a new connection
	wasKept      bool  // it has timed out on a kept connection, which may have been dead
	crowding     bool  // the relay has named its limit on subscriptions
	crowd        int   // how many others the connection had when it refused this one
	noticedOn    *conn // where it has already got a notice
	notices      int
	logins       int
	refusedSince int // a login
	drops        int
	ownDrops     int // on a connection that nothing else had used
	began        time.Time
	limitedAt    time.Time
}

func (q *request) isQuery() bool { return q.event == nil && !q.standing }

// do sends a request until it has an answer or a final error. It returns the
// call that got furthest, or nil if nothing was sent.
func (r *relay) do(ctx context.Context, q *request) (best *call, err error) {
	var limit error
	for q.began = time.Now(); ; {
		own, err := r.attempt(ctx, q)
		if own != nil && (err == nil || best == nil || len(own.events) >= len(best.events)) {
			best = own
		}
		again := errors.Is(err, errUsedUp)
		if own != nil {
			again, err = r.review(ctx, own)
			if q.event == nil && ctx.Err() == nil && (err != nil || !again) {
				r.failures.note(q.filter, err, again)
			}
		} else if isLinkError(err) {
			again = q.dropped(nil, err) // before it was sent
		}
		if _, past := errors.AsType[pastError](err); past {
			return best, err
		}
		if isRateLimit(err) {
			if limit == nil && q.standing {
				q.listener.Delayed(err)
			}
			limit, again = err, r.mayWait(ctx, q)
			sent := time.Now()
			if own != nil {
				sent = own.sentAt
			}
			r.rate.hit(sent)
		}
		if own != nil && q.standing && (again || err != nil) {
			own.unsubscribe()
		}
		switch {
		case !again && (err == nil || ctx.Err() == nil):
			return best, err
		case ctx.Err() != nil && limit != nil:
			return best, fmt.Errorf("%w, while waiting after it %w", context.Cause(ctx), limit)
		case ctx.Err() != nil:
			return best, context.Cause(ctx)
		}
	}
}

// attempt sends a request once. A subscription's call keeps its connection.
func (r *relay) attempt(ctx context.Context, q *request) (*call, error) {
	if q.alone {
		// Before dialling too, since it may be connections that are limited.
		if err := r.rate.wait(ctx); err != nil {
			return nil, err
		}
	}
	c, err := r.connect(ctx, q, q.fresh)
	if err != nil {
		return nil, dialError{err}
	}
	q.fresh = false
	own, err := c.attempt(ctx, q)
	if own == nil || !q.standing {
		c.release()
	}
	return own, err
}

// A dialError is a failure to get a connection, which is not tried again at once.
type dialError struct{ error }

func (e dialError) Unwrap() error { return e.error }

func (c *conn) attempt(ctx context.Context, q *request) (*call, error) {
	r := c.relay
	if err := c.turns.take(ctx, q.alone, min(usualQueries, r.info.get().subscriptions())); err != nil {
		return nil, err
	}
	defer c.turns.done()
	if err := r.rate.wait(ctx); err != nil {
		return nil, err
	}
	var retired bool
	if r.locked(func() { retired = c.retired }); retired || c.ctx.Err() != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.sent > 0 {
			return nil, errUsedUp
		}
		return nil, linkError{cmp.Or(context.Cause(c.ctx), errRetired)}
	}
	if err := c.logInFirst(ctx, q); err != nil {
		return nil, err
	}
	timeout, err := r.timeout(ctx, q)
	if err != nil {
		return nil, err
	}
	if q.standing && r.needsLimit.Load() {
		q.filter.Limit, q.filter.LimitZero = 1, false
	}
	own := c.newCall(q)
	own.loggedIn = c.login.isDone()
	c.exchange(ctx, own, timeout)
	if errors.Is(own.err, ErrTimeout) && ctx.Err() == nil {
		c.timedOut(own) // before the next request's turn
	}
	return own, own.err
}

// timedOut judges a call that got no answer, and replaces its error if the relay may not be at fault.
func (c *conn) timedOut(own *call) {
	r := c.relay
	if r.cfg.signer != nil && c.login.isOffered() && !own.loggedIn && len(own.events) == 0 {
		own.err = &RefusedError{"auth-required: it holds requests until a login"}
		return
	}
	var dead, kept bool
	c.mu.Lock()
	dead, kept = c.heardAt.Equal(own.heardAt), c.answered > 0
	c.mu.Unlock()
	if c.retire(); dead && own.event == nil {
		c.fail(ErrTimeout)
	}
	if r.silent.Store(true); dead && kept && !own.wasKept {
		own.wasKept, own.err = true, errUsedUp
	} else if own.isQuery() {
		r.noteSilence()
	}
}

// review judges a call, and prepares its request for another attempt if one could help.
func (r *relay) review(ctx context.Context, own *call) (again bool, err error) {
	q, c, err := own.request, own.conn, own.err
	switch {
	case errors.Is(err, errUsedUp):
		return true, err
	case errors.Is(err, errNoEOSE): // nostr-rs-relay sends one only after a query
		r.needsLimit.Store(true)
		return true, err
	case isLinkError(err):
		if q.dropped(own, err) {
			return true, err
		}
		if len(own.text) > 1024 && len(own.events) == 0 && q.event == nil {
			return false, fmt.Errorf("%w: %w", errTooLong, err)
		}
		return false, err
	case r.isDoubtful(own):
		if err = (&RefusedError{own.notice}); isRateLimit(err) {
			return false, err
		}
		if !r.confirmNotice(own) {
			return true, err
		}
	case err == nil:
		r.succeeded(own)
		return c.checkLogin(own)
	}

	_, refused := errors.AsType[*RefusedError](err)
	switch {
	case !refused || isRateLimit(err):
		return false, err
	case errors.Is(err, ErrLoginRequired):
		return c.logInOnDemand(ctx, own, err)
	case q.event != nil:
		return false, err
	case own.company > 0 && (q.crowd == 0 || q.standing && q.crowding):
		// It may be the number of subscriptions that is refused. Others may fill the next connection first.
		q.crowd, q.alone, q.fresh, q.crowding = own.company, true, q.standing, crowdWords.MatchString(err.Error())
		return true, err
	}
	c.mu.Lock()
	lostSome := c.lostSome
	c.mu.Unlock()
	if lostSome && q.drops == 0 {
		// Subscriptions whose CLOSE was lost may have used up the connection.
		q.drops++
		c.retire()
		return true, err
	}
	return false, err
}

// isDoubtful reports whether a call got a notice in place of its answer, or of the
// rest of it. khatru refuses with a notice and EOSE, and nostream with a notice alone.
func (r *relay) isDoubtful(own *call) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	short := own.err == nil && own.event == nil && (len(own.events) == 0 || own.isQuery() && isCutShort(own.notice))
	return errors.Is(own.err, errUnanswered) || short && own.notice != "" && own.notice != r.harmlessNotice
}

// confirmNotice reports whether a doubtful call was surely refused. A notice names
// no request, so the request must get it alone. A greeting comes once on a
// connection, so the request must get it twice.
func (r *relay) confirmNotice(own *call) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	q := own.request
	if !own.shared && (q.noticedOn == own.conn || own.notice == r.refusalNotice) {
		r.refusalNotice = own.notice
		return true
	}
	if errors.Is(own.err, errUnanswered) && q.isQuery() && own.company > 0 {
		q.crowd = own.company
	}
	q.alone, q.noticedOn = true, own.conn
	q.notices++
	return q.notices > 5 // on one new connection after another
}

func (r *relay) succeeded(own *call) {
	r.rate.passed(own.sentAt)
	if own.crowd > 0 && !own.standing {
		own.conn.turns.narrow(own.crowd)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if own.crowding && own.standing { // in other words it may have been a passing refusal
		r.capacity, r.crowdedAt = min(r.subscriptions(), own.crowd), time.Now()
	}
	if own.isQuery() && own.sentAt.After(r.silence.since) {
		r.silence = rest{}
	}
	r.latency = max(time.Since(own.sentAt), r.latency-r.latency/8)
	if own.notice != "" && !own.shared && len(own.events) > 0 && !faultWords.MatchString(own.notice) {
		r.harmlessNotice = own.notice
	}
}

// dropped counts a lost connection, and reports whether to try another. A kept
// connection may have died long before, and a shared one through another request.
func (q *request) dropped(own *call, err error) bool {
	const mostDrops, mostOwnDrops = 8, 2
	// The engine subscribes again after a pause, and needs to know only if the request was too long.
	if _, dialling := errors.AsType[dialError](err); dialling || q.standing && (own == nil || len(own.text) <= 1024) {
		return false
	}
	q.drops++
	if own != nil {
		own.conn.mu.Lock()
		first := own.conn.answered == 0
		own.conn.mu.Unlock()
		switch q.alone = true; {
		case own.shared:
		case websocket.CloseStatus(err) == websocket.StatusMessageTooBig:
			q.ownDrops = mostOwnDrops
		case first:
			q.ownDrops++
		}
	}
	return q.drops < mostDrops && q.ownDrops < mostOwnDrops
}

// mayWait reports whether to wait out a rate limit: until the context's deadline
// or, without one, for long enough to outlast the usual window of a minute.
func (r *relay) mayWait(ctx context.Context, q *request) bool {
	if q.alone = true; q.limitedAt.IsZero() {
		q.limitedAt = time.Now()
	}
	longest := 8 * r.cfg.timeout
	if q.event != nil {
		longest = r.cfg.timeout
	}
	_, hasDeadline := ctx.Deadline()
	return hasDeadline || q.hasDeadline || time.Since(q.limitedAt) < longest
}
