package civic

import (
	"maps"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Vouchers are those who vouch for one key.
type Vouchers struct {
	Keys    []string // each once, the latest to vouch first
	Vouches []Vouch  // each key's newest in each jurisdiction, newest first

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (v *Vouchers) Ignored() []moot.Rejection { return v.input.Ignored() }

// ResolveVouchers lists who vouches for a key, other than itself. Anyone can
// vouch, so weigh them against a [Roll]. Deleting a vouch does not bring back one that it corrected.
func ResolveVouchers(key string, events []*nostr.Event, opts ...moot.Option) (*Vouchers, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindVouch && wire.Value(ev.Tags, "p") == key)
	})
	var authors []string
	for _, ev := range selected {
		authors = append(authors, ev.PubKey)
	}
	withdrawn := input.RemovedBy(in, maps.Keys(input.Set(authors...)), selected, func(ev *nostr.Event) ([2]string, bool) {
		if ev.Kind != KindVouch || wire.Value(ev.Tags, "p") != key {
			return [2]string{}, false
		}
		v, err := strictParser((*Vouch).table)(ev)
		return [2]string{v.Author, v.Jurisdiction}, err == nil
	})
	vouchers := &Vouchers{Vouches: make([]Vouch, 0, len(selected)), input: in}
	listed, seen := make(map[string]bool, len(selected)), make(map[[2]string]bool, len(selected))
	for ev, v := range input.Each(in, in.Due(selected), strictParser((*Vouch).table)) {
		where := [2]string{v.Author, v.Jurisdiction}
		if seen[where] {
			in.Reject(ev, moot.ReasonSuperseded, nil)
			continue
		}
		if seen[where] = true; withdrawn.Hides(where, ev) {
			continue
		}
		vouchers.Vouches = append(vouchers.Vouches, v)
		if !listed[v.Author] {
			listed[v.Author] = true
			vouchers.Keys = append(vouchers.Keys, v.Author)
		}
	}
	return vouchers, nil
}
