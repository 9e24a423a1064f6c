package agora_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// scale measures a resolver on the action "tree" and n events made by next,
// each by its own stranger unless next says otherwise.
func scale[R any](b *testing.B, next func(i int, last *nostr.Event) (string, moot.Model), resolve func([]*nostr.Event, ...moot.Option) (R, error)) {
	b.Helper()
	mootest.Scale(b, func(n int) func() {
		s := newStory()
		last := s.sign("kim", task("tree", "KE"))
		for i := range n {
			author, m := next(i, last)
			last = s.add(mootest.Unsigned(author, i%hour, m))
		}
		return func() { mootest.Must(resolve(s.events, moot.AssumeVerified(), moot.At(after(hour)))) }
	})
}

func stranger(i int) string { return mootest.ID(fmt.Sprint(i)) }

// busy is comments and submissions. One event in fifty is a zap, whose request
// has a real signature to check.
func busy(i int, last *nostr.Event) (string, moot.Model) {
	switch {
	case i%50 == 49:
		return pub("wallet"), (&story{}).receipt("cy", last, int64(i))
	case i%2 == 0:
		return stranger(i), agora.Submission{Action: tree}
	}
	return stranger(i), moot.Comment{Root: agora.Country("KE").Target(), Meta: moot.Meta{Extra: nostr.Tags{{"t", fmt.Sprint(i % 999)}}}}
}

// rivals is versions of one record, by an admin and by strangers.
func rivals(m moot.Model) func(int, *nostr.Event) (string, moot.Model) {
	return func(i int, _ *nostr.Event) (string, moot.Model) { return []string{admins[0], stranger(i)}[i%2], m }
}

func BenchmarkScaleResolveTrust(b *testing.B) {
	scale(b, rivals(agora.Organizers{}), func(events []*nostr.Event, opts ...moot.Option) (*agora.Trust, error) {
		return agora.ResolveTrust(admins, events, opts...)
	})
}

func BenchmarkScaleResolvePins(b *testing.B) {
	scale(b, rivals(agora.Pins{Country: "KE"}), func(events []*nostr.Event, opts ...moot.Option) (*agora.Pinboard, error) {
		return agora.ResolvePins("KE", admins, events, opts...)
	})
}

func BenchmarkScaleResolveStats(b *testing.B) {
	scale(b, rivals(agora.Stats{Country: "KE"}), func(events []*nostr.Event, opts ...moot.Option) (*agora.Snapshot, error) {
		return agora.ResolveStats("KE", admins, events, opts...)
	})
}

func BenchmarkScaleResolveActions(b *testing.B) {
	scale(b, func(i int, _ *nostr.Event) (string, moot.Model) { return pub("kim"), task(fmt.Sprint(i), "KE") },
		func(events []*nostr.Event, opts ...moot.Option) (*agora.Listing, error) {
			return agora.ResolveActions("KE", admins, events, opts...)
		})
}

func BenchmarkScaleResolveZaps(b *testing.B) {
	scale(b, busy, func(events []*nostr.Event, opts ...moot.Option) (*agora.Zaps, error) {
		return agora.ResolveZaps(wallet, events, opts...)
	})
}

func BenchmarkScaleResolveSubmissions(b *testing.B) {
	scale(b, busy, func(events []*nostr.Event, opts ...moot.Option) (*agora.Ranking, error) {
		return agora.ResolveSubmissions(tree, admins, wallet, events, opts...)
	})
}

func BenchmarkScaleComputeStats(b *testing.B) {
	scale(b, busy, func(events []*nostr.Event, opts ...moot.Option) (*agora.Snapshot, error) {
		return agora.ComputeStats("KE", admins, wallet, events, opts...)
	})
}

func BenchmarkScaleResolveChat(b *testing.B) {
	scale(b, func(i int, _ *nostr.Event) (string, moot.Model) {
		return stranger(i), agora.Message{Geohash: "kzf0t", Nickname: "owl"}
	}, func(events []*nostr.Event, opts ...moot.Option) (*agora.Chat, error) {
		return agora.ResolveChat("kzf0t", events, opts...)
	})
}

func BenchmarkScaleResolveActivity(b *testing.B) {
	scale(b, func(i int, _ *nostr.Event) (string, moot.Model) {
		return stranger(i), agora.Message{Geohash: fmt.Sprint(i / 10)}
	}, agora.ResolveActivity)
}
