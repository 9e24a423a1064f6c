package civic_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestOnlyTrustedPublishersDescribeEntities(t *testing.T) {
	publish := func(who string, after int, slug, jurisdiction, title string) *nostr.Event {
		return mootest.Sign(who, after, civic.Entity{Slug: slug, Jurisdiction: jurisdiction, Type: civic.EntityDecision, Title: title})
	}
	draft, fake := publish("clerk", 0, decision, city, "Draft"), publish("mallory", 9, decision, city, "Fake")
	moved, gone, legacy := publish("clerk", 1, "b", city, "Moved"), publish("clerk", 2, "c", city, "Gone"), commit("clerk", 3, civic.DialectLegacy)
	events := []*nostr.Event{
		draft, fake, moved, gone, legacy, publish("deputy", 4, decision, city, "Copy"), publish("clerk", 5, decision, city, "Depot"),
		publish("clerk", 6, "b", county, "Moved"), mootest.Sign("clerk", 7, moot.Delete(gone)),
	}
	publishers := pubs("clerk", "deputy")
	steady(t, []string{"Depot", "Copy"}, events, func(events []*nostr.Event) []string {
		return each(mootest.Must(civic.ResolveEntities(city, publishers, events)).List, func(e civic.Entity) string { return e.Title })
	})
	entities := mootest.Must(civic.ResolveEntities(city, publishers, events))
	reasons{
		draft: moot.ReasonSuperseded, fake: moot.ReasonUntrusted, moved: moot.ReasonSuperseded, gone: moot.ReasonDeleted, legacy: moot.ReasonUnrelated,
	}.check(t, entities.Ignored())
	found, _ := entities.Find(decision)
	assert.Equal(t, "Depot", found.Title)
	_, ok := entities.Find("b")
	assert.False(t, ok)
	assert.Equal(t, entities.List, mootest.Must(civic.LoadEntities(t.Context(), mootest.Capped(10, events...), city, publishers)).List)

	assert.Empty(t, mootest.Must(civic.ResolveEntities(city, nil, events)).List)
	_, err := civic.ResolveEntities("", publishers, events)
	mootest.RequireProblem(t, err, "jurisdiction")
	_, err = civic.LoadEntities(t.Context(), nil, city, []string{"npub1"})
	mootest.RequireProblem(t, err, "publishers")
}
