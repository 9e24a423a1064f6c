package civic

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Progress is how far an action has got. Each list has a key at most once,
// and is newest first.
type Progress struct {
	Action Action
	// Commitments includes those who went on to complete. Completing undoes an
	// earlier withdrawal, which is then listed here with Withdrawn unset.
	Commitments []Commitment
	Withdrawals []Commitment
	Completions []Completion // none needs a commitment, and late ones count

	input *input.Events
}

// Percent returns the completions as a share of the target, from 0 to 100. It
// reports false if the action has no target above zero.
func (p *Progress) Percent() (float64, bool) {
	target := p.Action.TargetCount
	if target == nil || *target <= 0 {
		return 0, false
	}
	return min(100, 100*float64(len(p.Completions))/float64(*target)), true
}

// Ignored returns the events that did not count, and why.
func (p *Progress) Ignored() []moot.Rejection { return p.input.Ignored() }

// ResolveProgress gathers an action's commitments and completions, in every dialect.
// It fails with moot.ErrNotFound if there is no current action. Deleting a response
// does not bring back an older one in another dialect. A response dated in the future
// waits until its time, unless it is a withdrawal.
//
// In [DialectClient], an action's "d" tag lacks the hash that commitments use. If
// you have the description, pass an address with the whole [ActionID]. The event's
// own address combines all actions of that type in that initiative.
//
// The client's responses name no creator, so they also count for a stranger's copy
// of the action. Check whose address you pass.
func ResolveProgress(action moot.Address, events []*nostr.Event, opts ...moot.Option) (*Progress, error) {
	in := input.New(events, opts)
	a, err := selectAction(in, action)
	if err != nil {
		return nil, err
	}
	progress := &Progress{Action: a, input: in}

	selected := responsesTo(action, a, completions).selectNewest(in)
	progress.Completions = make([]Completion, 0, len(selected))
	completed := make(map[string]nostr.Timestamp, len(selected))
	for _, c := range input.Each(in, selected, strictParser((*Completion).table)) {
		// Correcting a completion is no new one.
		if completed[c.Author] = c.CreatedAt; !c.CompletedAt.IsZero() {
			completed[c.Author] = min(c.CreatedAt, nostr.Timestamp(c.CompletedAt.Unix()))
		}
		progress.Completions = append(progress.Completions, c)
	}

	selected = responsesTo(action, a, commitments).selectNewest(in)
	progress.Commitments = make([]Commitment, 0, len(selected))
	for _, c := range input.Each(in, selected, strictParser((*Commitment).table)) {
		if at, ok := completed[c.Author]; ok && at >= c.CreatedAt {
			c.Withdrawn = false
		}
		if c.Withdrawn {
			progress.Withdrawals = input.Append(progress.Withdrawals, c)
		} else {
			progress.Commitments = input.Append(progress.Commitments, c)
		}
	}
	return progress, nil
}

func selectAction(in *input.Events, action moot.Address) (Action, error) {
	if err := checkAction(action); err != nil {
		return Action{}, err
	}
	if ev := in.SelectAt(action); ev != nil {
		return ParseAction(ev)
	}
	if ev := in.SelectAt(stemAddress(action)); ev != nil && actionDialect(ev) == DialectClient && !in.WouldComeBack(ev, []moot.Address{action}, nil) {
		return ParseAction(ev)
	}
	return Action{}, fmt.Errorf("%w: no current action %s", moot.ErrNotFound, wire.Quote(action.Identifier))
}

func checkAction(action moot.Address) error {
	if err := model.CheckAddress("action", action, KindAction); err != nil {
		return err
	}
	if action.Identifier == "" {
		return wire.Invalid("action", action.String(), "must have an identifier")
	}
	return nil
}

// stemAddress is where the client would have put the action, or zero.
func stemAddress(action moot.Address) moot.Address {
	if action.Identifier = stemOf(action.Identifier); action.Identifier == "" {
		return moot.Address{}
	}
	return action
}
