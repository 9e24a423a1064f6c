package kinds_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
	"github.com/nostrmoot/moot/nip44"
)

func errorOf[T any](_ T, err error) error { return err }

// The memory that a refusal takes shows that it came before any copying or decoding.
func TestOversizedInputIsRefusedInLittleMemory(t *testing.T) {
	huge := strings.Repeat("Q", 2*moot.MaxEventSize+4)
	long, wide := *event(30068, "", "d=x"), *event(30068, "", "")
	long.Content, wide.Tags = huge, make(nostr.Tags, moot.MaxTags+1)
	data, naddr, link, iv := []byte(huge), "naddr1"+huge, "ncommunity://"+huge, huge+"?iv=AAAAAAAAAAAAAAAAAAAAAA=="
	claim := "https://example.com/" + naddr + "#verify=" + huge
	ctx, key, peer := t.Context(), mootest.Key("ana"), mootest.Pub("ben")

	for name, refuse := range map[string]func() error{
		"Validate, content": func() error { return kinds.Validate(&long) },
		"Validate, tags":    func() error { return kinds.Validate(&wide) },
		"Parse, content":    func() error { return errorOf(kinds.Parse(&long)) },
		"Parse, tags":       func() error { return errorOf(kinds.Parse(&wide)) },
		"VerifyAll":         func() error { return moot.VerifyAll([]*nostr.Event{&long})[0] },
		"DecodeEvent":       func() error { return errorOf(moot.DecodeEvent(data)) },
		"ParseAddress":      func() error { return errorOf(moot.ParseAddress(naddr)) },
		"ParsePubKey":       func() error { return errorOf(moot.ParsePubKey(huge)) },
		"ParseKey":          func() error { return errorOf(moot.ParseKey(huge)) },
		"ParsePointer":      func() error { return errorOf(communikey.ParsePointer(link)) },
		"ParseClaimLink":    func() error { _, _, err := geocache.ParseClaimLink(claim); return err },
		"ReadCatalogue":     func() error { return errorOf(agora.ReadCatalogue(strings.NewReader(huge))) },
		"CheckPayload":      func() error { return nip44.CheckPayload(huge) },
		"Encrypt":           func() error { return errorOf(key.Encrypt(ctx, huge, peer)) },
		"Decrypt":           func() error { return errorOf(key.Decrypt(ctx, huge, peer)) },
		"DecryptNIP04":      func() error { return errorOf(key.DecryptNIP04(ctx, iv, peer)) },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := refuse()
		runtime.ReadMemStats(&after)
		assert.ErrorIs(t, err, moot.ErrTooLarge, name)
		assert.Less(t, int(after.TotalAlloc-before.TotalAlloc), len(huge)/4, name)
	}
}
