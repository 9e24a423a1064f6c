package moot_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

func ExampleSign() {
	key := moot.GenerateKey()
	kenya := moot.Target{External: "iso3166:KE", ExternalKind: "iso3166"}

	ev, err := moot.Sign(context.Background(), key, moot.Comment{Root: kenya, Content: "Habari!"})
	if err != nil {
		panic(err)
	}
	fmt.Println(ev.Kind, ev.Tags, moot.Verify(ev))
	// Output: 1111 [[I iso3166:KE] [K iso3166] [i iso3166:KE] [k iso3166]] <nil>
}

func ExampleComment() {
	ctx, key := context.Background(), moot.GenerateKey()
	kenya := moot.Target{External: "iso3166:KE", ExternalKind: "iso3166"}
	ev, _ := moot.Sign(ctx, key, moot.Comment{Root: kenya, Content: "Habari!"})

	comment, _ := moot.ParseComment(ev)
	reply := comment.Reply("Nzuri.")
	fmt.Println(comment.IsTopLevel(), reply.IsTopLevel(), reply.Root.External)
	// Output: true false iso3166:KE
}

func ExampleDeletion() {
	note := &nostr.Event{Kind: 1, Content: "Oops"}
	key := moot.GenerateKey()
	_ = key.SignEvent(context.Background(), note)

	deletion := moot.Delete(note)
	deletion.Reason = "Posted by mistake"
	ev, err := moot.Sign(context.Background(), key, deletion)
	fmt.Println(ev.Kind, ev.Tags[1], err)
	// Output: 5 [k 1] <nil>
}

func ExampleCurrent() {
	ctx, key := context.Background(), moot.GenerateKey()
	profile := func(at nostr.Timestamp, content string) *nostr.Event {
		ev := &nostr.Event{Kind: 0, CreatedAt: at, Content: content}
		_ = key.SignEvent(ctx, ev)
		return ev
	}
	forged := profile(3, `{"name":"Ana"}`)
	forged.Content = `{"name":"Mallory"}`

	kept, dropped := moot.Current([]*nostr.Event{profile(1, `{"name":"A."}`), profile(2, `{"name":"Ana"}`), forged})
	fmt.Println(kept[0].Content)
	for _, r := range dropped {
		fmt.Println(r.Event.Content, r.Reason)
	}
	// Output:
	// {"name":"Ana"}
	// {"name":"Mallory"} forged
	// {"name":"A."} superseded
}

func ExampleVerifyAll() {
	ev := &nostr.Event{Kind: 1, Content: "Hello"}
	_ = moot.GenerateKey().SignEvent(context.Background(), ev)
	altered := *ev
	altered.Content = "Goodbye"

	fmt.Println(moot.VerifyAll([]*nostr.Event{ev, &altered}))
	// Output: [<nil> id does not match the event]
}

func ExampleInvalidError() {
	err := moot.Deletion{IDs: []string{"note1"}, Kinds: []int{-1}}.Validate()

	if invalid, ok := errors.AsType[*moot.InvalidError](err); ok {
		for _, problem := range invalid.Problems {
			fmt.Println(problem)
		}
	}
	// Output:
	// e "note1": must be 64 lower-case hex digits
	// k "-1": must be a kind from 0 to 65535
}

func ExampleParseAddress() {
	address, err := moot.ParseAddress("34550:79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798:garden:north")
	fmt.Println(address.Kind, address.Identifier, err)
	// Output: 34550 garden:north <nil>
}

func ExampleParsePubKey() {
	fmt.Println(moot.ParsePubKey(" nostr:npub10xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqpkge6d "))
	// Output: 79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798 <nil>
}

func ExampleAfter() {
	ctx, key := context.Background(), moot.GenerateKey()
	hello := moot.Comment{Root: moot.Target{External: "https://example.com", ExternalKind: "web"}, Content: "Hello"}
	first, _ := moot.Sign(ctx, key, hello)
	deletion, _ := moot.Sign(ctx, key, moot.Delete(first))

	// Within the same second this would be the deleted event again, id and all.
	again, _ := moot.Sign(ctx, key, hello, moot.After(first))
	_, dropped := moot.Current([]*nostr.Event{first, deletion, again})
	fmt.Println(len(dropped), dropped[0].Event == first)
	// Output: 1 true
}

func ExampleNpub() {
	fmt.Println(moot.Npub("7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e"))
	// Output: npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg <nil>
}
