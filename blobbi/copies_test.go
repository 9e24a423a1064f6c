package blobbi_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestDeletingAProfileUncoversNoOther(t *testing.T) {
	mootest.Property(t, func(rt *rapid.T) {
		older := raw(rapid.IntRange(0, 9).Draw(rt, "old"), blobbi.KindOldProfile, "", "d=blobbonaut-profile name=Old")
		shown, atHand := mootest.Sign("ana", 5, blobbi.Profile{Name: "New"}), rapid.Bool().Draw(rt, "kept by the relay")
		if rapid.Bool().Draw(rt, "both old") {
			shown, atHand = raw(10, blobbi.KindOldProfile, "", "d=Blobbonaut-0123456789 name=New"), true
		}
		events := []*nostr.Event{older, mootest.Sign("ana", 20, moot.Delete(shown))}
		if atHand {
			events = append(events, shown)
		}
		c := mootest.Must(blobbi.Load(t.Context(), moot.NewMemorySource(events...), ana))
		assert.Nil(rt, c.Profile)
		assert.Equal(rt, moot.ReasonDeleted, mootest.ReasonFor(older, c.Ignored()))

		later := raw(21, blobbi.KindOldProfile, "", "d=blobbonaut-profile name=Later")
		assert.NotNil(rt, mootest.Must(blobbi.Resolve(ana, mootest.Noisy(1, append(events, later)))).Profile)

		kept, _ := moot.Current([]*nostr.Event{older, shown, mootest.Sign("ana", 20, moot.DeleteAll(mootest.Must(blobbi.ParseProfile(shown))))})
		assert.Len(rt, kept, 1, "only the deletion")
	})
}

func TestFarDatesWaitInAHistory(t *testing.T) {
	pet := stored(baby())
	mootest.Property(t, func(t *rapid.T) {
		far := rapid.IntRange(301, 1e9).Draw(t, "after")
		events := []*nostr.Event{
			interact("ben", far, pet, blobbi.ActionFeed, ""), raw(far, blobbi.KindRecord, "", "record_type=memory blobbi_id="+pet.Slug),
			raw(far, blobbi.KindLogEntry, "", "action=feed blobbi_id="+pet.Slug), raw(far, blobbi.KindBreeding, "", "parent_b=x parent_a="+pet.Slug),
		}
		early := mootest.Must(blobbi.ResolveHistory(pet.Address(), events, moot.At(epoch)))
		for _, ev := range events {
			assert.Equal(t, moot.ReasonFuture, mootest.ReasonFor(ev, early.Ignored()))
		}
		assert.Empty(t, mootest.Must(blobbi.ResolveHistory(pet.Address(), events, moot.At(events[0].CreatedAt-300))).Ignored())
	})
}

func TestAnEditDoesNotMoveATimeThatWasLeftOut(t *testing.T) {
	pet := mootest.Must(blobbi.ParsePet(without(mootest.Sign("ana", 0, baby()), "last_interaction")))
	breeding := mootest.Must(blobbi.ParseBreeding(raw(0, blobbi.KindBreeding, "", "parent_a=x parent_b=y owner_a="+ana+" owner_b="+ana)))
	mootest.Property(t, func(t *rapid.T) {
		after := rapid.IntRange(1, 1e9).Draw(t, "after")
		assert.Equal(t, epoch, mootest.Must(blobbi.ParsePet(mootest.Sign("ana", after, pet))).LastInteraction)
		assert.Equal(t, epoch, mootest.Must(blobbi.ParseBreeding(mootest.Sign("ana", after, breeding))).BredAt)
	})
}

func TestTheSixHoursOfALoadShowWhatAllEventsDo(t *testing.T) {
	pet, dates := stored(baby()), rapid.IntRange(-12*hour, hour)
	mootest.Property(t, func(rt *rapid.T) {
		feed := interact("ben", dates.Draw(rt, "fed"), pet, blobbi.ActionFeed, "")
		events := []*nostr.Event{feed, interact("cal", dates.Draw(rt, "played"), pet, blobbi.ActionPlay, ""), mootest.Sign("ben", dates.Draw(rt, "deleted"), moot.Delete(feed))}
		assert.Equal(rt, mootest.Must(blobbi.ResolveInteractions(pet, nil, events, moot.At(epoch))).Applied,
			mootest.Must(blobbi.LoadInteractions(t.Context(), moot.NewMemorySource(events...), pet, nil, moot.At(epoch))).Applied)
	})
}

func TestAnAdultWithoutASeedHasAForm(t *testing.T) {
	for stored, want := range map[string]blobbi.AdultType{"": blobbi.AdultCatti, "dragon": blobbi.AdultCatti, "Owli": blobbi.AdultOwli} {
		pet := mootest.Must(blobbi.ParsePet(raw(0, blobbi.KindPet, "", "d=blobbi-moss stage=adult seed=12 adult_type="+stored)))
		assert.Equal(t, want, pet.Appearance().AdultType)
	}
}
