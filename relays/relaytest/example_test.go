package relaytest_test

import (
	"context"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func Example() {
	ctx, key := context.Background(), moot.GenerateKey()
	relay := relaytest.Start(relaytest.Khatru()) // 100 events a page
	defer relay.Close()
	for i := range 250 {
		ev, _ := moot.Sign(ctx, key, committee.Committee{Slug: fmt.Sprint(i)}, moot.At(1_700_000_000+i))
		relay.Add(ev)
	}

	client, _ := relays.New([]string{relay.URL})
	defer client.Close()
	directory, err := committee.Load(ctx, client, []string{key.PubKey()})
	fmt.Println(len(directory.Committees), err)
	// Output: 250 <nil>
}

// In a test, put this inside synctest.Test, where delays take no real time.
func ExampleNetwork() {
	ctx, key := context.Background(), moot.GenerateKey()
	ev, _ := moot.Sign(ctx, key, committee.Committee{Slug: "events"})

	var network relaytest.Network
	relay := network.Start(relaytest.Strfry(), ev)
	defer relay.Close()

	client, _ := relays.New([]string{relay.URL}, relays.WithDialer(network.Dial))
	defer client.Close()
	directory, err := committee.Load(ctx, client, []string{key.PubKey()})
	fmt.Println(relay.URL, len(directory.Committees), err)
	// Output: ws://relay1.test 1 <nil>
}
