package hierarchy_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func foundPlain(t *testing.T) *story {
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("founder"), hierarchy.Community{Slug: "ferns", Name: "Ferns"}, nil, moot.At(mootest.Epoch)))
	return &story{f.Community, f.Events}
}

// assertLoadsAsResolved compares the ids in the threads.
func (s *story) assertLoadsAsResolved(t *testing.T, opts ...moot.Option) {
	t.Helper()
	shown := func(state *hierarchy.State) (ids []string) {
		for _, thread := range mootest.Must(state.Threads("", 99)).Threads {
			ids = append(ids, "thread")
			for _, reply := range thread.Replies {
				ids = append(ids, reply.ID)
			}
		}
		return ids
	}
	assert.Equal(t, shown(mootest.Must(hierarchy.Resolve(s.Address(), s.events, opts...))),
		shown(mootest.Must(hierarchy.Load(t.Context(), moot.NewMemorySource(s.events...), s.Address(), opts...))))
}

func TestLoadFindsACommentThatNamesOnlyItsParent(t *testing.T) {
	s := foundPlain(t)
	post := s.raw("founder", 1, nostr.Tag{"a", s.Address().String()})
	s.raw("founder", 1111, nostr.Tag{"e", post.ID}, nostr.Tag{"k", "1"})
	s.assertLoadsAsResolved(t, moot.Threads())
}

func TestAnApprovalBuiltByHandHoldsNoProtectedPost(t *testing.T) {
	s := foundPlain(t)
	post := s.raw("ana", 1, nostr.Tag{"a", s.Address().String()}, nostr.Tag{"-"})
	a := s.Approve(post)
	a.Content = post.String()
	if ev, err := a.Build(pub("founder"), mootest.Epoch+9); err == nil {
		assert.Empty(t, ev.Content)
	}
}

func TestAStrangersChainOfRepliesDoesNotFailALoad(t *testing.T) {
	s := foundPlain(t)
	last := s.raw("founder", 1, nostr.Tag{"a", s.Address().String()})
	for range 51 {
		last = s.raw("eve", 1, nostr.Tag{"e", last.ID, "", "reply"})
	}
	s.ban("founder", "eve")
	_, err := hierarchy.Load(t.Context(), moot.NewMemorySource(s.events...), s.Address(), hierarchy.OpenReplies())
	assert.NoError(t, err)
}
