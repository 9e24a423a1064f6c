package agora

import (
	"maps"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Verifier is what one key says about campaigns. Anyone can be one.
type Verifier struct {
	Statement     VerifierStatement // zero if there is none; see its IsWithdrawn
	Verifications []Verification    // one for each campaign, newest first

	key      string
	verified verifications
	input    *input.Events
}

// Retract returns the deletion of all of the key's verifications of a campaign.
// If there are none, signing it fails.
func (v *Verifier) Retract(campaign moot.Address) moot.Deletion {
	return moot.Delete(v.verified.copies[vouch{v.key, campaign}]...)
}

// Ignored returns the events that did not count, and why.
func (v *Verifier) Ignored() []moot.Rejection { return v.input.Ignored() }

// ResolveVerifier finds a key's statement and the campaigns that it vouches for.
func ResolveVerifier(key string, events []*nostr.Event, opts ...moot.Option) (*Verifier, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	v := &Verifier{key: key, verified: selectVerifications(in, input.Set(key)), input: in}
	v.Verifications = v.verified.all
	v.Statement, _ = parseOne(in, selectContentAt(in, moot.Address{Kind: KindVerifierStatement, PubKey: key}), ParseVerifierStatement)
	return v, nil
}

// A vouch is a verifier and a campaign. Several events may say the same.
type vouch struct {
	verifier string
	campaign moot.Address
}

type verifications struct {
	all        []Verification // one for each vouch, newest first
	byCampaign map[moot.Address][]Verification
	copies     map[vouch][]*nostr.Event // all that are not deleted
}

func selectVerifications(in *input.Events, verifiers map[string]bool) verifications {
	selected := input.SelectFrom(in, verifiers, moot.ReasonUntrusted, isVerification)
	retracted := input.RemovedBy(in, maps.Keys(verifiers), selected, func(ev *nostr.Event) (vouch, bool) {
		if !isVerification(ev) {
			return vouch{}, false
		}
		v, err := ParseVerification(ev)
		return vouch{v.Author, v.Campaign}, err == nil
	})
	s := verifications{byCampaign: map[moot.Address][]Verification{}, copies: map[vouch][]*nostr.Event{}}
	counted := map[vouch]bool{}
	for ev, v := range input.Each(in, selected, ParseVerification) {
		key := vouch{v.Author, v.Campaign}
		s.copies[key] = append(s.copies[key], ev)
		switch {
		case in.IsFuture(ev):
			in.Reject(ev, moot.ReasonFuture, nil)
		case counted[key]:
			in.Reject(ev, moot.ReasonSuperseded, nil)
		case retracted.Hides(key, ev):
		default:
			counted[key] = true
			s.all = append(s.all, v)
			s.byCampaign[v.Campaign] = append(s.byCampaign[v.Campaign], v)
		}
	}
	return s
}
