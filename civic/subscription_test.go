package civic_test

import (
	"encoding/json"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var (
	depot   = civic.Entity{Slug: decision, Jurisdiction: city, Type: civic.EntityDecision, Title: "Depot", Topics: []string{"housing", "zoning"}}
	depotAt = moot.Address{Kind: civic.KindEntity, PubKey: mootest.Pub("clerk"), Identifier: decision}
)

func TestALegacyCompletionIsNotASubscriptionToEverything(t *testing.T) {
	ev := raw("ana", 0, civic.KindSubscription, "civicos:action:v1:"+actionID+":completion:"+epoch, "d", actionID, "j", city, "action", "completion")
	_, err := civic.ParseSubscription(ev)
	require.ErrorIs(t, err, moot.ErrWrongKind)
	require.NoError(t, civic.Validate(ev))
	assert.Equal(t, civic.DialectLegacy, mootest.Must(civic.ParseCompletion(ev)).Dialect)
	assert.Equal(t, pubs("ana"), standingOf(progress(ev)).completed)

	_, err = civic.ParseCompletion(mootest.Sign("ana", 0, civic.Subscription{}))
	require.ErrorIs(t, err, moot.ErrWrongKind)
}

func TestMadeSlugsDifferWhenSubscriptionsDo(t *testing.T) {
	slug := func(s civic.Subscription) string { return mootest.Sign("ana", 0, s).Tags.GetD() }
	assert.Equal(t, "sub:"+city+":housing", slug(civic.Subscription{Jurisdiction: city, Topics: []string{"housing"}}))
	assert.Equal(t, slug(civic.Subscription{Topics: []string{"a", "b"}}), slug(civic.Subscription{Topics: []string{"b", "a"}}))
	seen := map[string]bool{}
	for _, s := range []civic.Subscription{
		{}, {Jurisdiction: "all"}, {Jurisdiction: "*"}, {Topics: []string{"all"}}, {Topics: []string{"*"}},
		{Topics: []string{"a", "b"}}, {Topics: []string{"a,b"}}, {Topics: []string{"a:meeting"}}, {Topics: []string{"a"}, Type: civic.EntityMeeting},
	} {
		assert.False(t, seen[slug(s)], slug(s))
		seen[slug(s)] = true
	}
}

func TestDeliveryIsPrivate(t *testing.T) {
	ctx, ana, relay := t.Context(), mootest.Key("ana"), mootest.Key("relay")
	want := civic.Delivery{Endpoint: "ana@example.org", Preferences: json.RawMessage(`{"digest":"daily"}`)}
	ev := mootest.Sign("ana", 0, mootest.Must(civic.Subscription{}.Encrypt(ctx, ana, relay.PubKey(), want)))
	assert.JSONEq(t, `{"endpoint":"ana@example.org","preferences":{"digest":"daily"}}`, mootest.Must(relay.Decrypt(ctx, ev.Content, ev.PubKey)))
	s := mootest.Must(civic.ParseSubscription(ev))
	assert.Equal(t, want, mootest.Must(s.Decrypt(ctx, relay, s.Author)))
	assert.Equal(t, want, mootest.Must(s.Decrypt(ctx, ana, relay.PubKey())))
	_, err := s.Decrypt(ctx, mootest.Key("mallory"), s.Author)
	require.ErrorContains(t, err, "decrypting")

	s.Payload = `{"endpoint":"ana@example.org"}`
	mootest.RequireProblem(t, s.Validate(), "content")
	assert.NotContains(t, s.Validate().Error(), "example.org")
	assert.NoError(t, civic.Validate(raw("ana", 0, civic.KindSubscription, "opaque", "d", "s")))
}

func TestDeliveryKeepsUnknownMembers(t *testing.T) {
	ctx, ana := t.Context(), mootest.Key("ana")
	s := civic.Subscription{Payload: mootest.Must(ana.Encrypt(ctx, `{"endpoint":"old","token":"t"}`, ana.PubKey()))}
	d := mootest.Must(s.Decrypt(ctx, ana, ana.PubKey()))
	d.Endpoint = "new"
	s = mootest.Must(s.Encrypt(ctx, ana, ana.PubKey(), d))
	assert.JSONEq(t, `{"endpoint":"new","token":"t"}`, mootest.Must(ana.Decrypt(ctx, s.Payload, ana.PubKey())))
}

func TestBadDeliveries(t *testing.T) {
	ctx, ana := t.Context(), mootest.Key("ana")
	decrypt := func(content string) error {
		_, err := civic.Subscription{Payload: content}.Decrypt(ctx, ana, ana.PubKey())
		return err
	}
	require.ErrorIs(t, decrypt(""), moot.ErrNotFound)
	require.ErrorContains(t, decrypt("opaque"), "decrypting")
	err := decrypt(mootest.Must(ana.Encrypt(ctx, "secret", ana.PubKey())))
	mootest.RequireProblem(t, err, "delivery")
	assert.NotContains(t, err.Error(), "secret")

	var s civic.Subscription
	_, err = s.Encrypt(ctx, ana, ana.PubKey(), civic.Delivery{Preferences: json.RawMessage("{")})
	mootest.RequireProblem(t, err, "preferences")
	_, err = s.Encrypt(ctx, ana, "npub1", civic.Delivery{})
	mootest.RequireProblem(t, err, "peer")
	_, err = s.Encrypt(ctx, moot.Key{}, ana.PubKey(), civic.Delivery{})
	require.ErrorContains(t, err, "encrypting")
	for _, cipher := range []nostr.Cipher{nil, (*moot.Key)(nil)} {
		_, err = s.Encrypt(ctx, cipher, ana.PubKey(), civic.Delivery{})
		require.ErrorContains(t, err, "cipher is nil")
		_, err = s.Decrypt(ctx, cipher, ana.PubKey())
		require.ErrorContains(t, err, "cipher is nil")
	}
}

func TestMatchesEntity(t *testing.T) {
	for s, want := range map[*civic.Subscription]bool{
		{}: true, {Jurisdiction: city, Type: civic.EntityDecision, Topics: []string{"parks", "zoning"}}: true,
		{Jurisdiction: county}: false, {Topics: []string{"Housing"}}: false,
		{Jurisdiction: city, Type: civic.EntityMeeting, Topics: []string{"zoning"}}: false,
	} {
		assert.Equal(t, want, s.MatchesEntity(depot), "%+v", s)
	}
	assert.False(t, civic.Subscription{Topics: []string{"housing"}}.MatchesEntity(civic.Entity{}))
	bills := mootest.Must(civic.ParseSubscription(raw("ana", 0, civic.KindSubscription, "", "d", "s", "type", "bill")))
	assert.False(t, bills.MatchesEntity(depot), "an unknown type does not widen it")
}

func TestMatchesNotification(t *testing.T) {
	s := civic.Subscription{Jurisdiction: city, Topics: []string{"housing"}, Threshold: new(10)}
	const reached, decided = civic.NotificationVoiceThresholdReached, civic.NotificationDecisionMade
	for _, row := range []struct {
		typ     civic.NotificationType
		content string
		about   civic.Entity
		voices  int
		want    bool
	}{
		{decided, `{"voice_count":1}`, depot, 0, true},
		{decided, "", civic.Entity{}, 0, false},
		{decided, `{"topics":["housing"],"voice_count":"many"}`, civic.Entity{}, 0, true},
		{reached, "", depot, 9, false},
		{reached, "[]", depot, 10, true},
		{reached, `{"voice_count":9}`, depot, 99, false},
		{reached, `{"voice_count":10}`, depot, 0, true},
	} {
		n := civic.Notification{Type: row.typ, Jurisdiction: city, Content: row.content}
		assert.Equal(t, row.want, s.MatchesNotification(n, row.about, row.voices), "%s %s %d", row.typ, row.content, row.voices)
		n.Jurisdiction = county
		assert.False(t, s.MatchesNotification(n, row.about, row.voices))
	}
	assert.True(t, civic.Subscription{}.MeetsThreshold(0))
	assert.True(t, civic.Subscription{Threshold: new(0)}.MeetsThreshold(0))
}

func notify(who string, after int, typ civic.NotificationType, about moot.Address) *nostr.Event {
	return mootest.Sign(who, after, civic.Notification{Type: typ, Jurisdiction: city, About: about})
}

func delivered(inbox *civic.Inbox) []string {
	return each(inbox.Notifications, func(n civic.Notification) string { return n.ID })
}

func TestInbox(t *testing.T) {
	missing := depotAt
	missing.Identifier = "bill"
	decided, reached := notify("relay", 1, civic.NotificationDecisionMade, depotAt), notify("relay", 2, civic.NotificationVoiceThresholdReached, depotAt)
	spoofed, unknown := notify("mallory", 3, civic.NotificationDecisionMade, depotAt), notify("relay", 4, civic.NotificationDecisionMade, missing)
	planted := depot
	planted.Slug = missing.Identifier
	events := []*nostr.Event{
		decided, reached, spoofed, unknown, mootest.Sign("clerk", 0, depot), mootest.Sign("mallory", 0, planted),
		voice("ana", 0, support), voice("ben", 0, watching),
	}
	s := civic.Subscription{Jurisdiction: city, Type: civic.EntityDecision, Topics: []string{"housing"}, Threshold: new(2)}
	resolve := func(events []*nostr.Event) *civic.Inbox {
		return mootest.Must(civic.ResolveInbox(s, pubs("relay"), events))
	}
	steady(t, mootest.IDs(reached, decided), events, func(events []*nostr.Event) []string { return delivered(resolve(events)) })
	reasons{spoofed: moot.ReasonUntrusted, unknown: moot.ReasonUnrelated}.check(t, resolve(events).Ignored())
	assert.Equal(t, mootest.IDs(decided), delivered(resolve(append(events, revocation("ben", 1)))))

	assert.Equal(t, mootest.IDs(unknown, reached, decided), delivered(mootest.Must(civic.ResolveInbox(civic.Subscription{}, pubs("relay"), events))))
	assert.Empty(t, mootest.Must(civic.ResolveInbox(s, nil, events)).Notifications)
}

func TestOneBadTopicHidesNoOther(t *testing.T) {
	n := civic.Notification{Content: `{"topics":[7,null,{},"parks"]}`}
	assert.True(t, civic.Subscription{Topics: []string{"parks"}}.MatchesNotification(n, civic.Entity{}, 0))
}
