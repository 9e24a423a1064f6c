package civic_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestCheckWriteAllowsFiveMinutesEitherWay(t *testing.T) {
	clock := mootest.Epoch.Time()
	for _, after := range []int{-300, 0, 300} {
		assert.NoError(t, civic.CheckWrite(voice("ana", after, support), clock))
	}
	for _, at := range []nostr.Timestamp{0, mootest.Epoch - 301, mootest.Epoch + 301, math.MaxInt64} {
		ev := voice("ana", 0, support)
		ev.CreatedAt = at
		ev = mootest.Resign("ana", ev)
		mootest.RequireProblem(t, civic.CheckWrite(ev, clock), "created_at")
		assert.NoError(t, civic.Validate(ev), "a stored event may have any date")
	}
}

func TestCheckWriteNamesTheCause(t *testing.T) {
	clock, ev := mootest.Epoch.Time(), voice("ana", 0, support)
	for ev, want := range map[*nostr.Event]error{
		mootest.Junk(ev): moot.ErrBadID, mootest.Forge(ev): moot.ErrBadSignature, nil: moot.ErrInvalid,
		{Kind: civic.KindVoice, Tags: make(nostr.Tags, moot.MaxTags+1)}: moot.ErrTooLarge,
	} {
		err := civic.CheckWrite(ev, clock)
		require.ErrorIs(t, err, want)
		assert.Regexp(t, "^invalid: ", err.Error())
	}
	mootest.RequireProblem(t, civic.CheckWrite(raw("ana", 0, civic.KindVoice, "", "d", decision, "stance", "support"), clock.Add(time.Hour)), "j", "created_at")

	for _, kind := range []int{1, 1803, 30818} {
		assert.ErrorIs(t, civic.CheckWrite(raw("ana", 0, kind, "", "d", "x"), clock), moot.ErrWrongKind)
		assert.ErrorIs(t, civic.Validate(raw("ana", 0, kind, "", "d", "x")), moot.ErrWrongKind)
	}
	assert.NoError(t, civic.Validate(mootest.Sign("ana", 1, moot.Delete(ev))))
}

func TestJurisdictionIsRequiredWhereTheKindsTableSaysSo(t *testing.T) {
	for _, m := range []moot.Model{
		civic.Comment{Entity: decision, Content: "Hi"}, civic.Subscription{}, civic.Provenance{}, civic.Vouch{Subject: mootest.Pub("ben")},
		civic.Commitment{Action: letter}, civic.Completion{Action: letter}, newLink("a", "ana"),
	} {
		assert.NoError(t, civic.CheckWrite(mootest.Sign("ana", 0, m), mootest.Epoch.Time()), "%T", m)
	}
	for _, kind := range []int{civic.KindVoice, civic.KindEntity, civic.KindAction, civic.KindAttestation, civic.KindNotification, civic.KindFeedback} {
		mootest.RequireProblem(t, civic.CheckWrite(raw("ana", 0, kind, "", "d", "x"), mootest.Epoch.Time()), "j")
	}
}

func TestASignatureOfZerosFails(t *testing.T) {
	ev := voice("ana", 0, support)
	ev.Sig = strings.Repeat("0", 128)
	require.ErrorIs(t, civic.Validate(ev), moot.ErrBadSignature)
	require.ErrorIs(t, civic.CheckWrite(ev, mootest.Epoch.Time()), moot.ErrBadSignature)
	counted := tally(ev, voice("ben", 0, oppose))
	assert.Equal(t, civic.Count{Oppose: 1}, counted.All)
	reasons{ev: moot.ReasonForged}.check(t, counted.Ignored())

	for _, zeros := range []string{strings.Repeat("0", 128), "3006020100020100"} {
		mootest.RequireProblem(t, civic.Validate(raw("ana", 0, civic.KindKeyLink, "", "old-key", spellings("a")[0], "old-sig", zeros)), "old-sig")
	}
}
