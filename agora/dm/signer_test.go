package dm_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// A remote gives one error for everything, as bunkers do. It is away for some of its calls.
type remote struct {
	moot.Key
	calls int
	away  func(call int) bool
}

func (r *remote) Decrypt(ctx context.Context, payload, peer string) (string, error) {
	text, err := r.Key.Decrypt(ctx, payload, peer)
	if r.calls++; err != nil || r.away(r.calls) {
		return "", errors.New("response error")
	}
	return text, nil
}

func TestOnlyASignerThatIsAwayMakesAnInboxIncomplete(t *testing.T) {
	events := append(envelopesFor(ben, compose("ana", 0, toBen("one"), dm.ProtocolNIP17)), envelopesFor(ben, compose("ana", 1, toBen("two"), dm.ProtocolNIP17))...)
	junk := mootest.Raw("stranger", 0, dm.KindWrap, envelopesFor(ben, compose("ana", 0, toBen("x"), dm.ProtocolNIP17))[0].Content, []string{"p", mootest.Pub("ben")})
	resolve := func(away func(int) bool) (*remote, *dm.Inbox, error) {
		r := &remote{Key: mootest.Key("ben"), away: away}
		in, err := dm.Resolve(t.Context(), r, r.PubKey(), append(events, junk))
		return r, in, err
	}
	r, _, err := resolve(func(int) bool { return true })
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Equal(t, 2, r.calls, "one message and one test")

	for leaves := range 10 {
		for _, absence := range []int{1, 2, 100} {
			_, in, err := resolve(func(call int) bool { return call > leaves && call <= leaves+absence })
			if err == nil {
				assert.Equal(t, [][]string{{"one", "two"}}, texts(in), "away for %d calls after %d", absence, leaves)
			} else {
				assert.ErrorIs(t, err, moot.ErrIncomplete)
				assert.Less(t, leaves, 7, "a stranger's junk is no absence")
			}
		}
	}
}
