package relays

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// withLogin runs work, and again after logging in if the relay demands that.
func (c *conn) withLogin(ctx context.Context, cfg *config, work func() error) error {
	err := work()
	refusal, refused := errors.AsType[*RefusedError](err)
	if !refused || !refusal.hasPrefix("auth-required") || cfg.signer == nil || c.loggedIn {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, cfg.timeout)
	defer cancel()
	if err := c.login(ctx, cfg.signer); err != nil {
		return fmt.Errorf("logging in: %w", err)
	}
	return work()
}

func (c *conn) login(ctx context.Context, signer nostr.Signer) error {
	for c.challenge == "" {
		if _, err := c.next(ctx); err != nil && !errors.Is(err, errGarbled) {
			return err
		}
	}
	ev, err := moot.Sign(ctx, signer, login{c.url, c.challenge})
	if err != nil {
		return err
	}
	_, err = c.offer(ctx, nostr.AuthEnvelope{Event: *ev}, ev.ID)
	c.loggedIn = err == nil
	return err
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
