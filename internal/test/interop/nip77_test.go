package interop

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
)

// A resumingStore tells whether a view found a note of how far an earlier one had come.
type resumingStore struct {
	live.Store
	resumed atomic.Bool
}

func (s *resumingStore) Note(ctx context.Context, key string) (string, error) {
	note, err := s.Store.Note(ctx, key)
	if note != "" {
		s.resumed.Store(true)
	}
	return note, err
}

// A view that resumes fetches only recent content, so only a comparison can find
// an old post. The outside relay compares with NDK's code, not ours.
func TestARestartFindsABackdatedPostByNIP77(t *testing.T) {
	const posts = 1500 // more than a page of the relay
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	client, db := connect(t, outsideRelay(t)), &resumingStore{Store: openStore(t)}
	founder, members := moot.GenerateKey(), []moot.Key{moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()}
	began := nostr.Now() - 3600

	founding := mootest.Must(hierarchy.Found(ctx, founder, hierarchy.Community{Slug: "compared", Name: "Compared"}, []hierarchy.Badge{{Name: "Member"}}, moot.At(began)))
	address := founding.Community.Address()
	publish := func(author moot.Key, m moot.Model, at nostr.Timestamp) *nostr.Event {
		ev := mootest.Must(moot.Sign(ctx, author, m, moot.At(at)))
		mootest.Must(client.Publish(ctx, ev))
		return ev
	}
	watchOnce := func() *hierarchy.State {
		view := mootest.Must(live.Watch(ctx, client, func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
			return hierarchy.Load(ctx, src, address)
		}, live.WithStore(db)))
		defer func() { require.NoError(t, view.Close()) }()
		state, err := view.Wait(ctx)
		require.NoError(t, err)
		return state
	}

	for _, ev := range founding.Events {
		mootest.Must(client.Publish(ctx, ev))
	}
	for _, member := range members {
		publish(founder, founding.Community.Award(1, member.PubKey()), began)
	}
	for i := range posts {
		// Several share each second, so that ranges end inside one.
		publish(members[i%len(members)], hierarchy.Post{Community: address, Content: fmt.Sprint("Post ", i)}, began+60+nostr.Timestamp(i/3))
	}
	require.Len(t, watchOnce().Feed(), posts)

	backdated := publish(members[0], hierarchy.Post{Community: address, Content: "Backdated"}, began+1)
	feed := watchOnce().Feed()
	require.True(t, db.resumed.Load(), "the view started afresh, so it needed no comparison")
	require.Len(t, feed, posts+1)
	require.Equal(t, backdated.ID, feed[posts].Event.ID)
}
