package agora_test

import (
	"fmt"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestPinnedCommentsModel(t *testing.T) {
	root := moot.Address{Kind: agora.KindCampaign, PubKey: pub(mootest.Author), Identifier: "a:well"}
	pins := agora.PinnedComments{Root: root, EventIDs: []string{mootest.ID("post")}}
	mootest.CheckModel(t, pins, agora.ParsePinnedComments)
	mootest.RequireProblem(t, agora.PinnedComments{}.Validate(), "d")
	_, err := pins.Build(pub("eve"), after(0))
	mootest.RequireProblem(t, err, "pubkey")

	ev := mootest.Sign(mootest.Author, 0, pins)
	require.NoError(t, agora.Validate(ev))
	_, err = agora.ParsePins(ev)
	assert.ErrorIs(t, err, moot.ErrWrongKind)
}

func TestOneBadPinLeavesTheOthers(t *testing.T) {
	a, b := mootest.ID("a"), mootest.ID("b")
	for _, bad := range []string{`"note1"`, `""`, `null`, `7`, `{"id":1}`} {
		ev := mootest.Raw("kim", 0, agora.KindAppData, fmt.Sprintf(`{"pinnedEvents":[%q,%s,%q]}`, a, bad, b), nostr.Tag{"d", "agora-pinned-KE"})
		pins := mootest.Must(agora.ParsePins(ev))
		assert.Equal(t, []string{a, b}, pins.EventIDs)
		mootest.RequireProblem(t, pins.Validate(), "pinnedEvents")
		mootest.CheckRebuilds(t, ev, pins)
		pins.EventIDs = pins.EventIDs[1:]
		assert.Equal(t, fmt.Sprintf(`{"pinnedEvents":[%q,%s]}`, b, bad), mootest.Sign("kim", 0, pins).Content)
	}
}

func TestPinnedComments(t *testing.T) {
	s := newStory()
	action := s.sign("kim", pledge("tree", "KE"))
	ben, cy, deleted, elsewhere := s.submit("ben", action), s.submit("cy", action), s.submit("dee", action), s.comment("eve", "KE")
	s.submit("unpinned", action)
	s.sign("dee", moot.Delete(deleted))
	assert.Equal(t, agora.PinnedComments{Root: tree}, mootest.Must(agora.ResolvePinnedComments(tree, s.events)).Pins)

	list := s.sign("kim", agora.PinnedComments{Root: tree, EventIDs: mootest.IDs(ben, deleted, elsewhere, cy, ben)})
	s.raw("eve", agora.KindAppData, `{"pinnedEvents":[]}`, list.Tags...)
	for _, events := range [][]*nostr.Event{s.events, mootest.Noisy(10, s.events)} {
		board := mootest.Must(agora.ResolvePinnedComments(tree, events))
		require.Len(t, board.Comments, 2)
		ids := []string{board.Pins.ID, board.Comments[0].ID, board.Comments[1].ID}
		assert.Equal(t, mootest.IDs(list, ben, cy), ids)
	}
	_, err := agora.ResolvePinnedComments(moot.Address{}, nil)
	mootest.RequireProblem(t, err, "root")
}
