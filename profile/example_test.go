package profile_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/profile"
)

func ExampleProfile() {
	p, err := profile.ParseProfile(&nostr.Event{Kind: 0, Content: `{"name":"ana","website":"https://example.com"}`})
	if err != nil {
		log.Fatal(err)
	}
	p.About = "Grows beans."
	ev, err := moot.Sign(context.Background(), moot.GenerateKey(), p)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ev.Content)
	// Output: {"name":"ana","website":"https://example.com","about":"Grows beans."}
}

func ExampleRelayList() {
	list := profile.RelayList{Relays: []profile.Relay{
		{URL: "wss://home.example.com"},
		{URL: "wss://inbox.example.com", Use: profile.UseRead},
	}}
	ev, err := moot.Sign(context.Background(), moot.GenerateKey(), list)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(ev.Tags)
	fmt.Println(list.URLs(profile.UseWrite))
	// Output:
	// [[r wss://home.example.com] [r wss://inbox.example.com read]]
	// [wss://home.example.com]
}

func ExampleResolve() {
	var keys []string
	var events []*nostr.Event
	for i, name := range []string{"Ana", "Ben", "B\u200ben", ""} {
		key, err := moot.ParseKey(strings.Repeat(fmt.Sprint(i+1), 64))
		if err != nil {
			log.Fatal(err)
		}
		ev, err := moot.Sign(context.Background(), key, profile.Profile{Name: name})
		if err != nil {
			log.Fatal(err)
		}
		keys, events = append(keys, key.PubKey()), append(events, ev)
	}

	people, err := profile.Resolve(keys, events)
	if err != nil {
		log.Fatal(err)
	}
	for _, key := range keys {
		fmt.Println(people.Name(key))
	}
	// Output:
	// Ana
	// Ben (npub1gekhljh9…vduw)
	// Ben (npub183e2mk60…rcm2)
	// npub19s9he72n…6h2f
}
