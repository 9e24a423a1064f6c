package input

import (
	"iter"
	"runtime"

	"github.com/nbd-wtf/go-nostr"
)

// A tag's value is four pointers away from its event's place in a list. A loop that
// does real work waits for each of those cache misses in turn. One that only reads
// has many under way at once, so it pays to run one a little ahead.
const ahead = 64

// WithTags is slices.All for a loop that reads one tag's value in very many events.
func WithTags(events []*nostr.Event, name byte) iter.Seq2[int, *nostr.Event] {
	return prefetching(events, func(next []*nostr.Event) { prefetchTags(next, name) })
}

// WithAuthors is slices.All for a loop that reads the authors of very many events.
func WithAuthors(events []*nostr.Event) iter.Seq2[int, *nostr.Event] {
	return prefetching(events, prefetchAuthors)
}

func prefetching(events []*nostr.Event, prefetch func([]*nostr.Event)) iter.Seq2[int, *nostr.Event] {
	return func(yield func(int, *nostr.Event) bool) {
		for i, ev := range events {
			if i%ahead == 0 {
				prefetch(events[i:min(i+ahead, len(events))])
			}
			if !yield(i, ev) {
				return
			}
		}
	}
}

func prefetchAuthors(events []*nostr.Event) {
	var read byte
	for _, ev := range events {
		read += ends(ev.PubKey)
	}
	runtime.KeepAlive(read)
}

func prefetchTags(events []*nostr.Event, name byte) {
	var read byte
	for _, ev := range events {
		for _, tag := range ev.Tags[:min(len(ev.Tags), 4)] {
			if len(tag) > 1 && len(tag[0]) == 1 && tag[0][0] == name {
				read += ends(tag[1])
			}
		}
	}
	runtime.KeepAlive(read)
}

// ends reads both cache lines of a key or an address.
func ends(s string) byte {
	if s == "" {
		return 0
	}
	return s[0] + s[len(s)-1]
}
