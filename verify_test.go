package moot_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestVerify(t *testing.T) {
	follows := make(nostr.Tags, 50_000)
	for i := range follows {
		follows[i] = nostr.Tag{"p", ben, "wss://relay.example.com", "a petname"}
	}
	changed := func(change func(*nostr.Event)) *nostr.Event {
		ev := mootest.Raw("ana", 0, 1, "hello")
		change(ev)
		return ev
	}
	cases := []struct {
		name  string
		event *nostr.Event
		want  error
	}{
		{"genuine", changed(func(*nostr.Event) {}), nil},
		{"long follow list", mootest.Raw("ana", 0, 3, "", follows...), nil},
		{"nil", nil, moot.ErrInvalid},
		{"good signature under a wrong id", changed(func(ev *nostr.Event) { ev.ID = mootest.ID("other") }), moot.ErrBadID},
		{"no id", changed(func(ev *nostr.Event) { ev.ID = "" }), moot.ErrBadID},
		{"changed content", changed(func(ev *nostr.Event) { ev.Content = "bye" }), moot.ErrBadID},
		{"forged", mootest.Forge(changed(func(*nostr.Event) {})), moot.ErrBadSignature},
		{"upper-case signature", changed(func(ev *nostr.Event) { ev.Sig = strings.ToUpper(ev.Sig) }), moot.ErrBadSignature},
		{"long signature", changed(func(ev *nostr.Event) { ev.Sig += "00" }), moot.ErrBadSignature},
		{"upper-case key", changed(func(ev *nostr.Event) { ev.PubKey = strings.ToUpper(ev.PubKey) }), moot.ErrInvalid},
		{"kind out of range", changed(func(ev *nostr.Event) { ev.Kind = 70000 }), moot.ErrInvalid},
		{"negative time", changed(func(ev *nostr.Event) { ev.CreatedAt = -1 }), moot.ErrInvalid},
		{"huge", changed(func(ev *nostr.Event) { ev.Content = strings.Repeat("x", moot.MaxEventSize+1) }), moot.ErrTooLarge},
	}
	var events []*nostr.Event
	for _, c := range cases {
		events = append(events, c.event)
	}
	errs := moot.VerifyAll(events)
	for i, c := range cases {
		assert.ErrorIs(t, moot.Verify(c.event), c.want, c.name)
		assert.ErrorIs(t, errs[i], c.want, c.name)
	}
	assert.Empty(t, moot.VerifyAll(nil))
}

func TestVerifyAllAgreesWithGoNostr(t *testing.T) {
	var pool []*nostr.Event
	for i := range 24 {
		ev := mootest.Raw(fmt.Sprint(i%5), i, 1, "")
		stolen := mootest.Forge(ev)
		stolen.Sig = mootest.Raw(fmt.Sprint(i%5), i, 2, "").Sig
		pool = append(pool, ev, ev, ev, ev, ev, ev, mootest.Junk(ev), mootest.Forge(ev), stolen)
	}
	genuine := map[*nostr.Event]bool{}
	for _, ev := range pool {
		ok, _ := ev.CheckSignature()
		genuine[ev] = ok && ev.CheckID()
	}
	mootest.Property(t, func(t *rapid.T) {
		events := rapid.SliceOfN(rapid.SampledFrom(pool), 8, 80).Draw(t, "events")
		for i, err := range moot.VerifyAll(events) {
			assert.Equal(t, genuine[events[i]], err == nil)
		}
	})
}
