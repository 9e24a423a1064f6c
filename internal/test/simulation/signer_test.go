package simulation

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/test/mootest"
)

// user is whom the program logs in as.
const user = "addressee"

// userCall marks the context of a call that the user makes, which may ask afresh.
type userCall struct{}

// A signer is a person who is asked to approve each login.
type signer struct {
	nostr.Signer
	*history
	slow, declines atomic.Bool

	mu       sync.Mutex
	declined map[string]time.Time // by relay, for the present client
}

func newSigner(h *history) *signer { return &signer{Signer: mootest.Key(user), history: h} }

func (s *signer) SignEvent(ctx context.Context, ev *nostr.Event) error {
	if err := s.decide(ev.Tags.Find("relay")[1], ctx.Value(userCall{}) != nil); err != nil {
		return err
	}
	if s.slow.Load() {
		select {
		case <-time.After(50 * time.Second):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return s.Signer.SignEvent(ctx, ev)
}

func (s *signer) decide(relay string, byUser bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if at, ok := s.declined[relay]; ok && time.Since(at) < loginPause && !byUser {
		s.failf("login", "asked again for %s, %v after declining", relay, time.Since(at))
	}
	if !s.declines.Load() {
		if _, ok := s.declined[relay]; ok {
			s.declined[relay] = time.Time{} // the person has changed their mind
		}
		return nil
	}
	s.declined[relay] = time.Now()
	return errors.New("the user declined")
}

// meet starts again for a new client.
func (s *signer) meet() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.declined = map[string]time.Time{}
}

func (s *signer) hasDeclined() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.declined) > 0
}
