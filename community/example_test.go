package community_test

import (
	"context"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/community"
	"github.com/nostrmoot/moot/hierarchy"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleState() {
	ctx, ana := context.Background(), moot.GenerateKey()
	founding := must(hierarchy.Found(ctx, ana, hierarchy.Community{Slug: "garden", Name: "Garden"}, nil))
	garden := founding.Community.Address()
	post := must(moot.Sign(ctx, ana, hierarchy.Post{Community: garden, Content: "Ben lives at number 12"}))
	before := must(hierarchy.Resolve(garden, append(founding.Events, post)))

	var state community.State = before // or a *communikey.State
	change := must(state.As(ana.PubKey()).BanPost(post, "A home address"))
	fmt.Println("would hide:", len(must(change.Preview()).Hidden))

	state = must(before.With(must(change.Sign(ctx, ana))...)) // an app would publish them
	why := state.Explain(post.ID)
	fmt.Println("shown:", why.Counts, "-", why.Note)
	for _, entry := range state.Log() {
		fmt.Println(entry.Action, "by the", state.RankName(entry.By))
	}
	// Output:
	// would hide: 1
	// shown: false - A home address
	// hiding by the founder
}
