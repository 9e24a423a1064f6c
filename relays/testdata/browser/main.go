// Command browser is run under js/wasm by TestDeadlinesHoldInABrowser. It is
// given a good relay, and one that freezes after its first answer.
package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/relays"
)

func main() {
	notes, background := nostr.Filter{Kinds: []int{1}}, context.Background()
	both, _ := relays.New(os.Args[1:], relays.WithTimeout(time.Hour))
	ctx, cancel := context.WithTimeout(background, 2*time.Second)
	defer cancel()
	events, err := both.QuerySync(ctx, notes)
	fmt.Println("query:", len(events), errors.Is(err, context.DeadlineExceeded))
	fmt.Println("close:", both.Close())

	frozen, _ := relays.New(os.Args[2:], relays.WithTimeout(300*time.Millisecond))
	notes.LimitZero = true
	for u := range frozen.Follow(background, nostr.Filters{notes}) {
		fmt.Println("follow:", u.CaughtUp, errors.Is(u.Err, relays.ErrTimeout))
		if u.Err != nil {
			break
		}
	}
	fmt.Println("close:", frozen.Close())

	_, err = relays.New(os.Args[1:], relays.WithHTTPClient(http.DefaultClient))
	fmt.Println("own client:", err != nil)
}
