package moot_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestCurrent(t *testing.T) {
	list := func(after int, d, content string, tags ...nostr.Tag) *nostr.Event {
		return mootest.Raw("ana", after, 30000, content, append(tags, nostr.Tag{"d", d})...)
	}
	deletion := func(who string, after int, name, value string, tags ...nostr.Tag) *nostr.Event {
		return mootest.Raw(who, after, 5, "", append(tags, nostr.Tag{name, value})...)
	}
	expires := func(after nostr.Timestamp) nostr.Tag {
		return nostr.Tag{"expiration", fmt.Sprint(mootest.Epoch + after)}
	}
	note, old, newer := mootest.Raw("ana", 0, 1, "note"), list(0, "x:y", "old"), list(5, "x:y", "new")
	address := moot.AddressOf(old).String()
	low, high := list(0, "tie", "a"), list(0, "tie", "b")
	if low.ID > high.ID {
		low, high = high, low
	}
	removal := deletion("ana", 1, "e", note.ID)

	type fates map[*nostr.Event]moot.Reason
	for name, want := range map[string]fates{
		"junk does not hide the event whose id it claims": {note: "", mootest.Junk(note): moot.ReasonForged},
		"a forged version replaces nothing":               {old: "", mootest.Forge(newer): moot.ReasonForged},
		"the newest version wins":                         {old: moot.ReasonSuperseded, newer: ""},
		"in one second the lower id wins":                 {low: "", high: moot.ReasonSuperseded},
		"a replaceable kind ignores d": {
			mootest.Raw("ana", 0, 3, "", nostr.Tag{"d", "a"}): moot.ReasonSuperseded, mootest.Raw("ana", 1, 3, ""): "",
		},
		"deletion by address removes that address only": {
			old: moot.ReasonDeleted, list(0, "x", ""): "", note: "", deletion("ana", 0, "a", address): "",
		},
		"a later version outlives the deletion": {newer: "", deletion("ana", 4, "a", address): ""},
		"a stranger's deletion does nothing": {
			note: "", old: "", deletion("ben", 9, "e", note.ID): "", deletion("ben", 9, "a", address): "",
		},
		"a forged deletion does nothing":     {note: "", mootest.Forge(removal): moot.ReasonForged},
		"an expired deletion does nothing":   {note: "", deletion("ana", 1, "e", note.ID, expires(2)): moot.ReasonExpired},
		"deleting a deletion does nothing":   {note: moot.ReasonDeleted, removal: "", deletion("ana", 2, "e", removal.ID): ""},
		"a deleted version brings none back": {old: moot.ReasonSuperseded, newer: moot.ReasonDeleted, deletion("ana", 0, "e", newer.ID): ""},
		"an expired version brings none back": {
			old: moot.ReasonSuperseded, list(5, "x:y", "", expires(100)): moot.ReasonExpired,
		},
		"not yet expired, or unreadably": {list(0, "a", "", expires(101)): "", list(0, "b", "", nostr.Tag{"expiration", "soon"}): ""},
	} {
		t.Run(name, func(t *testing.T) {
			events := []*nostr.Event{nil}
			for ev := range want {
				events = append(events, ev)
			}
			for range 2 {
				slices.Reverse(events)
				before := slices.Clone(events)
				kept, dropped := moot.Current(events, moot.At(mootest.Epoch+100))
				got := fates{}
				for _, ev := range kept {
					got[ev] = ""
				}
				for _, r := range dropped {
					got[r.Event] = r.Reason
				}
				assert.Equal(t, want, got)
				assert.Equal(t, before, events)
			}
		})
	}
}

func TestCurrentIgnoresNoise(t *testing.T) {
	var events []*nostr.Event
	for i := range 20 {
		events = append(events, mootest.Raw("ana", i/4, 1+i%2*30000, fmt.Sprint(i), nostr.Tag{"d", fmt.Sprint(i % 6)}))
	}
	want, _ := moot.Current(events)
	assert.Len(t, want, 13)
	for seed := range uint64(5) {
		noisy := mootest.Noisy(seed, events)
		got, dropped := moot.Current(noisy)
		assert.Equal(t, want, got)
		assert.Len(t, dropped, len(noisy)-1-len(want))
	}
}

func TestAssumeVerified(t *testing.T) {
	kept, _ := moot.Current([]*nostr.Event{mootest.Forge(mootest.Raw("ana", 0, 1, "")), {}}, moot.AssumeVerified())
	assert.Len(t, kept, 2)
}
