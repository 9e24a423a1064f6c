package civic_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func roll(trust civic.Trust, events ...*nostr.Event) *civic.Roll {
	return mootest.Must(civic.ResolveRoll(trust, events, now))
}

func enrolled(r *civic.Roll) []string {
	return each(r.Attestations, func(a civic.Attestation) string { return a.Subject })
}

func TestOnlyTrustedIssuersAttest(t *testing.T) {
	stranger, elsewhere, twice, withdrawn := attest("mallory", 5, "cy", city), attest("library", 5, "dee", county), attest("library", 1, "ana", city), attest("clinic", 1, "eli", city)
	events := []*nostr.Event{
		twice, attest("clinic", 3, "ana", city), attest("clinic", 2, "ben", city), stranger, elsewhere,
		withdrawn, mootest.Sign("clinic", 2, moot.Delete(withdrawn)),
	}
	both := civic.Trust{Jurisdiction: city, Issuers: pubs("library", "clinic")}
	steady(t, pubs("ana", "ben"), events, func(events []*nostr.Event) []string { return enrolled(roll(both, events...)) })
	r := roll(both, events...)
	assert.Equal(t, []bool{true, false, false}, each(pubs("ana", "cy", "dee"), r.IsAttested))
	reasons{stranger: moot.ReasonUntrusted, elsewhere: moot.ReasonUnrelated, twice: moot.ReasonSuperseded, withdrawn: moot.ReasonDeleted}.check(t, r.Ignored())

	assert.Equal(t, pubs("ana"), enrolled(roll(library, events...)))
	assert.Empty(t, enrolled(roll(civic.Trust{Jurisdiction: city}, events...)))
	assert.Equal(t, pubs("ana"), enrolled(roll(civic.Trust{Jurisdiction: "us:ca", Issuers: library.Issuers}, attest("library", 0, "ana", "us:ca"))))
}

func TestNobodyCanAttestThemselves(t *testing.T) {
	_, err := civic.Attestation{Subject: mootest.Pub("ana"), Jurisdiction: city, Type: civic.AttestationMail}.Build(mootest.Pub("ana"), mootest.Epoch)
	mootest.RequireProblem(t, err, "p")

	own := selfAttestation("library")
	mootest.RequireProblem(t, civic.Validate(own), "p")
	r := roll(library, own)
	assert.Empty(t, r.Attestations, "not even a trusted issuer")
	reasons{own: moot.ReasonUnreadable}.check(t, r.Ignored())
	assert.Zero(t, tally(own, voice("library", 0, support), selfAttestation("ana"), voice("ana", 0, support)).Attested)
}

func TestAnAttestationMustAgreeWithItself(t *testing.T) {
	for field, change := range map[string]func(*nostr.Event){
		"d":       func(ev *nostr.Event) { ev.Tags[1][1] = mootest.Pub("ben") },
		"p":       func(ev *nostr.Event) { ev.Tags = append(ev.Tags, nostr.Tag{"p", mootest.Pub("ben")}) },
		"j":       func(ev *nostr.Event) { ev.Tags = append(ev.Tags, nostr.Tag{"j", county}) },
		"type":    func(ev *nostr.Event) { ev.Tags[3][1] = "psychic" },
		"content": func(ev *nostr.Event) { ev.Tags[3][1] = "mail" },
	} {
		ev := attest("library", 0, "ana", city)
		change(ev)
		ev = mootest.Resign("library", ev)
		mootest.RequireProblem(t, civic.Validate(ev), field)
		assert.Empty(t, roll(library, ev).Attestations, field)
	}
}

func TestAttestationsExpire(t *testing.T) {
	events := []*nostr.Event{attest("library", 0, "ana", city)}
	for validity, seconds := range map[time.Duration]nostr.Timestamp{0: 31536000, time.Hour: 3600} {
		trust := library
		trust.Validity = validity
		assert.Len(t, mootest.Must(civic.ResolveRoll(trust, events, moot.At(mootest.Epoch+seconds))).Attestations, 1)
		late := mootest.Must(civic.ResolveRoll(trust, events, moot.At(mootest.Epoch+seconds+1)))
		assert.Empty(t, late.Attestations)
		reasons{events[0]: moot.ReasonExpired}.check(t, late.Ignored())
	}
}

