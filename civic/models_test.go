package civic_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var ides = time.Date(2026, 3, 15, 0, 0, 0, 0, time.UTC)

func checkModels[T moot.Model](t *testing.T, name string, parse func(*nostr.Event) (T, error), models ...T) {
	t.Helper()
	for _, m := range models {
		t.Run(name, func(t *testing.T) { mootest.CheckModel(t, m, parse) })
	}
}

func TestModelRules(t *testing.T) {
	named := moot.Address{Kind: civic.KindAction, Identifier: actionID}
	checkModels(t, "voice", civic.ParseVoice,
		civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Topics: []string{"housing", "Zoning"}, Content: "At last."},
		civic.Voice{Entity: decision, Jurisdiction: city, Stance: oppose, Revoked: true},
		civic.Voice{Entity: decision, Jurisdiction: city, Stance: watching, Dialect: civic.DialectClient},
		civic.Voice{Entity: decision, Revoked: true, Dialect: civic.DialectClient})
	checkModels(t, "initiative", civic.ParseInitiative, civic.Initiative{Jurisdiction: city, Topic: "bike lanes: now"})
	checkModels(t, "entity", civic.ParseEntity, civic.Entity{
		Slug: decision, Jurisdiction: city, Type: civic.EntityDecision, Title: "Depot", Topics: []string{"housing"},
		Description: "Second reading", Outcome: civic.OutcomePassed, Details: json.RawMessage(`{"votes":[4,1]}`),
	})
	checkModels(t, "subscription", civic.ParseSubscription, mootest.Must(civic.Subscription{
		Slug: "s", Jurisdiction: city, Topics: []string{"housing"}, Type: civic.EntityMeeting, Threshold: new(0),
	}.Encrypt(t.Context(), mootest.Key("ana"), mootest.Pub("relay"), civic.Delivery{Endpoint: "ana@example.org"})))
	checkModels(t, "comment", civic.ParseComment,
		civic.Comment{Entity: decision, Jurisdiction: city, Stance: oppose, Content: "Too tall."},
		civic.Comment{Entity: decision, Deleted: true})
	checkModels(t, "action", civic.ParseAction,
		civic.Action{
			Slug: actionID, Jurisdiction: city, Initiative: initiative, Type: civic.ActionWrittenComment, Description: description,
			Target: "planning@example.org", Deadline: ides, Template: "Dear all", TargetCount: new(50), CoordinationURL: "https://example.org/room",
		},
		civic.Action{Slug: actionStem, Initiative: initiative, Type: civic.ActionWrittenComment, Dialect: civic.DialectClient},
		civic.Action{
			Slug: actionID, Jurisdiction: city, Initiative: initiative, Type: civic.ActionWrittenComment, Description: description,
			Target: "planning@example.org", Deadline: ides, Template: "Dear all", TargetCount: new(0), Dialect: civic.DialectMCP,
		})
	checkModels(t, "commitment", civic.ParseCommitment,
		civic.Commitment{Action: letter, Jurisdiction: city},
		civic.Commitment{Action: named, Jurisdiction: city, Dialect: civic.DialectClient},
		civic.Commitment{Action: named, Withdrawn: true, Dialect: civic.DialectClient},
		civic.Commitment{Action: named, Jurisdiction: city, Dialect: civic.DialectLegacy},
		civic.Commitment{Action: letter, Jurisdiction: city, Dialect: civic.DialectMCP},
		civic.Commitment{Action: letter, Jurisdiction: city, Withdrawn: true, Dialect: civic.DialectDraft})
	checkModels(t, "completion", civic.ParseCompletion,
		civic.Completion{Action: letter, Jurisdiction: city, EvidenceType: civic.EvidenceEmailConfirmation, Evidence: "No. 12", CompletedAt: ides},
		civic.Completion{Action: named, Jurisdiction: city, EvidenceType: civic.EvidenceSelfReport, Evidence: "sent: twice", Dialect: civic.DialectClient},
		civic.Completion{Action: named, Jurisdiction: city, EvidenceType: civic.EvidenceSelfReport, Dialect: civic.DialectLegacy},
		civic.Completion{Action: letter, Jurisdiction: city, EvidenceType: civic.EvidenceVerified, Evidence: "No. 12", Dialect: civic.DialectMCP},
		civic.Completion{Action: letter, Jurisdiction: city, EvidenceType: civic.EvidenceAttendanceCheck, CompletedAt: ides, Dialect: civic.DialectDraft})
	checkModels(t, "attestation", civic.ParseAttestation, civic.Attestation{Subject: mootest.Pub("ben"), Jurisdiction: city, Type: civic.AttestationMail})
	checkModels(t, "provenance", civic.ParseProvenance, civic.Provenance{
		FirstVoice: ides, TotalVoices: new(42), EntitiesTouched: new(0), Jurisdiction: city,
		Attestations: []civic.AttestationClaim{{Type: civic.AttestationCommunityVouched, Jurisdiction: city, Date: ides}},
	})
	checkModels(t, "vouch", civic.ParseVouch, civic.Vouch{Subject: mootest.Pub("ben"), Jurisdiction: city, Content: "My neighbour"})
	checkModels(t, "notification", civic.ParseNotification, civic.Notification{
		Type: civic.NotificationAgendaPublished, Jurisdiction: city, Content: `{"title":"Agenda"}`,
		About: moot.Address{Kind: civic.KindEntity, PubKey: mootest.Pub("clerk"), Identifier: decision},
	})
	checkModels(t, "key link", civic.ParseKeyLink, newLink("a", mootest.Author))
	checkModels(t, "feedback", civic.ParseFeedback, civic.Feedback{Type: civic.FeedbackBug, Jurisdiction: city, Content: "The agenda link is broken."})
}

