package civic_test

import (
	"encoding/hex"
	"encoding/json"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire/model"
)

var parsers = map[int]model.Parser{
	1800: model.Of(civic.ParseVouch), 1801: model.Of(civic.ParseNotification), 1802: model.Of(civic.ParseKeyLink),
	1804: model.Of(civic.ParseFeedback), 10800: model.Of(civic.ParseProvenance), 30800: model.Of(civic.ParseVoice),
	30801: model.Of(civic.ParseEntity), 30802: model.Of(civic.ParseSubscription), 30803: model.Of(civic.ParseComment),
	30810: model.Of(civic.ParseAction), 30811: model.Of(civic.ParseCommitment), 30812: model.Of(civic.ParseCompletion),
	30850: model.Of(civic.ParseAttestation),
}

func TestWireExamples(t *testing.T) {
	for kind, parse := range parsers {
		for _, row := range mootest.WireExamples(t, kind) {
			t.Run(row.Name, func(t *testing.T) {
				require.NoError(t, civic.CheckWrite(row.Event, row.Event.CreatedAt.Time()))
				mootest.CheckRebuilds(t, row.Event, mootest.Must(parse(row.Event)))
			})
		}
	}
}

func TestCivicOSVectors(t *testing.T) {
	var vectors struct {
		PublicKey string
		Events    []struct {
			Name, ExpectedSerialized, ExpectedEventID, ExpectedSig string
			Unsigned                                               *nostr.Event
		}
		Messages []struct{ Message, ExpectedHash, ExpectedSig string }
	}
	require.NoError(t, json.Unmarshal(mootest.Vectors(t, "civicos-test-vectors.json"), &vectors))
	require.Len(t, vectors.Events, 5)
	for _, v := range vectors.Events {
		t.Run(v.Name, func(t *testing.T) {
			ev := v.Unsigned
			ev.ID, ev.Sig = v.ExpectedEventID, v.ExpectedSig
			require.NoError(t, moot.Verify(ev))
			if v.Name == "empty_content" {
				mootest.RequireProblem(t, civic.Validate(ev), "stance")
				return
			}
			require.NoError(t, civic.Validate(ev))

			// Without its Meta, a model has only its fields to write from.
			var fresh moot.Model
			switch m := mootest.Must(parsers[ev.Kind](ev)).(type) {
			case civic.Voice:
				assert.Equal(t, civic.DialectClient, m.Dialect)
				m.Meta = moot.Meta{}
				fresh = m
			case civic.Comment:
				m.Meta = moot.Meta{}
				fresh = m
			}
			assert.Equal(t, v.ExpectedSerialized, string(mootest.Must(fresh.Build(ev.PubKey, ev.CreatedAt)).Serialize()))
		})
	}

	// These are signatures of bare strings, which no model reads.
	require.Len(t, vectors.Messages, 3)
	unhex := func(s string) []byte { return mootest.Must(hex.DecodeString(s)) }
	for _, v := range vectors.Messages {
		assert.Equal(t, v.ExpectedHash, mootest.ID(v.Message))
		sig := mootest.Must(schnorr.ParseSignature(unhex(v.ExpectedSig)))
		assert.True(t, sig.Verify(unhex(v.ExpectedHash), mootest.Must(schnorr.ParsePubKey(unhex(vectors.PublicKey)))), v.Message)
	}
}
