package main

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
)

// A story is a community's short history. After an error it signs nothing more.
type story struct {
	community hierarchy.Community
	events    []*nostr.Event
	names     map[string]string // by public key
	clock     time.Time
	err       error
}

func newStory(ctx context.Context) (*story, error) {
	s := &story{names: map[string]string{}, clock: time.Now().Add(-time.Minute)}
	ana, ben, cy, dee := s.person("Ana"), s.person("Ben"), s.person("Cy"), s.person("Dee")
	eli, fay, gus, mallory := s.person("Eli"), s.person("Fay"), s.person("Gus"), s.person("Mallory")

	founding, err := hierarchy.Found(ctx, ana,
		hierarchy.Community{Slug: rand.Text(), Name: "Riverside Garden", Moderators: []string{ben.PubKey()}},
		[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}}, moot.At(s.clock))
	if err != nil {
		return nil, err
	}
	s.community, s.events = founding.Community, founding.Events
	garden := s.community.Address()
	post := func(text string) hierarchy.Post { return hierarchy.Post{Community: garden, Content: text} }

	s.sign(ctx, ana, s.community.Award(1, cy.PubKey()))
	s.sign(ctx, cy, s.community.Award(2, dee.PubKey(), eli.PubKey()))
	mistake := s.sign(ctx, ben, s.community.Award(1, fay.PubKey()))
	s.sign(ctx, fay, s.community.Award(2, gus.PubKey()))

	s.sign(ctx, ana, post("Welcome! Work day is Saturday."))
	advert := s.sign(ctx, dee, post("Seedlings for sale, best prices."))
	s.sign(ctx, cy, hierarchy.Report{Community: garden, EventID: advert.ID, Offender: dee.PubKey(), Type: hierarchy.ReportSpam})
	s.sign(ctx, eli, post("I took everyone's tomatoes."))
	s.sign(ctx, cy, hierarchy.MemberBan{Community: garden, Offender: eli.PubKey(), Reason: "Tomatoes"})

	// Revoking Fay's award also removes Gus, whom she admitted.
	s.sign(ctx, ben, moot.Delete(mistake))

	s.sign(ctx, mallory, s.community.Award(1, mallory.PubKey()))
	s.sign(ctx, mallory, hierarchy.MemberBan{Community: garden, Offender: dee.PubKey()})
	return s, s.err
}

func (s *story) person(name string) moot.Key {
	key := moot.GenerateKey()
	s.names[key.PubKey()] = name
	return key
}

func (s *story) sign(ctx context.Context, key moot.Key, m moot.Model) *nostr.Event {
	if s.err == nil {
		s.clock = s.clock.Add(time.Second)
		var ev *nostr.Event
		if ev, s.err = moot.Sign(ctx, key, m, moot.At(s.clock)); s.err == nil {
			s.events = append(s.events, ev)
			return ev
		}
	}
	return &nostr.Event{}
}
