// Command community founds a ranked community, lets its people award, post,
// report, ban and revoke, and prints what the library makes of it.
//
//	go run ./examples/community [-relay URL]
//
// With a relay it publishes the story there, under throwaway keys, and prints
// what it loads back. Without one it needs no network.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"

	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/relays"
)

func main() {
	relay := flag.String("relay", "", "publish to the relay at this ws:// or wss:// `URL`, and load the community back")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	text, err := run(ctx, *relay)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "community:", err)
		os.Exit(1)
	}
	fmt.Print(text)
}

func run(ctx context.Context, relay string) (string, error) {
	s, err := newStory(ctx)
	if err != nil {
		return "", err
	}
	var state *hierarchy.State
	if relay == "" {
		state, err = hierarchy.Resolve(s.community.Address(), s.events)
	} else {
		state, err = roundTrip(ctx, s, relay)
	}
	if err != nil {
		return "", err
	}
	return show(state, s.names), nil
}

func roundTrip(ctx context.Context, s *story, relay string) (*hierarchy.State, error) {
	client, err := relays.New([]string{relay})
	if err != nil {
		return nil, err
	}
	defer func() { _ = client.Close() }()
	for _, ev := range s.events {
		if _, err := client.Publish(ctx, ev); err != nil {
			return nil, fmt.Errorf("publishing a kind %d event: %w", ev.Kind, err)
		}
	}
	state, err := hierarchy.Load(ctx, client, s.community.Address())
	if err != nil {
		return nil, fmt.Errorf("loading the community back: %w", err)
	}
	return state, nil
}
