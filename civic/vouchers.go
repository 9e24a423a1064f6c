package civic

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/pile"
	"github.com/nostrmoot/moot/internal/wire"
)

// Vouchers are those who vouch for one key.
type Vouchers struct {
	Keys    []string // each once, the latest to vouch first
	Vouches []Vouch  // each key's newest in each jurisdiction, newest first

	pile *pile.Pile
}

// Ignored returns the events that did not count, and why.
func (v *Vouchers) Ignored() []moot.Rejection { return v.pile.Ignored() }

// ResolveVouchers lists who vouches for a key, other than itself. Anyone can
// vouch, so weigh them against a [Roll].
func ResolveVouchers(key string, events []*nostr.Event, opts ...moot.Option) (*Vouchers, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, err
	}
	p := pile.New(events, opts)
	taken := p.Take(func(ev *nostr.Event) moot.Reason {
		return pile.WantIf(ev.Kind == KindVouch && wire.Value(ev.Tags, "p") == key)
	})
	vouchers := &Vouchers{Vouches: make([]Vouch, 0, len(taken)), pile: p}
	listed, seen := make(map[string]bool, len(taken)), make(map[[2]string]bool, len(taken))
	for ev, v := range pile.Each(p, taken, strictly((*Vouch).table)) {
		where := [2]string{v.Author, v.Jurisdiction}
		if seen[where] {
			p.Reject(ev, moot.ReasonSuperseded, nil)
			continue
		}
		seen[where], vouchers.Vouches = true, append(vouchers.Vouches, v)
		if !listed[v.Author] {
			listed[v.Author], vouchers.Keys = true, append(vouchers.Keys, v.Author)
		}
	}
	return vouchers, nil
}
