package avatar_test

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/avatar"
)

func ExampleProfile() {
	ctx, key := context.Background(), moot.GenerateKey()
	current := &nostr.Event{Kind: avatar.KindProfile, Content: `{"name":"Ana","shape":"hexagon"}`}
	_ = key.SignEvent(ctx, current)

	p, _ := avatar.ParseProfile(current)
	fmt.Println("circle:", p.Mask() == "")

	p.Shape = "🍄"
	edit, _ := moot.Sign(ctx, key, p)
	fmt.Println(edit.Content)
	// Output:
	// circle: true
	// {"name":"Ana","shape":"🍄"}
}
