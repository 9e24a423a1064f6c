package letter_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/letter"
)

func ExampleLetter() {
	ctx, ana, ben := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	sealed, _ := letter.Seal(ctx, ana, ben.PubKey(), letter.Contents{
		Body: "The plums are ripe.", Signature: "Ana", Stationery: letter.Stationery{Frame: letter.FrameFruit},
	})
	ev, _ := moot.Sign(ctx, ana, sealed)

	received, _ := letter.ParseLetter(ev)
	c, _ := received.Open(ctx, ben, ben.PubKey())
	fmt.Println(c.Body, c.Signature, c.Stationery.Look().Background)
	// Output: The plums are ripe. Ana #F5E6D3
}

func ExampleResolve() {
	ctx, ana := context.Background(), moot.GenerateKey()
	sealed, _ := letter.Seal(ctx, ana, moot.GenerateKey().PubKey(), letter.Contents{Body: "Noon?"})
	ev, _ := moot.Sign(ctx, ana, sealed)

	box, _ := letter.Resolve(ana.PubKey(), []*nostr.Event{ev})
	c, _ := box.Sent[0].Open(ctx, ana, ana.PubKey())
	fmt.Println(len(box.Received), "received; sent:", c.Body)
	// Output: 0 received; sent: Noon?
}
