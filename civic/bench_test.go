package civic_test

import (
	"strconv"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var verified = []moot.Option{moot.AssumeVerified(), moot.At(mootest.Epoch + 100_000)}

// scale resolves n events, event i being by default from a key of its own. Each
// must count, so that the benchmark cannot be timing refusals.
func scale(b *testing.B, event func(i int, key string) *nostr.Event, counted func(events []*nostr.Event) int) {
	b.Helper()
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = event(i, person(i))
		}
		return func() { require.Equal(b, n, counted(events)) }
	})
}

func person(i int) string { return mootest.ID(strconv.Itoa(i)) }

func unsignedVoice(key string, i int, entity string) *nostr.Event {
	return mootest.Unsigned(key, i, civic.Voice{Entity: entity, Jurisdiction: city, Stance: support, Dialect: []civic.Dialect{civic.DialectSpec, civic.DialectClient}[i%2]})
}

func unsignedAttestation(i int, key string) *nostr.Event {
	return mootest.Unsigned(library.Issuers[0], i, civic.Attestation{Subject: key, Jurisdiction: city, Type: civic.AttestationMail})
}

func BenchmarkScaleEntities(b *testing.B) {
	scale(b, func(i int, slug string) *nostr.Event {
		entity := depot
		entity.Slug = slug
		return mootest.Unsigned(depotAt.PubKey, i, entity)
	}, func(events []*nostr.Event) int {
		return len(mootest.Must(civic.ResolveEntities(city, []string{depotAt.PubKey}, events, verified...)).List)
	})
}

func BenchmarkScaleTally(b *testing.B) {
	scale(b, func(i int, key string) *nostr.Event { return unsignedVoice(key, i, decision) },
		func(events []*nostr.Event) int {
			return mootest.Must(civic.ResolveTally(decision, library, events, verified...)).All.Total()
		})
}

// Each entity has five voices, all attested.
func BenchmarkScaleTallies(b *testing.B) {
	scale(b, func(i int, key string) *nostr.Event {
		if i%2 == 1 {
			return unsignedAttestation(i, person(i-1))
		}
		return unsignedVoice(key, i, strconv.Itoa(i/10))
	}, func(events []*nostr.Event) (n int) {
		entities := make([]string, len(events)/10)
		for i := range entities {
			entities[i] = strconv.Itoa(i)
		}
		for _, t := range mootest.Must(civic.ResolveTallies(entities, library, events, verified...)) {
			n += 2 * t.Attested.Total()
		}
		return n
	})
}

func BenchmarkScaleDiscussion(b *testing.B) {
	scale(b, func(i int, key string) *nostr.Event {
		return mootest.Unsigned(key, i, civic.Comment{Entity: decision, Content: "Yes"})
	},
		func(events []*nostr.Event) int {
			return len(mootest.Must(civic.ResolveDiscussion(decision, library, events, verified...)).Comments)
		})
}

func BenchmarkScaleProgress(b *testing.B) {
	scale(b, func(i int, key string) *nostr.Event {
		switch {
		case i == 0:
			return mootest.Unsigned(letter.PubKey, i, action(civic.DialectSpec))
		case i%2 == 0:
			return mootest.Unsigned(key, i, civic.Commitment{Action: letter})
		}
		return mootest.Unsigned(person(i-1), i, civic.Completion{Action: letter, Jurisdiction: city, Dialect: civic.DialectClient})
	}, func(events []*nostr.Event) int {
		p := mootest.Must(civic.ResolveProgress(letter, events, verified...))
		return 1 + len(p.Commitments) + len(p.Completions)
	})
}

func BenchmarkScaleRoll(b *testing.B) {
	scale(b, unsignedAttestation, func(events []*nostr.Event) int {
		return len(mootest.Must(civic.ResolveRoll(library, events, verified...)).Attestations)
	})
}

func BenchmarkScaleVouchers(b *testing.B) {
	ana := mootest.Pub("ana")
	scale(b, func(i int, key string) *nostr.Event { return mootest.Unsigned(key, i, civic.Vouch{Subject: ana}) },
		func(events []*nostr.Event) int {
			return len(mootest.Must(civic.ResolveVouchers(ana, events, verified...)).Keys)
		})
}

// Each old key is contested by two Nostr keys.
func BenchmarkScaleKeyLinks(b *testing.B) {
	scale(b, func(i int, key string) *nostr.Event {
		// Not built, which would check each signature once more.
		k := mootest.Must(civic.NewKeyLink(oldKey(strconv.Itoa(i/2)), key))
		ev := &nostr.Event{PubKey: key, CreatedAt: nostr.Timestamp(i), Kind: civic.KindKeyLink, Tags: tags("old-key", k.OldKey, "old-sig", k.OldSig)}
		ev.ID = ev.GetID()
		return ev
	}, func(events []*nostr.Event) int {
		links := mootest.Must(civic.ResolveKeyLinks(events, verified...))
		return len(links.Links) + len(links.Conflicts)
	})
}

func BenchmarkScaleHistory(b *testing.B) {
	ana := mootest.Pub("ana")
	scale(b, func(i int, entity string) *nostr.Event { return unsignedVoice(ana, i, entity) },
		func(events []*nostr.Event) int {
			return *mootest.Must(civic.ResolveHistory(ana, []civic.Trust{library}, nil, events, verified...)).Derived.TotalVoices
		})
}

// Each notification has an entity and three voices.
func BenchmarkScaleInbox(b *testing.B) {
	relays, s := pubs("relay"), civic.Subscription{Topics: []string{"housing"}, Threshold: new(3)}
	scale(b, func(i int, key string) *nostr.Event {
		entity, about := depot, depotAt
		entity.Slug, about.Identifier = strconv.Itoa(i/5), strconv.Itoa(i/5)
		switch i % 5 {
		case 0:
			return mootest.Unsigned(about.PubKey, i, entity)
		case 1:
			return mootest.Unsigned(relays[0], i, civic.Notification{Type: civic.NotificationVoiceThresholdReached, Jurisdiction: city, About: about})
		}
		return unsignedVoice(key, i, entity.Slug)
	}, func(events []*nostr.Event) int {
		return 5 * len(mootest.Must(civic.ResolveInbox(s, relays, events, verified...)).Notifications)
	})
}
