package letter_test

import (
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/letter"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestFarDatesWait(t *testing.T) {
	ben := mootest.Pub("ben")
	sealed, err := letter.Seal(t.Context(), mootest.Key("ana"), ben, letter.Contents{Body: "Soon"})
	require.NoError(t, err)
	mootest.Property(t, func(t *rapid.T) {
		ev := mootest.Sign("ana", rapid.IntRange(301, 1e9).Draw(t, "after"), sealed)
		for _, reader := range []string{ev.PubKey, ben} {
			early := mootest.Must(letter.Resolve(reader, []*nostr.Event{ev}, moot.At(mootest.Epoch)))
			assert.Empty(t, slices.Concat(early.Sent, early.Received))
			assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(ev, early.Ignored()))
			due := mootest.Must(letter.Resolve(reader, []*nostr.Event{ev}, moot.At(ev.CreatedAt-300)))
			assert.Len(t, slices.Concat(due.Sent, due.Received), 1)
		}
	})
}
