package dm_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
)

func ExampleResolve() {
	ctx, ana, ben := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	out, _ := dm.Compose(ctx, ana, dm.Message{Recipients: []string{ben.PubKey()}, Subject: "Saturday", Content: "Noon at the mill?"}, dm.ProtocolBoth)
	var events []*nostr.Event
	for _, envelope := range out.Envelopes {
		events = append(events, envelope.Event)
	}

	inbox, _ := dm.Resolve(ctx, ben, ben.PubKey(), events)
	for _, c := range inbox.Conversations {
		for _, entry := range c.Entries {
			fmt.Printf("%s: %s\n", c.Subject, entry.Content)
		}
	}
	// Output: Saturday: Noon at the mill?
}

func ExampleConversation_Discard() {
	ctx, ana, ben := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	out, _ := dm.Compose(ctx, ana, dm.Message{Recipients: []string{ben.PubKey()}, Content: "Buy now!"}, dm.ProtocolNIP17)
	events := []*nostr.Event{out.Envelopes[0].Event, out.Envelopes[1].Event}

	before, _ := dm.Resolve(ctx, ben, ben.PubKey(), events)
	c := before.Conversations[0]
	request, _ := moot.Sign(ctx, ben, c.Discard(c.Entries[0])) // publish it to Ben's inbox relays

	after, _ := dm.Resolve(ctx, ben, ben.PubKey(), append(events, request))
	fmt.Println(len(before.Conversations), len(after.Conversations))
	// Output: 1 0
}

func ExampleMessage() {
	ana, ben, cal := moot.GenerateKey(), moot.GenerateKey().PubKey(), moot.GenerateKey().PubKey()
	out, _ := dm.Compose(context.Background(), ana, dm.Message{Recipients: []string{ben, cal}, Content: "All in?"}, dm.ProtocolNIP17)
	fmt.Println(len(out.Envelopes), "wraps of kind", out.Envelopes[0].Event.Kind)
	// Output: 3 wraps of kind 1059
}

func ExampleFile() {
	ctx, ana := context.Background(), moot.GenerateKey()
	file, upload := dm.EncryptFile([]byte("Minutes"), "text/plain")
	file.Recipients, file.URL = []string{ana.PubKey()}, "https://example.com/"+file.Hash
	out, _ := dm.Compose(ctx, ana, file, dm.ProtocolNIP17)

	rumor, _ := dm.Open(ctx, ana, out.Envelopes[0].Event)
	received, _ := dm.ParseFile(rumor)
	data, _ := received.Decrypt(upload)
	fmt.Println(string(data))
	// Output: Minutes
}

func ExampleReaction() {
	ctx, ana := context.Background(), moot.GenerateKey()
	note, _ := dm.Compose(ctx, ana, dm.Message{Recipients: []string{ana.PubKey()}, Content: "Buy chalk"}, dm.ProtocolNIP17)
	done, _ := dm.Compose(ctx, ana, dm.Reaction{Recipients: []string{ana.PubKey()}, EventID: note.Rumor.ID, Content: "✅"}, dm.ProtocolNIP17)

	inbox, _ := dm.Resolve(ctx, ana, ana.PubKey(), []*nostr.Event{note.Envelopes[0].Event, done.Envelopes[0].Event})
	entry := inbox.Conversations[0].Entries[0]
	fmt.Println(entry.Content, entry.Reactions[0].Content)
	// Output: Buy chalk ✅
}

func ExampleWrap() {
	ana := moot.GenerateKey()
	out, _ := dm.Compose(context.Background(), ana, dm.Message{Recipients: []string{moot.GenerateKey().PubKey()}}, dm.ProtocolNIP17)
	wrap, _ := dm.ParseWrap(out.Envelopes[0].Event)
	fmt.Println("shows the recipient:", wrap.Recipient == out.Envelopes[0].Recipient)
	fmt.Println("shows the sender:", wrap.Author == ana.PubKey())
	// Output:
	// shows the recipient: true
	// shows the sender: false
}

func ExampleSeal() {
	fmt.Println(dm.Seal{Payload: "not encrypted"}.Validate())
	// Output: invalid: content: must be a NIP-44 payload
}

func ExampleLegacyMessage() {
	ctx, ana, ben := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	payload, _ := ana.EncryptNIP04(ctx, "Noon?", ben.PubKey())
	ev, _ := moot.Sign(ctx, ana, dm.LegacyMessage{Recipient: ben.PubKey(), Payload: payload})

	if dm.Validate(ev) == nil { // first, since NIP-04 does not detect tampering
		m, _ := dm.ParseLegacyMessage(ev)
		fmt.Println(ben.DecryptNIP04(ctx, m.Payload, m.Author))
	}
	// Output: Noon? <nil>
}

func ExampleInboxRelays() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), dm.InboxRelays{Relays: []string{"wss://inbox.example.com"}})
	fmt.Println(ev.Kind, ev.Tags)
	// Output: 10050 [[relay wss://inbox.example.com]]
}

func ExampleResolveRoutes() {
	ben := moot.GenerateKey()
	list, _ := moot.Sign(context.Background(), ben, dm.InboxRelays{Relays: []string{"wss://inbox.example.com"}})

	routes, _ := dm.ResolveRoutes([]string{ben.PubKey()}, []*nostr.Event{list})
	fmt.Println(routes.To(ben.PubKey()))
	// Output: [wss://inbox.example.com] <nil>
}
