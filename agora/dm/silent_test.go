package dm_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// A taciturn signer sends no answer for what it cannot decrypt. It has the manual's deadline.
type taciturn struct{ moot.Key }

func (s taciturn) Decrypt(ctx context.Context, payload, peer string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	if text, err := s.Key.Decrypt(ctx, payload, peer); err == nil {
		return text, nil
	}
	<-ctx.Done()
	return "", ctx.Err()
}

func TestJunkThatASignerDoesNotAnswerHidesNoMessage(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		events := envelopesFor(ben, compose("ana", 0, toBen("one"), dm.ProtocolNIP17))
		junk := mootest.Raw("stranger", 0, dm.KindWrap, events[0].Content, []string{"p", mootest.Pub("ben")})
		signer := taciturn{mootest.Key("ben")}
		in, err := dm.Resolve(t.Context(), signer, signer.PubKey(), append(events, junk))
		assert.NoError(t, err)
		assert.Equal(t, [][]string{{"one"}}, texts(in))
	})
}
