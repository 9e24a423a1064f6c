package kinds_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/kinds"
)

// signed stands in for an event that some other app wrote.
func signed(kind int, tags ...nostr.Tag) *nostr.Event {
	ev := &nostr.Event{Kind: kind, Tags: tags, CreatedAt: nostr.Now()}
	if err := moot.GenerateKey().SignEvent(context.Background(), ev); err != nil {
		panic(err)
	}
	return ev
}

func ExampleParse() {
	m, err := kinds.Parse(signed(30068, nostr.Tag{"d", "events"}, nostr.Tag{"title", "Events"}))
	switch m := m.(type) {
	case committee.Committee:
		fmt.Println("committee:", m.Title)
	case civic.Voice:
		fmt.Println("voice:", m.Stance)
	default:
		fmt.Println("something else:", err)
	}
	// Output: committee: Events
}

func ExampleValidate() {
	err := kinds.Validate(signed(30068, nostr.Tag{"image", "javascript:alert(1)"}))
	if invalid, ok := errors.AsType[*moot.InvalidError](err); ok {
		for _, problem := range invalid.Problems {
			fmt.Println(problem.Field, problem.Rule)
		}
	}
	fmt.Println(kinds.Validate(signed(1)))
	// Output:
	// d is required
	// image must be an http or https URL
	// unknown kind: 1
}

func ExampleIdentify() {
	info, known := kinds.Identify(signed(39068))
	fmt.Println(info.Name, info.Model, known)
	// Output: committee member committee.Member true
}

func ExamplePolicy() {
	// In khatru: relay.RejectEvent = append(relay.RejectEvent, kinds.Policy)
	for _, ev := range []*nostr.Event{signed(1), signed(30068)} {
		reject, msg := kinds.Policy(context.Background(), ev)
		fmt.Printf("%v %q\n", reject, msg)
	}
	// Output:
	// false ""
	// true "invalid: d: is required"
}