func TestBadModelsNameTheField(t *testing.T) {
	ben := mootest.Pub("ben")
	for fields, m := range map[string]moot.Model{
		"d j stance":       civic.Voice{Stance: "maybe"},
		"dialect":          civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Dialect: civic.DialectMCP},
		"j stance":         civic.Voice{Entity: decision, Revoked: true},
		"d j":              civic.Initiative{},
		"d j type title":   civic.Entity{},
		"outcome":          civic.Entity{Outcome: "won"},
		"details":          civic.Entity{Details: json.RawMessage(`[1]`)},
		"details title":    civic.Entity{Details: json.RawMessage(`{"outcome":"passed"}`)},
		"type threshold":   civic.Subscription{Type: "bill", Threshold: new(-1)},
		"d stance content": civic.Comment{Stance: "maybe"},
		"j initiative_id action_type description": civic.Action{},
		"target_count coordination_url deadline":  civic.Action{TargetCount: new(-1), CoordinationURL: "javascript:x", Deadline: ides.AddDate(9000, 0, 0)},
		"d initiative":                            civic.Action{Dialect: civic.DialectClient},
		"a":                                       civic.Commitment{Action: moot.Address{Kind: civic.KindEntity, PubKey: ben, Identifier: "x"}},
		"j":                                       civic.Commitment{Action: letter, Dialect: civic.DialectClient},
		"a evidence_type":                         civic.Completion{Action: moot.Address{Kind: civic.KindAction, PubKey: ben}, EvidenceType: "photo"},
		"p j type":                                civic.Attestation{Subject: "npub1", Type: "psychic"},
		"total-voices attestation":                civic.Provenance{TotalVoices: new(-1), Attestations: []civic.AttestationClaim{{Type: civic.AttestationMail}}},
		"p":                                       civic.Vouch{Subject: strings.ToUpper(ben)},
		"event-type j content":                    civic.Notification{Content: "plain"},
		"old-key old-sig":                         civic.KeyLink{OldKey: ben, OldSig: "zz"},
		"t j content":                             civic.Feedback{Type: "rant"},
	} {
		t.Run(fields, func(t *testing.T) {
			mootest.RequireProblem(t, m.Validate(), strings.Fields(fields)...)
			_, err := m.Build(mootest.Pub("ana"), mootest.Epoch)
			mootest.RequireProblem(t, err, strings.Fields(fields)...)
		})
	}
}

func TestWordsThatWouldHideAnEventAreRefused(t *testing.T) {
	for _, remark := range []string{"revoked", "civicos:voice:v1:x"} {
		mootest.RequireProblem(t, civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Content: remark}.Validate(), "content")
	}
	assert.ErrorIs(t, civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Content: "civicos:initiative:v1:x"}.Validate(), moot.ErrInvalid)
	mootest.RequireProblem(t, civic.Comment{Entity: decision, Content: "deleted"}.Validate(), "content")
}

func TestIdentifiers(t *testing.T) {
	assert.Equal(t, actionID, civic.ActionID(initiative, civic.ActionWrittenComment, description))
	assert.NotEqual(t, actionID, civic.ActionID(initiative, civic.ActionWrittenComment, description+" "), "the description is not trimmed")
	evening := time.Date(2026, 2, 28, 20, 0, 0, 0, time.FixedZone("", -8*3600))
	assert.Equal(t, "initiative:"+city+":2026-03-01:550c9cea", civic.InitiativeID(city, description, evening))

	a := mootest.Must(civic.ParseAction(mootest.Sign("org", 0, action(civic.DialectSpec))))
	a.Description = "Write soon"
	assert.Equal(t, actionID, mootest.Sign("org", 0, a).Tags.GetD(), "an edit keeps its commitments")
}

