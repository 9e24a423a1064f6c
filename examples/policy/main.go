//go:build !js

// Command policy makes strfry a relay for the members of one community. It is a
// write-policy plugin. Build it, and name it in strfry.conf:
//
//	writePolicy {
//	    plugin = "/usr/local/bin/policy -community naddr1… -relay ws://127.0.0.1:7777"
//	}
//
// The community is an naddr, or a Communikey's npub or ncommunity:// link. The relay is
// usually that same strfry. Until the community is there, only its founder may write.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/store"
)

func main() {
	log.SetPrefix("policy: ")
	log.SetFlags(0)
	community := flag.String("community", "", "the community's naddr, npub or ncommunity:// `link`")
	urls := flag.String("relay", "ws://127.0.0.1:7777", "the `URLs` of the relays to read it from, with commas between")
	path := flag.String("store", "", "a `file` in which to keep a copy of the community, which also makes a start quick")
	flag.Parse()
	if err := run(context.Background(), *community, strings.Split(*urls, ","), *path); err != nil {
		log.Fatal(err) // which strfry writes to its own log
	}
}

func run(ctx context.Context, community string, urls []string, path string) (err error) {
	link, err := moot.ParseLink(community)
	if err != nil {
		return fmt.Errorf("-community: %w", err)
	}
	if link.Address.IsZero() {
		link.Address = moot.Address{Kind: communikey.KindCommunity, PubKey: link.PubKey}
	}
	if !slices.Contains([]int{hierarchy.KindCommunity, communikey.KindCommunity, communikey.KindBranch}, link.Address.Kind) {
		return fmt.Errorf("-community: it is of kind %d, and no community", link.Address.Kind)
	}
	client, err := relays.New(urls)
	if err != nil {
		return fmt.Errorf("-relay: %w", err)
	}
	defer client.Close()
	var opts []live.Option
	if path != "" {
		db, err := store.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = db.Close() }() // all that was saved is on disk already
		opts = append(opts, live.WithStore(db))
	}

	// Members may also publish their profiles, and react to posts.
	rules := []moot.Option{moot.AdmitProfiles(), moot.Threads()}
	if link.Address.Kind == hierarchy.KindCommunity {
		return guard(ctx, client, link.PubKey, opts, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
			return hierarchy.Load(ctx, src, link.Address, rules...)
		})
	}
	return guard(ctx, client, link.PubKey, opts, func(ctx context.Context, src moot.Source) (*communikey.State, error) {
		return communikey.LoadAddress(ctx, src, link.Address, rules...)
	})
}

// guard answers strfry until it closes standard input.
func guard[T live.Admitter](ctx context.Context, client *relays.Client, founder string, opts []live.Option, load func(context.Context, moot.Source) (T, error)) error {
	view, err := live.Watch(ctx, client, load, opts...)
	if err != nil {
		return err
	}
	policy := live.Policy(view, func(ev *nostr.Event) bool { return ev.PubKey == founder })
	return errors.Join(serve(ctx, os.Stdin, os.Stdout, policy), view.Close())
}
