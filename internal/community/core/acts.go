package core

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban or award.
const ReasonNothingToUndo moot.Reason = "has signed nothing to undo"

const (
	// LargestEvent is the most JSON that strfry takes in an event.
	LargestEvent = 64 << 10
	// MostTags is how many keys or ids an act puts in one event, which keeps it well below that.
	MostTags = 500
	// perSecond is how many events of one kind an act dates in one second. No filter can
	// tell those apart, so they must fit a page, which on khatru is 100.
	perSecond = 50
)

// A Step is one event of an act.
type Step struct {
	Author string
	Model  moot.Model
}

// Steps returns the steps in which one key signs the models.
func Steps[M moot.Model](author string, models ...M) (steps []Step) {
	for _, m := range models {
		steps = append(steps, Step{author, m})
	}
	return steps
}

// Sign signs the steps, each by its author's signer. s is the state that they were made for, or nil.
func (s *State) Sign(ctx context.Context, steps []Step, signers map[string]nostr.Signer, opts []moot.Option) (events []*nostr.Event, err error) {
	d := newDater(s, steps)
	for _, step := range steps {
		draft, err := d.draft(step, opts) // only now, since a signer may take long over each
		if err != nil {
			return nil, err
		}
		ev, err := moot.Sign(ctx, signers[step.Author], step.Model, moot.At(draft.CreatedAt))
		if err != nil {
			return nil, err
		}
		events = append(events, ev)
	}
	return events, nil
}

// A dater dates the events of one act.
type dater struct {
	state     *State
	perSecond int
	seconds   map[series]map[nostr.Timestamp]int // how many events each has
	last      map[series]nostr.Timestamp
}

type series struct {
	author string
	kind   int
}

func newDater(s *State, steps []Step) *dater {
	const mostSeconds = 280 // a relay refuses what is far ahead
	return &dater{s, max(perSecond, len(steps)/mostSeconds+1), map[series]map[nostr.Timestamp]int{}, map[series]nostr.Timestamp{}}
}

// draft returns a step's event with no signature, at the first date from now at which it
// can count and be loaded back. Otherwise it could repeat a deleted event, or lose to an older version.
func (d *dater) draft(step Step, opts []moot.Option) (*nostr.Event, error) {
	ev, err := moot.Sign(context.Background(), keyOnly(step.Author), step.Model, append(slices.Clip(opts), func(s *option.Set) { s.Unsigned = true })...)
	if err != nil {
		return nil, err
	}
	key, now := series{ev.PubKey, ev.Kind}, option.Apply(opts).Now()
	counts := d.counts(key, now)
	for at := ev.CreatedAt; ; at++ {
		if at >= now && at < d.last[key] {
			at = d.last[key]
		}
		if at != ev.CreatedAt {
			if ev, err = step.Model.Build(step.Author, at); err != nil {
				return nil, err
			}
		}
		if ev.ID = ev.GetID(); counts[at] >= d.perSecond {
			d.last[key] = at + 1
		} else if until, blocked := d.blockedUntil(ev, now); blocked {
			at = until
		} else {
			counts[at]++
			return ev, nil
		}
	}
}

// counts starts with the author's events that the state has, which may be of an act just before.
func (d *dater) counts(key series, from nostr.Timestamp) map[nostr.Timestamp]int {
	if d.seconds[key] == nil {
		d.seconds[key] = map[nostr.Timestamp]int{}
		if d.state != nil {
			for _, ev := range d.state.Input.ValidBy(key.author, func(ev *nostr.Event) bool { return ev.Kind == key.kind && ev.CreatedAt >= from }) {
				d.seconds[key][ev.CreatedAt]++
			}
		}
	}
	return d.seconds[key]
}

// blockedUntil returns the last second in which a deletion or another version would defeat ev.
func (d *dater) blockedUntil(ev *nostr.Event, now nostr.Timestamp) (until nostr.Timestamp, blocked bool) {
	if d.state == nil {
		return 0, false
	}
	for _, other := range d.state.Input.Related(ev) {
		if other.Kind == moot.KindDeletion && wire.Has(other.Tags, "e", ev.ID) {
			until = max(until, ev.CreatedAt)
		} else if !input.IsFuture(other.CreatedAt, now) { // a relay would refuse to follow that one
			until = max(until, other.CreatedAt)
		}
	}
	return until, until > 0 && until >= ev.CreatedAt
}

// A keyOnly is a signer that is never asked to sign.
type keyOnly string

func (k keyOnly) GetPublicKey(context.Context) (string, error) { return string(k), nil }

