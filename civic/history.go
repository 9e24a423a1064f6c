package civic

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A History is a key's record as its events show it, beside what it claims.
type History struct {
	Claimed *Provenance // nil if the key has published none
	// Derived is computed from the key's voices and valid attestations. It is ready to sign.
	Derived Provenance
	// Merged is Derived with the records of OldKeys added. Its counts are upper
	// bounds, since two keys may have voiced on one entity.
	Merged        Provenance
	Jurisdictions []string   // of the key's voices and the merged records, sorted
	OldKeys       []string   // those that have passed to the key, oldest link first
	Conflicts     []Conflict // over any old key that it has claimed

	input *input.Events
}

// An OldRecord is what an old key did. Such a key cannot sign Nostr events, so
// this comes from you, out of the relay's own database.
type OldRecord struct {
	OldKey          string // in any spelling
	FirstVoice      time.Time
	TotalVoices     int
	EntitiesTouched int
	Jurisdictions   []string
}

// Ignored returns the events that did not count, and why.
func (h *History) Ignored() []moot.Rejection { return h.input.Ignored() }

// ResolveHistory derives a key's provenance. trusts has one entry for each
// jurisdiction whose attestations should count. An old record is merged if its key
// is linked to this key. Either list may be nil.
//
// Only current voices count, as on a relay, so changing a stance changes that
// voice's date. A revoked voice still counts in EntitiesTouched.
func ResolveHistory(key string, trusts []Trust, old []OldRecord, events []*nostr.Event, opts ...moot.Option) (*History, error) {
	policies, records, err := checkHistory(key, trusts, old)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	h := &History{input: in}
	selected := in.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.Kind == KindProvenance && ev.PubKey == key) })
	for _, claimed := range input.Each(in, selected, ParseProvenance) {
		h.Claimed = &claimed
	}

	voices := h.deriveVoices(key)
	for _, a := range policies.selectAttestations(in, func(subject string) bool { return subject == key }) {
		if date := dateOf(a.CreatedAt); !date.IsZero() {
			h.Derived.Attestations = append(h.Derived.Attestations, AttestationClaim{a.Type, a.Jurisdiction, date})
		}
	}

	links := selectKeyLinks(in, claimedBy(key, in.Unverified(), append(slices.Clip(opts), moot.At(in.Now()))))
	h.OldKeys = links.OldKeys(key)
	for _, c := range links.Conflicts {
		if c.Link.Author == key || slices.ContainsFunc(c.Rivals, func(rival KeyLink) bool { return rival.Author == key }) {
			h.Conflicts = append(h.Conflicts, c)
		}
	}
	h.merge(records, slices.Collect(maps.Keys(voices)))
	return h, nil
}

func checkHistory(key string, trusts []Trust, old []OldRecord) (policies, map[string]OldRecord, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, nil, err
	}
	records := make(map[string]OldRecord, len(old))
	for _, r := range old {
		oldKey, err := parseOldKey(r.OldKey)
		if err != nil {
			// Not quoted: it may be the secret by mistake.
			return nil, nil, wire.Invalid("old key", "", err.Error())
		}
		if _, repeated := records[oldKey]; repeated {
			return nil, nil, wire.Invalid("old key", oldKey, "must have only one record")
		}
		if least := min(r.TotalVoices, r.EntitiesTouched); least < 0 {
			return nil, nil, wire.Invalid("old record", strconv.Itoa(least), "must not count below zero")
		}
		records[oldKey] = r
	}
	policies, err := newPolicies(trusts...)
	return policies, records, err
}

// deriveVoices returns the number of live voices in each jurisdiction.
func (h *History) deriveVoices(key string) map[string]int {
	selected := h.input.Select(func(ev *nostr.Event) moot.Reason { return input.WantIf(ev.PubKey == key && isVoice(ev)) })
	d, voices := &h.Derived, map[string]int{}
	d.TotalVoices, d.EntitiesTouched = new(0), new(0)
	for _, v := range input.Each(h.input, h.input.Due(selected), strictParser((*Voice).table)) {
		d.FirstVoice = earlier(d.FirstVoice, dateOf(v.CreatedAt))
		*d.EntitiesTouched++
		if !v.Revoked {
			*d.TotalVoices++
			voices[v.Jurisdiction]++
		}
	}
	for _, jurisdiction := range slices.Sorted(maps.Keys(voices)) {
		if voices[jurisdiction] > voices[d.Jurisdiction] {
			d.Jurisdiction = jurisdiction
		}
	}
	return voices
}

// claimedBy returns a test for links, by any author, of the old keys that key has claimed.
func claimedBy(key string, events []*nostr.Event, opts []moot.Option) func(*nostr.Event) bool {
	oldKey := func(ev *nostr.Event) string { return normalizeOldKey(wire.Value(ev.Tags, "old-key")) }
	own, _ := moot.Current(slices.DeleteFunc(slices.Clone(events), func(ev *nostr.Event) bool {
		return ev.Kind != KindKeyLink || ev.PubKey != key
	}), opts...)
	claimed := map[string]bool{}
	for _, ev := range own {
		claimed[oldKey(ev)] = true
	}
	return func(ev *nostr.Event) bool { return len(claimed) > 0 && claimed[oldKey(ev)] }
}

func (h *History) merge(records map[string]OldRecord, jurisdictions []string) {
	first, voices, entities := h.Derived.FirstVoice, *h.Derived.TotalVoices, *h.Derived.EntitiesTouched
	for _, oldKey := range h.OldKeys {
		r := records[oldKey]
		first = earlier(first, dayOf(r.FirstVoice))
		voices, entities = sum(voices, r.TotalVoices), sum(entities, r.EntitiesTouched)
		jurisdictions = append(jurisdictions, r.Jurisdictions...)
	}
	h.Jurisdictions = slices.Compact(slices.Sorted(slices.Values(jurisdictions)))
	h.Merged = Provenance{
		FirstVoice: first, TotalVoices: &voices, EntitiesTouched: &entities,
		Jurisdiction: h.Derived.Jurisdiction, Attestations: slices.Clone(h.Derived.Attestations),
	}
}

// sum stops at the largest count that a tag can hold.
func sum(a, b int) int { return a + min(b, math.MaxInt32-a) }

// dateOf returns the day of an event, or zero past the last that can be written.
func dateOf(at nostr.Timestamp) time.Time {
	const year10000 = 253402300800
	if at >= year10000 {
		return time.Time{}
	}
	return dayOf(at.Time())
}

func dayOf(at time.Time) time.Time { return at.UTC().Truncate(24 * time.Hour) }

// earlier ignores a zero time.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
