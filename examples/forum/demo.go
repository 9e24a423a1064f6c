//go:build !js

package main

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/profile"
)

type demo struct {
	link   moot.Link
	you    moot.Key
	events []*nostr.Event
}

// invent plays demo.tsv, whose lines are: who, does what, to whom or which post, a label or detail, text.
func invent(ctx context.Context) (*demo, error) {
	script, _ := files.ReadFile("demo.tsv") // it is embedded
	keys, posts := map[string]moot.Key{"ana": moot.GenerateKey(), "you": moot.GenerateKey()}, map[string]*nostr.Event{}
	clock := time.Now().Add(-time.Duration(strings.Count(string(script), "\n")) * 23 * time.Minute)
	founding, err := hierarchy.Found(ctx, keys["ana"], hierarchy.Community{
		Slug: "garden", Name: "Riverside Garden", Description: "Forty plots, one hose and a great many opinions.", Moderators: []string{keys["you"].PubKey()},
	}, []hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}, {Name: "Seedling"}}, moot.At(clock))
	if err != nil {
		return nil, err
	}
	address := founding.Community.Address()
	d := &demo{moot.Link{Address: address, PubKey: address.PubKey}, keys["you"], founding.Events}
	for line := range strings.Lines(string(script)) {
		clock = clock.Add(23 * time.Minute)
		cell := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		who, do, to, detail, text := cell[0], cell[1], cell[2], cell[3], cell[4]
		if _, known := keys[who]; !known {
			keys[who] = moot.GenerateKey()
		}
		events := []*nostr.Event{nil}
		switch do {
		case "profile":
			events[0], err = moot.Sign(ctx, keys[who], profile.Profile{Name: detail, About: text}, moot.At(clock))
		case "react":
			events[0] = &nostr.Event{Kind: nostr.KindReaction, CreatedAt: nostr.Timestamp(clock.Unix()), Content: text, Tags: nostr.Tags{{"e", posts[to].ID}, {"p", posts[to].PubKey}}}
			err = keys[who].SignEvent(ctx, events[0])
		default:
			form := url.Values{"do": {do}, "rank": {detail}, "type": {detail}, "text": {text}}
			if posts[to] != nil {
				form.Set("post", posts[to].ID)
			} else if to != "-" {
				form.Set("who", keys[to].PubKey())
			}
			state, _ := hierarchy.Resolve(address, d.events, moot.AssumeVerified()) // the definition is there
			events, err = sign(ctx, state, keys[who], form, moot.At(clock))
		}
		if err != nil {
			return nil, fmt.Errorf("demo.tsv: %q: %w", line, err)
		}
		posts["#"+detail], d.events = events[0], append(d.events, events...)
	}
	return d, nil
}
