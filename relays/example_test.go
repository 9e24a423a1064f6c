package relays_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// localRelay stands in for a relay of yours.
func localRelay() (url string, stop func()) {
	r := relaytest.Start(relaytest.Config{})
	return r.URL, r.Close
}

func Example() {
	url, stop := localRelay()
	defer stop()
	ctx, key := context.Background(), moot.GenerateKey()

	client, err := relays.New([]string{url}, relays.WithSigner(key))
	if err != nil {
		panic(err)
	}
	defer client.Close()

	ev, _ := moot.Sign(ctx, key, committee.Committee{Slug: "events", Title: "Events"})
	verdicts, err := client.Publish(ctx, ev)
	if err != nil {
		panic(err)
	}
	fmt.Println(verdicts[0].Outcome)

	directory, err := committee.Load(ctx, client, []string{key.PubKey()})
	if errors.Is(err, moot.ErrIncomplete) {
		fmt.Println("this may be out of date:", err)
	} else if err != nil {
		panic(err)
	}
	fmt.Println(directory.Committees[0].Committee.Title)
	// Output:
	// accepted
	// Events
}

func ExampleClient_Subscribe() {
	url, stop := localRelay()
	defer stop()
	ctx, key := context.Background(), moot.GenerateKey()
	client, _ := relays.New([]string{url})
	defer client.Close()
	ev, _ := moot.Sign(ctx, key, committee.Committee{Slug: "events"})
	_, _ = client.Publish(ctx, ev)

	for ev, err := range client.Subscribe(ctx, committee.Filters([]string{key.PubKey()})) {
		if err != nil {
			fmt.Println("reconnecting:", err)
			continue
		}
		fmt.Println(moot.AddressOf(ev).Identifier)
		break
	}
	// Output: events
}
