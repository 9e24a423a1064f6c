package profiletabs_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/profiletabs"
)

var list = profiletabs.List{
	Variables: []profiletabs.Variable{profiletabs.Follows()},
	Tabs: []profiletabs.Tab{
		{Label: "Bees", Filter: profiletabs.Filter{Kinds: []int{1}, Authors: []string{profiletabs.Me}, Search: "bees"}},
		{Label: "Feed", Filter: profiletabs.Filter{Kinds: []int{1}, Authors: []string{"$follows"}, Limit: new(40)}},
	},
}

func ExampleList() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), list)
	for _, tag := range ev.Tags {
		fmt.Println(tag)
	}
	// Output:
	// [var $follows p a:3:$me:]
	// [tab Bees {"kinds":[1],"authors":["$me"],"search":"bees"}]
	// [tab Feed {"kinds":[1],"authors":["$follows"],"limit":40}]
	// [alt Custom profile tabs]
}

func ExampleResolve() {
	owner := moot.GenerateKey()
	ev, _ := moot.Sign(context.Background(), owner, list)

	// The owner has no follow list.
	page, _ := profiletabs.Resolve(owner.PubKey(), []*nostr.Event{ev})
	for _, tab := range page.Tabs {
		fmt.Println(tab.Label, len(tab.Filters), tab.Err)
	}
	// Output:
	// Bees 1 <nil>
	// Feed 0 tab can match nothing: "authors" has no values
}

func ExampleList_Preview() {
	owner, friend := moot.GenerateKey(), moot.GenerateKey().PubKey()
	follows := &nostr.Event{Kind: 3, Tags: nostr.Tags{{"p", friend}}}
	_ = owner.SignEvent(context.Background(), follows)

	page, _ := list.Preview(owner.PubKey(), []*nostr.Event{follows})
	fmt.Println(page.Tabs[1].Filters[0].Authors[0] == friend)
	// Output: true
}
