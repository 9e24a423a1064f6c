package civic_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const (
	city       = "city-riverside"
	county     = "county-lakes"
	decision   = "decision:city-riverside:council-2026-02-03:06"
	initiative = "initiative:city-riverside:2026-03-01:abc123"
	// The hashes of this description are known from CivicOS's own rule.
	description = "Write to the planning commission about the housing proposal"
	actionStem  = "action:" + initiative + ":written_comment"
	actionID    = actionStem + ":550c9cea"
	epoch       = "1767225600"

	support, oppose, watching = civic.StanceSupport, civic.StanceOppose, civic.StanceWatching
)

var (
	now     = moot.At(mootest.Epoch + 1000)
	library = civic.Trust{Jurisdiction: city, Issuers: pubs("library")}
	letter  = moot.Address{Kind: civic.KindAction, PubKey: mootest.Pub("org"), Identifier: actionID}
)

func pubs(names ...string) (keys []string) {
	for _, name := range names {
		keys = append(keys, mootest.Pub(name))
	}
	return keys
}

// tags makes two-item tags from names and values in turn.
func tags(items ...string) (list nostr.Tags) {
	for i := 0; i < len(items); i += 2 {
		list = append(list, nostr.Tag{items[i], items[i+1]})
	}
	return list
}

func raw(who string, after, kind int, content string, items ...string) *nostr.Event {
	return mootest.Raw(who, after, kind, content, tags(items...)...)
}

func voice(who string, after int, stance civic.Stance) *nostr.Event {
	return mootest.Sign(who, after, civic.Voice{Entity: decision, Jurisdiction: city, Stance: stance})
}

func revocation(who string, after int) *nostr.Event {
	return mootest.Sign(who, after, civic.Voice{Entity: decision, Revoked: true, Dialect: civic.DialectClient})
}

func attest(issuer string, after int, subject, jurisdiction string) *nostr.Event {
	return mootest.Sign(issuer, after, civic.Attestation{Subject: mootest.Pub(subject), Jurisdiction: jurisdiction, Type: civic.AttestationPhysical})
}

// selfAttestation is right in all but its author, so Build would refuse it.
func selfAttestation(who string) *nostr.Event {
	return mootest.Resign(who, attest("someone else", 0, who, city))
}

func action(dialect civic.Dialect) civic.Action {
	return civic.Action{
		Jurisdiction: city, Initiative: initiative, Type: civic.ActionWrittenComment,
		Description: description, TargetCount: new(4), Dialect: dialect,
	}
}

func commit(who string, after int, dialect civic.Dialect) *nostr.Event {
	return mootest.Sign(who, after, civic.Commitment{Action: letter, Jurisdiction: city, Dialect: dialect})
}

func withdraw(who string, after int) *nostr.Event {
	return mootest.Sign(who, after, civic.Commitment{Action: letter, Withdrawn: true})
}

func complete(who string, after int, dialect civic.Dialect) *nostr.Event {
	return mootest.Sign(who, after, civic.Completion{Action: letter, Jurisdiction: city, Dialect: dialect})
}

func oldKey(name string) *ecdsa.PrivateKey {
	return mootest.Must(ecdsa.ParseRawPrivateKey(elliptic.P256(), mootest.Must(hex.DecodeString(mootest.ID("old key "+name)))))
}

// spellings returns an old key compressed and not, in lower case and then upper.
func spellings(name string) []string {
	point := mootest.Must(oldKey(name).PublicKey.Bytes())
	short, long := hex.EncodeToString(append([]byte{2 + point[64]%2}, point[1:33]...)), hex.EncodeToString(point)
	return []string{short, long, strings.ToUpper(short), strings.ToUpper(long)}
}

func newLink(old, who string) civic.KeyLink {
	return mootest.Must(civic.NewKeyLink(oldKey(old), mootest.Pub(who)))
}

func link(who string, after int, old string) *nostr.Event {
	return mootest.Sign(who, after, newLink(old, who))
}

type reasons map[*nostr.Event]moot.Reason

func (want reasons) check(t *testing.T, ignored []moot.Rejection) {
	t.Helper()
	for ev, reason := range want {
		assert.Equal(t, reason, mootest.ReasonFor(ev, ignored), "kind %d at +%d: %v", ev.Kind, ev.CreatedAt-mootest.Epoch, ev.Tags)
	}
}

// steady checks that no order, repeat or forgery changes an answer.
func steady[T any](t *testing.T, want T, events []*nostr.Event, answer func([]*nostr.Event) T) {
	t.Helper()
	assert.Equal(t, want, answer(events))
	for seed := range uint64(3) {
		assert.Equal(t, want, answer(mootest.Noisy(seed, events)), "seed %d", seed)
	}
}

func each[T, U any](list []T, of func(T) U) (values []U) {
	for _, item := range list {
		values = append(values, of(item))
	}
	return values
}
