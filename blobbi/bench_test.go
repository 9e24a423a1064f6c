package blobbi_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func scale(b *testing.B, event func(i int) *nostr.Event, resolve func(events []*nostr.Event, opts ...moot.Option) int) {
	b.Helper()
	mootest.Scale(b, func(n int) func() {
		events := make([]*nostr.Event, n)
		for i := range events {
			events[i] = event(i)
		}
		return func() {
			if got := resolve(events, moot.AssumeVerified(), moot.At(epoch+hour)); got != n {
				b.Fatalf("%d of %d events counted", got, n)
			}
		}
	})
}

func BenchmarkScaleCollection(b *testing.B) {
	scale(b, func(i int) *nostr.Event {
		return mootest.Unsigned(ana, i, mootest.Must(blobbi.NewEgg(ana, fmt.Sprintf("%010x", i), "", epoch, nil)))
	}, func(events []*nostr.Event, opts ...moot.Option) int {
		return len(mootest.Must(blobbi.Resolve(ana, events, opts...)).Pets)
	})
}

func BenchmarkScaleInteractions(b *testing.B) {
	pet := stored(baby())
	scale(b, func(i int) *nostr.Event {
		return mootest.Unsigned(mootest.ID(fmt.Sprint(i)), i%hour, blobbi.Interaction{Pet: pet.Address(), Action: blobbi.ActionFeed, Origin: "companion"})
	}, func(events []*nostr.Event, opts ...moot.Option) int {
		return len(mootest.Must(blobbi.ResolveInteractions(pet, nil, events, opts...)).Applied)
	})
}

func BenchmarkScaleHistory(b *testing.B) {
	pet := stored(baby())
	scale(b, func(i int) *nostr.Event {
		return mootest.Unsigned(ana, i, blobbi.Record{Pet: pet.Slug, Type: blobbi.RecordMemory})
	}, func(events []*nostr.Event, opts ...moot.Option) int {
		return len(mootest.Must(blobbi.ResolveHistory(pet.Address(), events, opts...)).Records)
	})
}
