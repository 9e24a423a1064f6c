package communikey_test

import (
	"context"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// do signs every change in one second, and requires that a members-only relay takes each event.
func (s *story) do(t *testing.T, who string, c communikey.Change) []*nostr.Event {
	t.Helper()
	events := mootest.Must(c.Sign(context.Background(), []nostr.Signer{mootest.Key(who)}, moot.At(mootest.Epoch+100)))
	for _, ev := range events {
		require.NoError(t, s.resolve().Admit(ev))
		s.add(ev)
	}
	return events
}

func TestAModeratorsReportOfSpamHidesNothing(t *testing.T) {
	for _, who := range []string{"club", "mod", "cy"} {
		s := newForum()
		post := s.raw("ana", 11, inClub)
		s.do(t, who, mootest.Must(s.resolve().Report(pub(who), post, hierarchy.ReportSpam, "Advert")))
		assert.Equal(t, []*nostr.Event{post}, eventsOf(s.resolve().Feed()))
		assert.Equal(t, "spam", s.resolve().Reports()[0].Reports[0].Type)
	}
}

func TestHidingAPostAndShowingItAgain(t *testing.T) {
	s := newForum()
	post := s.raw("ana", 1, inClub)
	c := mootest.Must(s.resolve().BanPost(pub("aide"), post, ""))
	assert.Equal(t, []string{"Forum"}, c.StillIn)
	aides := s.do(t, "aide", c)
	assert.True(t, mootest.Must(s.resolve().Judge(aides[0])).IsMeasure)
	for range 2 { // the second ban must not be the deleted one again
		c = mootest.Must(s.resolve().BanPost(pub("mod"), post, ""))
		assert.Empty(t, c.StillIn)
		assert.Len(t, s.do(t, "mod", c), 2)
		assert.Empty(t, s.resolve().Feed())

		c = mootest.Must(s.resolve().Unban(pub("mod"), post.ID))
		assert.Equal(t, aides, c.Remaining)
		s.do(t, "mod", c)
		assert.Equal(t, []string{"Forum"}, s.resolve().Feed()[0].Sections)
	}
	s.do(t, "club", mootest.Must(s.resolve().BanPost(pub("club"), post, "")))
	assert.Empty(t, s.resolve().Feed())
}

func TestUnbanSaysWhoseBansRemain(t *testing.T) {
	s := newForum()
	c, err := s.resolve().Unban(pub("mod"), pub("spammer"))
	require.ErrorIs(t, err, communikey.ReasonNothingToUndo)
	require.Len(t, c.Remaining, 1)

	bans := s.do(t, "mod", mootest.Must(s.resolve().Ban(pub("mod"), pub("spammer"), "")))
	c = mootest.Must(s.resolve().Unban(pub("club"), pub("spammer")))
	assert.Equal(t, bans, c.Remaining)
	s.do(t, "club", c)
	require.ErrorIs(t, s.resolve().CanPublish(pub("spammer"), 1), communikey.ReasonBanned)

	// A banned moderator's ban does not count, but can be withdrawn.
	s.do(t, "club", mootest.Must(s.resolve().Ban(pub("club"), pub("mod"), "")))
	assert.Len(t, mootest.Must(s.resolve().Unban(pub("mod"), pub("spammer"))).Models, 1)
}

func TestPublishLandsInTheSection(t *testing.T) {
	for _, c := range []struct {
		section string
		ev      nostr.Event
		events  int
	}{
		{"Forum", nostr.Event{Kind: 11}, 1},
		{"Forum", nostr.Event{Kind: 1111}, 1},
		{"Rooms", nostr.Event{Kind: 11, Tags: nostr.Tags{{"title", "Lobby"}}}, 1},
		{"Rooms", nostr.Event{Kind: 9}, 1},
		{"Notes", nostr.Event{Kind: 1}, 2},
		{"Notes", *mootest.Raw("ben", 0, 1, "Signed"), 1},
		{"Forum", nostr.Event{Kind: 30023, Tags: nostr.Tags{{"d", "x"}}}, 2},
	} {
		s, before := newForum(), c.ev.String()
		events := s.do(t, "ana", mootest.Must(s.resolve().Publish(pub("ana"), c.section, &c.ev)))
		assert.Len(t, events, c.events, before)
		assert.Equal(t, before, c.ev.String())
		assert.Equal(t, events[0].Kind == communikey.KindTargeting, mootest.Must(s.resolve().Judge(events[0])).IsMeasure)
		if c.ev.Sig != "" {
			s.add(&c.ev)
		}
		assert.Len(t, s.resolve().Feed(c.section), 1, before)
	}
}

func TestPublishingAnEditKeepsOtherCommunities(t *testing.T) {
	s, d := newForum(), nostr.Tag{"d", "x"}
	elsewhere := s.share("ana", s.raw("ana", 30023, d), "other")
	for i, text := range []string{"one", "two", "three"} {
		events := s.do(t, "ana", mootest.Must(s.resolve().Publish(pub("ana"), "Forum", &nostr.Event{Kind: 30023, Content: text, Tags: nostr.Tags{d}})))
		assert.Len(t, events, 2-min(i, 1))
		assert.NotEqual(t, moot.AddressOf(elsewhere), moot.AddressOf(events[0]))
		assert.Equal(t, text, s.resolve().Feed()[0].Event.Content)
	}
}

func TestActionsSayWhyAKeyCannot(t *testing.T) {
	s := newForum()
	post, mods := s.raw("ana", 11, inClub), s.raw("mod", 1, inClub)
	state := s.resolve()
	publish := func(who, section string, kind int, tags ...nostr.Tag) error {
		return errorOf(state.Publish(pub(who), section, &nostr.Event{Kind: kind, Tags: tags}))
	}
	for want, errs := range map[error][]error{
		communikey.ReasonNotListed: {errorOf(state.Report(pub("eve"), post, "", "")), publish("cy", "Forum", 1), publish("eve", "Rooms", 9)},
		communikey.ReasonBanned: {
			errorOf(state.Report(pub("spammer"), post, "", "")), errorOf(state.BanPost(pub("spammer"), post, "")),
			errorOf(state.Ban(pub("spammer"), pub("ana"), "")), publish("spammer", "Notes", 1),
		},
		moot.ReasonUntrusted: {
			errorOf(state.BanPost(pub("aide"), post, "")), errorOf(state.BanPost(pub("aide"), mods, "")), errorOf(state.BanPost(pub("ben"), post, "")),
			errorOf(state.Ban(pub("aide"), pub("ana"), "")), errorOf(state.Ban(pub("mod"), pub("aide"), "")), errorOf(state.Ban(pub("club"), pub("club"), "")),
		},
		communikey.ReasonNoSection: {publish("ana", "Notes", 9), publish("ana", "None", 1), publish("ana", "", 1), publish("club", "Forum", 11, nostr.Tag{"room"})},
		communikey.ReasonExclusive: {publish("ana", "Rooms", 9, nostr.Tag{"h", pub("other")}), errorOf(state.Publish(pub("ana"), "Forum", post))},
		moot.ReasonForged:          {errorOf(state.Publish(pub("mod"), "Notes", mootest.Forge(mods)))},
		moot.ErrInvalid: {
			publish("ana", "Rooms", 11), errorOf(state.Report(pub("ben"), post, "dull", "")), errorOf(state.Ban("npub1", pub("ana"), "")),
			errorOf(state.Report(pub("ben"), nil, "", "")), errorOf(state.BanPost(pub("mod"), nil, "")), errorOf(state.Publish(pub("ana"), "Notes", nil)),
		},
	} {
		for i, err := range errs {
			require.ErrorIs(t, err, want, i)
		}
	}
}
