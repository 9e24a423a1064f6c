package relays

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
	"github.com/nostrmoot/moot/internal/sync/wait"
	"github.com/nostrmoot/moot/internal/wire"
)

// mostLogins is for one request, each on a new connection.
const mostLogins = 12

// loginRest is how long a login that the signer or the relay has refused is not tried again.
const loginRest = 10 * time.Minute

func isPrivate(f nostr.Filter) bool { return slices.ContainsFunc(f.Kinds, page.IsPrivateKind) }

// separatePrivate gives each private kind a filter of its own. Among other kinds,
// strfry and nostream leave it out in silence; alone, they demand a login.
func separatePrivate(f nostr.Filter) (parts nostr.Filters) {
	if !isPrivate(f) {
		return nostr.Filters{f}
	}
	var public []int
	for _, kind := range f.Kinds {
		if page.IsPrivateKind(kind) {
			part := f
			part.Kinds = []int{kind}
			parts = append(parts, part)
		} else {
			public = append(public, kind)
		}
	}
	if f.Kinds = public; public != nil {
		parts = append(parts, f)
	}
	return parts
}

// loginState is a connection's NIP-42 login.
type loginState struct {
	challenged chan struct{} // closed by the first challenge
	busy       wait.Lock     // held while logging in

	mu         sync.Mutex
	challenge  string
	answered   string // the challenge that was last answered
	user       string
	refusal    error // of that answer
	answeredAt time.Time
	served     map[int]bool // private kinds that came without a login
	awaited    string       // the id of a login that has had no OK
	doubt      error        // what the relay has said against that login
}

// hear notes a refusal that comes late or as a notice, when the login has been taken to have worked.
func (l *loginState) hear(f frame) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.awaited == "":
	case f.label == "OK" && f.id == l.awaited:
		if l.awaited, l.doubt = "", nil; !f.ok {
			l.doubt = &RefusedError{f.message}
		}
	case f.label == "NOTICE" && loginWords.MatchString(f.id) && againstWords.MatchString(f.id):
		l.doubt = &RefusedError{f.id}
	}
}

func (l *loginState) isDone() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.answered != "" && l.refusal == nil
}

func (l *loginState) isOffered() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.challenge != ""
}

func (c *conn) challenge(text string) {
	l := &c.login
	l.mu.Lock()
	first := l.challenge == "" && text != ""
	if text != "" {
		l.challenge = text
	}
	l.mu.Unlock()
	if !first {
		return
	}
	close(l.challenged)
	c.mu.Lock()
	late := c.private && c.standing && c.isIdle() && len(c.calls) > 0
	c.mu.Unlock()
	if late && c.relay.cfg.signer != nil {
		// Its subscriptions may be leaving messages out.
		c.relay.challengesLate.Store(true)
		c.fail(follow.ErrRenew)
	}
}

// A loginError is a login that failed.
type loginError struct{ error }

func (e loginError) Error() string { return "logging in: " + e.error.Error() }
func (e loginError) Unwrap() error { return e.error }

// needsLogin reports whether the relay may hide this request's events without saying so.
func (c *conn) needsLogin(q *request) bool {
	return q.standing && c.relay.demandsLogin.Load() || q.event == nil && (c.private || c.relay.info.get().AuthRequired)
}

// logInFirst logs in before a request that needs it, if the relay has offered.
func (c *conn) logInFirst(ctx context.Context, q *request) error {
	r := c.relay
	if r.cfg.signer == nil || !c.needsLogin(q) {
		return nil
	}
	if r.challengesLate.Load() {
		c.awaitChallenge(ctx, r.patience(time.Second))
	}
	if !c.login.isOffered() {
		return nil
	}
	return c.logIn(ctx)
}

func (c *conn) awaitChallenge(ctx context.Context, patience time.Duration) {
	select {
	case <-c.login.challenged:
	case <-time.After(patience):
	case <-c.ctx.Done():
	case <-ctx.Done():
	}
}

// logInOnDemand answers a refusal that demands a login, and reports whether to try again.
func (c *conn) logInOnDemand(ctx context.Context, own *call, refusal error) (again bool, err error) {
	r := c.relay
	if own.logins++; r.cfg.signer == nil || own.logins > mostLogins || own.refusedSince > 1 {
		return false, refusal
	}
	if own.loggedIn {
		own.refusedSince++
		// A relay that sends no OK may not have finished with the login.
		_ = wait.Sleep(ctx, r.patience(100*time.Millisecond))
	}
	if c.awaitChallenge(ctx, r.cfg.timeout); c.ctx.Err() != nil {
		return true, refusal
	}
	if !c.login.isOffered() {
		return false, loginError{fmt.Errorf("it sent no challenge, but %w", refusal)}
	}
	err = c.logIn(ctx)
	return err == nil || isLinkError(err), err
}

