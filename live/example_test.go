package live_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleWatch() {
	ctx, ana := context.Background(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	garden := founding.Community.Address()
	relay := relaytest.Start(relaytest.Strfry(), founding.Events...)
	defer relay.Close()
	client := must(relays.New([]string{relay.URL}))
	defer client.Close()

	view := must(live.Watch(ctx, client, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		return hierarchy.Load(ctx, src, garden)
	}))
	defer func() { _ = view.Close() }()
	fmt.Println("posts:", len(must(view.Wait(ctx)).Feed()))

	must(view.Publish(ctx, must(moot.Sign(ctx, ana, hierarchy.Post{Community: garden, Content: "Dig on Saturday"}))))
	fmt.Println("posts:", len(must(view.Wait(ctx)).Feed()))
	// Output:
	// posts: 0
	// posts: 1
}

func ExampleEach() {
	ctx, ana := context.Background(), moot.GenerateKey()
	note := func(text string) *nostr.Event {
		ev := &nostr.Event{Kind: 1, CreatedAt: nostr.Now(), Content: text}
		return must(ev, ana.SignEvent(ctx, ev))
	}
	relay := relaytest.Start(relaytest.Strfry(), note("ping"))
	defer relay.Close()
	client := must(relays.New([]string{relay.URL}))
	defer client.Close()
	view := must(live.Watch(ctx, client, func(ctx context.Context, src moot.Source) ([]*nostr.Event, error) {
		return src.QuerySync(ctx, nostr.Filter{Kinds: []int{1}, Authors: []string{ana.PubKey()}})
	}))
	defer func() { _ = view.Close() }()

	all, id := func(notes []*nostr.Event) []*nostr.Event { return notes }, func(ev *nostr.Event) string { return ev.ID }
	for ev, err := range live.Each(ctx, view, "pings", all, id) {
		if fmt.Println(must(ev, err).Content); ev.Content != "ping" {
			break
		}
		relay.Publish(note("pong"))
	}
	// Output:
	// ping
	// pong
}

func ExampleView_Events() {
	ctx, ana := context.Background(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Steward"}}))
	oldRelay, newRelay := relaytest.Start(relaytest.Khatru(), founding.Events...), relaytest.Start(relaytest.Strfry())
	defer oldRelay.Close()
	defer newRelay.Close()
	from, to := must(relays.New([]string{oldRelay.URL})), must(relays.New([]string{newRelay.URL}))
	defer from.Close()
	defer to.Close()
	view := must(live.Watch(ctx, from, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		return hierarchy.Load(ctx, src, founding.Community.Address())
	}))
	defer func() { _ = view.Close() }()
	must(view.Wait(ctx))

	for range 2 {
		report := must(to.PublishAll(ctx, view.Events()))[0]
		fmt.Println("had:", report.Had, "took:", report.Took, "lacks:", len(report.Lacks))
	}
	// Output:
	// had: 0 took: 2 lacks: 0
	// had: 2 took: 0 lacks: 0
}