func TestAnAttestationDatedAheadWaits(t *testing.T) {
	assert.Equal(t, pubs("ana"), enrolled(roll(library, attest("library", 1300, "ana", city))))
	early := attest("library", 1301, "ana", city)
	r := roll(library, early)
	assert.Empty(t, r.Attestations)
	reasons{early: moot.ReasonFuture}.check(t, r.Ignored())
}

func throughJSON[T any](t *testing.T, result *T) *T {
	t.Helper()
	decoded := new(T)
	require.NoError(t, json.Unmarshal(mootest.Must(json.Marshal(result)), decoded))
	return decoded
}

func TestAnswersSurviveJSON(t *testing.T) {
	events := []*nostr.Event{attest("library", 0, "ana", city), attest("library", 0, "cy", city), link("ana", 0, "a")}
	for i, who := range []string{"ana", "ben", "cy"} {
		events = append(events, voice(who, i, support), mootest.Sign(who, i, civic.Comment{Entity: decision, Content: "Yes"}))
	}
	for _, isAttested := range []func(string) bool{
		throughJSON(t, roll(library, events...)).IsAttested,
		throughJSON(t, tally(events...)).IsAttested,
		throughJSON(t, mootest.Must(civic.ResolveDiscussion(decision, library, events, now))).IsAttested,
	} {
		assert.Equal(t, []bool{true, false, true}, each(pubs("ana", "ben", "cy"), isAttested))
	}
	links := throughJSON(t, mootest.Must(civic.ResolveKeyLinks(events)))
	for old, want := range map[string]string{"a": mootest.Pub("ana"), "b": ""} {
		key, _ := links.NewKey(spellings(old)[3])
		assert.Equal(t, want, key)
	}
}

func TestRevokedAttestations(t *testing.T) {
	first, renewed := attest("library", 0, "ana", city), attest("library", 2, "ana", city)
	trust := civic.Trust{Jurisdiction: city, Issuers: pubs("library", "clinic"), RevokedIDs: []string{renewed.ID}}
	r := roll(trust, first, renewed)
	assert.Empty(t, r.Attestations, "the older one does not come back")
	reasons{renewed: civic.ReasonRevoked, first: moot.ReasonSuperseded}.check(t, r.Ignored())
	assert.Equal(t, pubs("ana"), enrolled(roll(trust, renewed, attest("clinic", 1, "ana", city))))
	assert.Equal(t, pubs("ana"), enrolled(roll(trust, renewed, attest("library", 3, "ana", city))))
}

func TestVouchers(t *testing.T) {
	vouch := func(who string, after int, subject, jurisdiction string) *nostr.Event {
		return raw(who, after, civic.KindVouch, "", "p", mootest.Pub(subject), "j", jurisdiction)
	}
	own, again, regretted, other := vouch("ana", 9, "ana", city), vouch("ben", 1, "ana", city), vouch("dee", 1, "ana", city), vouch("ana", 1, "ben", city)
	events := []*nostr.Event{
		own, again, vouch("ben", 2, "ana", city), vouch("ben", 3, "ana", county), vouch("cy", 4, "ana", city),
		regretted, mootest.Sign("dee", 2, moot.Delete(regretted)), other,
	}
	resolve := func(events []*nostr.Event) *civic.Vouchers {
		return mootest.Must(civic.ResolveVouchers(mootest.Pub("ana"), events))
	}
	steady(t, pubs("cy", "ben"), events, func(events []*nostr.Event) []string { return resolve(events).Keys })
	v := resolve(events)
	assert.Equal(t, []string{city, county, city}, each(v.Vouches, func(v civic.Vouch) string { return v.Jurisdiction }))
	reasons{own: moot.ReasonUnreadable, again: moot.ReasonSuperseded, regretted: moot.ReasonDeleted, other: moot.ReasonUnrelated}.check(t, v.Ignored())
}

func TestDeletingACorrectedVouchBringsNoneBack(t *testing.T) {
	first := raw("ben", 1, civic.KindVouch, "", "p", mootest.Pub("ana"), "j", city)
	second := raw("ben", 2, civic.KindVouch, "A neighbour", "p", mootest.Pub("ana"), "j", city)
	events := []*nostr.Event{first, second, mootest.Sign("ben", 3, moot.Delete(second))}
	assert.Empty(t, mootest.Must(civic.ResolveVouchers(mootest.Pub("ana"), events)).Keys)
}