// checkLogin judges an answer that a relay may have left events out of, as
// nostr-rs-relay does until it gets a login that it never demands.
func (c *conn) checkLogin(own *call) (again bool, err error) {
	offered := c.login.isOffered() || c.relay.info.get().AuthRequired
	if !offered || !c.needsLogin(own.request) {
		return false, nil
	}
	if c.relay.cfg.signer != nil && !own.loggedIn && own.logins < mostLogins && c.login.isOffered() {
		own.logins++
		return true, nil
	}
	l, f := &c.login, own.filter
	l.mu.Lock()
	defer l.mu.Unlock()
	kind := -1
	if c.private {
		kind = f.Kinds[0]
	}
	if len(own.events) > 0 {
		l.served[kind] = true
	}
	switch {
	case l.served[kind], kind == page.KindEphemeralWrap && !own.standing:
		return false, nil
	case own.loggedIn && l.doubt != nil:
		return false, loginError{l.doubt}
	case !own.loggedIn && !own.standing:
		return false, fmt.Errorf("%w: the relay offers one, and may be leaving events out", ErrLoginRequired)
	case own.loggedIn && kind == nostr.KindGiftWrap && f.Tags["p"] != nil && !slices.Contains(f.Tags["p"], l.user):
		return false, fmt.Errorf("%w: as the recipient, who is not the client's signer", ErrLoginRequired)
	}
	return false, nil
}

// logIn answers the latest challenge, unless that is done.
func (c *conn) logIn(ctx context.Context) error {
	l, r := &c.login, c.relay
	if err := l.busy.Try(ctx); err != nil {
		return err
	}
	defer l.busy.Unlock()
	l.mu.Lock()
	challenge, answered, refusal := l.challenge, l.answered, l.refusal
	if refusal != nil && time.Since(l.answeredAt) > loginRest {
		answered = "" // the relay may have changed its mind
	}
	l.mu.Unlock()
	if challenge == answered {
		return refusal
	}
	r.locked(func() { c.users++ }) // or it would be closed as idle while a person decides
	defer c.release()
	ev, err := r.sign(ctx, challenge)
	if err != nil {
		return loginError{err}
	}
	l.mu.Lock()
	l.awaited, l.doubt = ev.ID, nil
	l.mu.Unlock()
	// Some relays send no OK. The next request then shows whether it worked.
	own := c.newCall(&request{event: ev, isLogin: true})
	c.exchange(ctx, own, r.patience(500*time.Millisecond))
	if own.err != nil && rateWords.MatchString(own.notice) {
		return &RefusedError{own.notice}
	}
	if _, refused := errors.AsType[*RefusedError](own.err); refused && !isRateLimit(own.err) {
		refusal = loginError{own.err}
	} else if refusal = nil; own.err != nil && !errors.Is(own.err, ErrTimeout) && !errors.Is(own.err, errUnanswered) {
		return own.err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.answered, l.answeredAt, l.user, l.refusal = challenge, time.Now(), ev.PubKey, refusal
	return refusal
}

// sign waits as long as ctx allows, since it may be a person who approves. One who
// has said no is asked again only by a call of the user's, or after a long while.
func (r *relay) sign(ctx context.Context, challenge string) (ev *nostr.Event, err error) {
	if err := r.signing.Try(ctx); err != nil {
		return nil, err
	}
	defer r.signing.Unlock()
	const sameCall = 5 * time.Second // a load makes many requests
	var declined rest
	if r.locked(func() { declined = r.declined }); declined.err() != nil && (follow.IsUnattended(ctx) || time.Since(declined.since) < sameCall) {
		return nil, declined.err()
	}
	ev, err = moot.Sign(ctx, r.cfg.signer, login{r.url, challenge})
	r.locked(func() {
		if err == nil {
			r.declined = rest{}
		} else if ctx.Err() == nil {
			r.declined.until = time.Time{}
			r.declined.start(err, loginRest, 4*loginRest)
		}
	})
	return ev, err
}

// A login answers a relay's challenge (NIP-42).
type login struct{ relay, challenge string }

func (l login) Validate() error {
	if len(l.challenge) > 1024 {
		return wire.Invalid("challenge", l.challenge, "must be at most 1024 bytes")
	}
	return nil
}

func (l login) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	tags := nostr.Tags{{"relay", l.relay}, {"challenge", l.challenge}}
	return &nostr.Event{PubKey: author, CreatedAt: at, Kind: nostr.KindClientAuthentication, Tags: tags}, l.Validate()
}