func (keyOnly) SignEvent(context.Context, *nostr.Event) error { return moot.ErrNotAuthor }

// After returns the state as it would be with the steps signed. origin is the state that they were made for.
func (s *State) After(origin *State, steps []Step) (*State, error) {
	if s == nil {
		return nil, errUnresolved
	}
	d, now := newDater(origin, steps), []moot.Option{moot.At(s.Input.Later())}
	var drafts []*nostr.Event
	for _, step := range steps {
		draft, err := d.draft(step, now)
		if err != nil {
			return nil, err
		}
		draft.Sig = noSignature
		drafts = append(drafts, draft)
	}
	events, opts := s.Input.With(drafts)
	verdicts := s.Input.Options().Verdicts.Assuming(drafts)
	return s.Rules.Resolve(events, append(opts, func(s *option.Set) { s.Verdicts = verdicts }))
}

var noSignature = strings.Repeat("0", 128)

// Outcome is [State.After] for an act that asks what would keep it from its effect.
// Steps that cannot be built have none, and fail when they are signed.
func (s *State) Outcome(steps []Step) *State {
	if after, err := s.After(s, steps); err == nil && len(steps) > 0 {
		return after
	}
	return s
}

// Signed returns each of the events once, newest first, without the drafts of [State.After].
func Signed(events []*nostr.Event) []*nostr.Event {
	events = slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool { return ev.Sig == noSignature })
	slices.SortFunc(events, wire.NewestFirst)
	return append([]*nostr.Event(nil), slices.CompactFunc(events, func(a, b *nostr.Event) bool { return a.ID == b.ID })...)
}

// Size returns how long a step's event is as JSON, or zero if it cannot be built.
func Size(step Step) int {
	const longestDate = 9_999_999_999
	ev, err := step.Model.Build(step.Author, longestDate)
	if err != nil {
		return 0
	}
	ev.ID, ev.Sig = step.Author, noSignature
	return len(ev.String())
}

// Warnings says which of the steps a common relay would refuse.
func Warnings(steps []Step) (warnings []string) {
	for i, step := range steps {
		if size := Size(step); size > LargestEvent {
			warnings = append(warnings, fmt.Sprintf("event %d of the change is too large: it has %d bytes, and strfry refuses more than 64 KiB", i+1, size))
		}
	}
	return warnings
}

// Deletions returns the requests that delete the events, each with the further tags.
func Deletions(events []*nostr.Event, tags ...nostr.Tag) (models []moot.Model) {
	for some := range slices.Chunk(Signed(events), MostTags) {
		d := moot.Delete(some...)
		d.Extra = tags
		models = append(models, d)
	}
	return models
}

// Again returns what a model must keep to be signed again on the same terms, such as
// its expiry. A proof of work is for one id, and a relay refuses a malformed key.
func Again(m moot.Meta) moot.Meta {
	extra := slices.DeleteFunc(slices.Clone(m.Extra), func(tag nostr.Tag) bool { return wire.At(tag, 0) == "nonce" || wire.At(tag, 0) == "p" })
	return moot.Meta{Extra: append(nostr.Tags(nil), extra...), Event: m.Event}
}

// Unban returns the deletions of a key's own bans of an offender or a post, and the
// bans that would remain. A ban that does not count today is deleted too, since it
// would count again if its author regained authority.
func (s *State) Unban(key, idOrKey string, tags ...nostr.Tag) (deletions []moot.Model, remaining []*nostr.Event, err error) {
	if err := model.Join(model.CheckKeys("key", key), model.CheckKeys("offender or post", idOrKey)); err != nil {
		return nil, nil, err
	}
	if s == nil {
		return nil, nil, ReasonNothingToUndo
	}
	own := s.Input.ValidBy(key, func(ev *nostr.Event) bool { return s.Rules.IsBanOf(ev, idOrKey) })
	deletions = Deletions(slices.DeleteFunc(own, func(ev *nostr.Event) bool { return s.Input.Against(ev) != nil }), tags...)
	after := s.Outcome(Steps(key, deletions...))
	remaining = after.Rules.BansOf(idOrKey)
	if post := s.Input.Lookup(idOrKey); post != nil {
		for _, shown := range append(wire.Reposted(post), post) {
			remaining = slices.Concat(remaining, after.Rules.BansOf(shown.ID), after.Rules.BansOf(shown.PubKey))
		}
	}
	if deletions == nil {
		err = ReasonNothingToUndo
	}
	return deletions, Signed(remaining), err
}
