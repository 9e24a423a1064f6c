package communikey

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Change is all the events needed to do something, such as to grant access or to ban.
// A grant or revocation is based on the lists as they were resolved. Publish it and
// resolve again before you make another, or the second undoes the first.
type Change struct {
	// Deletion withdraws awards. Like Awards, it is for the badge's issuer to sign.
	Deletion *moot.Deletion
	// Awards give the badge. In a revocation, each replaces a deleted award for its
	// other recipients, with the same tags, such as its expiry.
	Awards []hierarchy.Award
	// Lists are the edited lists, each for its Author to sign.
	Lists []ProfileList

	// Models are the events of any other action, for Author to sign, in the order to
	// publish them. Those actions fail with a moot.Reason if the key cannot do them.
	Models []moot.Model
	Author string
	// Remaining are the events that keep the change from having its effect, newest first: the
	// bans that keep a key out or a post hidden, or the lists and awards that keep a key in.
	Remaining []*nostr.Event
	// StillIn are the sections that still show a post after [State.BanPost], or that still
	// admit a key after [State.Revoke].
	StillIn []string
	// Warnings say why a relay may refuse it.
	Warnings []string

	issuer string
	state  *core.State
}

func (c Change) steps() (steps []core.Step) {
	if c.Deletion != nil {
		steps = append(steps, core.Step{Author: c.issuer, Model: *c.Deletion})
	}
	for _, award := range c.Awards {
		steps = append(steps, core.Step{Author: award.Badge.PubKey, Model: award})
	}
	for _, list := range c.Lists {
		steps = append(steps, core.Step{Author: list.Author, Model: list})
	}
	return append(steps, core.Steps(c.Author, c.Models...)...)
}

// Sign signs each part with the signer it needs, and returns the events to
// publish. It signs nothing if a signer is lacking. An event that would repeat a deleted one
// is dated a second later. A large change is spread over some seconds, so that it can be
// loaded back from a relay a page at a time.
func (c Change) Sign(ctx context.Context, signers []nostr.Signer, opts ...moot.Option) ([]*nostr.Event, error) {
	byKey := map[string]nostr.Signer{}
	for _, signer := range signers {
		if signer == nil {
			return nil, errors.New("cannot sign: a signer is nil")
		}
		key, err := signer.GetPublicKey(ctx)
		if err != nil {
			return nil, fmt.Errorf("asking a signer for its key: %w", err)
		}
		byKey[key] = signer
	}
	steps := c.steps()
	for _, step := range steps {
		if byKey[step.Author] == nil {
			return nil, fmt.Errorf("cannot sign: the change needs the key %s", wire.Quote(step.Author))
		}
	}
	return c.state.Sign(ctx, steps, byKey, opts)
}

// checkActor is the first step of every action.
func (s *State) checkActor(key string) error {
	if s.input == nil {
		return errUnresolved
	}
	return model.CheckKeys("key", key)
}

// change returns the change in which a key signs the models, if they are valid.
func (s *State) change(key string, models ...moot.Model) (Change, error) {
	for _, m := range models {
		if err := m.Validate(); err != nil {
			return Change{}, err
		}
	}
	return Change{Author: key, Models: models, Warnings: core.Warnings(core.Steps(key, models...)), state: s.core}, nil
}

// after returns the state as it would be once a change is signed.
func (s *State) after(c Change) *State { return stateOf(s.core.Outcome(c.steps())) }