func TestTimesInEverySpelling(t *testing.T) {
	for text, want := range map[string]time.Time{
		"2026-03-15T00:00:00": ides, "2026-03-15": ides, "2026-03-15T00:00:00Z": ides, "2026-03-14T16:00:00-08:00": ides,
		"2026-03-15T00:00:00.25": ides.Add(time.Second / 4), "2026-03-15T01:00:00.250000+01:00": ides.Add(time.Second / 4),
		"soon": {}, "2026-02-30": {},
	} {
		completion := mootest.Resign("ana", complete("ana", 0, civic.DialectSpec))
		completion.Content = `{"evidence_type":"verified","completed_at":"` + text + `"}`
		c := mootest.Must(civic.ParseCompletion(completion))
		assert.Equal(t, want, c.CompletedAt, text)
		assert.Equal(t, want.IsZero(), c.Validate() != nil, text)
		mootest.CheckRebuilds(t, completion, c)

		provenance := raw("ana", 0, civic.KindProvenance, "", "first-voice", text)
		p := mootest.Must(civic.ParseProvenance(provenance))
		assert.Equal(t, want, p.FirstVoice, text)
		mootest.CheckRebuilds(t, provenance, p)
	}
}

func TestCoordinationURLIsSafeToShow(t *testing.T) {
	for url, safe := range map[string]bool{
		"https://example.org": true, "http://example.org": true, "mailto:a@example.org": true,
		"javascript:alert(1)": false, "data:text/html,x": false, "mailto:": false, "ftp://example.org": false,
	} {
		ev := mootest.Sign("org", 0, action(civic.DialectSpec))
		ev.Content = strings.TrimSuffix(ev.Content, "}") + `,"coordination_url":"` + url + `"}`
		a := mootest.Must(civic.ParseAction(ev))
		assert.Equal(t, safe, a.CoordinationURL != "", url)
		assert.Equal(t, safe, a.Validate() == nil, url)
	}
}

func TestEntityContent(t *testing.T) {
	entity := func(content string) civic.Entity {
		return mootest.Must(civic.ParseEntity(raw("clerk", 0, civic.KindEntity, content, "d", "x", "j", city, "type", "meeting", "title", "T")))
	}
	require.NoError(t, entity("").Validate())
	mootest.RequireProblem(t, entity("{broken").Validate(), "content")
	assert.Empty(t, entity("{broken").Details)

	e := entity(`{"room":12345678901234567890,"description":"Old","outcome":"tabled"}`)
	assert.JSONEq(t, `{"room":12345678901234567890}`, string(e.Details))
	mootest.RequireProblem(t, e.Validate(), "outcome")
	e.Description, e.Details = "New", json.RawMessage(`{"hall":"B"}`)
	assert.JSONEq(t, `{"hall":"B","description":"New","outcome":"tabled"}`, mootest.Sign("clerk", 0, e).Content)
	e.Outcome, e.Details = civic.OutcomeDeferred, nil
	assert.JSONEq(t, `{"description":"New","outcome":"deferred"}`, mootest.Sign("clerk", 0, e).Content)
}

func TestUnreadableOptionalTagsAreAbsentButKept(t *testing.T) {
	ev := mootest.Raw("ana", 0, civic.KindProvenance, "", nostr.Tag{"total-voices", "many"}, nostr.Tag{"attestation", "physical", city})
	p := mootest.Must(civic.ParseProvenance(ev))
	assert.Nil(t, p.TotalVoices)
	assert.Empty(t, p.Attestations)
	mootest.RequireProblem(t, civic.Validate(ev), "total-voices", "attestation")
	mootest.CheckRebuilds(t, ev, p)

	ev = raw("ana", 0, civic.KindSubscription, "", "d", "s", "threshold", "1.5")
	assert.Nil(t, mootest.Must(civic.ParseSubscription(ev)).Threshold)
	mootest.RequireProblem(t, civic.Validate(ev), "threshold")
}

func TestFeedbackIsSignedAsTheAPIWillCheckIt(t *testing.T) {
	feedback := func(text string) civic.Feedback {
		return civic.Feedback{Type: civic.FeedbackGeneral, Jurisdiction: city, Content: text}
	}
	assert.Equal(t, "Ten of them", mootest.Sign("ana", 0, feedback("\u00a0 Ten of them\x1f\n")).Content)
	for n, ok := range map[int]bool{9: false, 10: true, 2000: true, 2001: false} {
		assert.Equal(t, ok, feedback(" "+strings.Repeat("é", n)).Validate() == nil, n)
	}
	assert.NoError(t, civic.Validate(raw("ana", 0, civic.KindFeedback, " Hi ", "t", "bug", "j", city, "v", "1")))
}
