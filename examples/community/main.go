// Command community founds a ranked community, lets its people award, post,
// report, ban and revoke, and prints what the library makes of it.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/nostrmoot/moot/hierarchy"
)

func main() {
	s, err := tell(context.Background())
	var state *hierarchy.State
	if err == nil {
		state, err = hierarchy.Resolve(s.community.Address(), s.events)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "community:", err)
		os.Exit(1)
	}
	fmt.Print(show(state, s.names))
}
