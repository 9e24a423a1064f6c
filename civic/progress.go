package civic

import (
	"fmt"
	"iter"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/input"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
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
// It fails with moot.ErrNotFound if there is no current action.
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
	names := actionNames{action, a.Address(), a.Dialect == DialectClient && stemType(action.Identifier) != ""}
	progress := &Progress{Action: a, input: in}

	selected := names.selectResponses(in, KindCompletion, KindSubscription)
	progress.Completions = make([]Completion, 0, len(selected))
	completed := make(map[string]nostr.Timestamp, len(selected))
	for c := range newestOfEach(in, selected, (*Completion).table) {
		completed[c.Author] = c.CreatedAt
		progress.Completions = append(progress.Completions, c)
	}

	selected = names.selectResponses(in, KindCommitment, KindEntity)
	progress.Commitments = make([]Commitment, 0, len(selected))
	for c := range newestOfEach(in, selected, (*Commitment).table) {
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
	if ev := in.SelectAt(stemAddress(action)); ev != nil && actionDialect(ev) == DialectClient {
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

// actionNames are the names that responses may know an action by.
type actionNames struct {
	asked, own moot.Address
	anyHash    bool
}

func (n actionNames) has(id string) bool {
	return id == n.asked.Identifier || id == n.own.Identifier || n.anyHash && stemOf(id) == n.own.Identifier
}

// selectResponses reads the same tag as a parser would: "d" in the client's layout,
// else the first "a" that names an action.
func (n actionNames) selectResponses(in *input.Events, kind, legacyKind int) []*nostr.Event {
	return in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != kind && ev.Kind != legacyKind {
			return moot.ReasonUnrelated
		}
		if isClientResponse(ev) {
			return input.WantIf(n.has(wire.Value(ev.Tags, "d")))
		}
		for _, tag := range ev.Tags {
			if wire.At(tag, 0) != "a" {
				continue
			}
			if a, err := actionRefType.Read(tag); err == nil {
				return input.WantIf(ev.Kind == kind && a.PubKey == n.own.PubKey && n.has(a.Identifier))
			}
		}
		return moot.ReasonUnrelated
	})
}

// newestOfEach yields each author's newest response, if it is valid. Dialects use
// different "d" tags, so their events do not replace each other.
func newestOfEach[T any](in *input.Events, selected []*nostr.Event, table func(*T, *wire.Table)) iter.Seq[T] {
	return func(yield func(T) bool) {
		seen := make(map[string]bool, len(selected))
		for _, ev := range selected {
			if seen[ev.PubKey] {
				in.Reject(ev, moot.ReasonSuperseded, nil)
				continue
			}
			seen[ev.PubKey] = true
			if m, err := wire.ParseStrict(ev, table); err != nil {
				in.Reject(ev, moot.ReasonUnreadable, err)
			} else if !yield(m) {
				return
			}
		}
	}
}
