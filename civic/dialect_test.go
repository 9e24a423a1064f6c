package civic_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire"
)

type form struct {
	name    string
	model   moot.Model
	kind    int
	tags    nostr.Tags
	content string
}

// forms spells out what ana signs at the epoch, in the order of the tags.
func forms() []form {
	ana, ben, ref := mootest.Pub("ana"), mootest.Pub("ben"), "30810:"+mootest.Pub("org")+":"+actionID
	short := ana[:16] + ":" + actionID
	client, mcp, legacy := civic.DialectClient, civic.DialectMCP, civic.DialectLegacy
	return []form{
		{"voice", civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Topics: []string{"housing"}},
			30800, tags("d", decision, "j", city, "stance", "support", "t", "housing"), ""},
		{"revocation", civic.Voice{Entity: decision, Jurisdiction: city, Stance: support, Revoked: true},
			30800, tags("d", decision, "j", city, "stance", "support"), "revoked"},
		{"client voice", civic.Voice{Entity: decision, Jurisdiction: city, Stance: oppose, Topics: []string{"housing"}, Dialect: client},
			30800, tags("d", decision, "j", city, "stance", "oppose"), "civicos:voice:v1:" + decision + ":oppose:" + epoch},
		{"client revocation", civic.Voice{Entity: decision, Jurisdiction: city, Stance: oppose, Revoked: true, Dialect: client},
			30800, tags("d", decision), "civicos:voice:v1:" + decision + ":revoke:" + epoch},
		{"initiative", civic.Initiative{Jurisdiction: city, Topic: "bike lanes"},
			30800, tags("d", "initiative:"+city+":bike lanes", "j", city), "civicos:initiative:v1:" + city + ":bike lanes:" + epoch},
		{"comment", civic.Comment{Entity: decision, Jurisdiction: city, Stance: oppose, Content: "Too tall."},
			30803, tags("d", decision, "j", city, "stance", "oppose"), "Too tall."},
		{"deleted comment", civic.Comment{Entity: decision, Content: "Too tall.", Deleted: true}, 30803, tags("d", decision), "deleted"},
		{"action", action(civic.DialectSpec), 30810, tags("d", actionID, "j", city),
			`{"initiative_id":"` + initiative + `","action_type":"written_comment","description":"` + description + `","target_count":4}`},
		{"client action", action(client), 30810, tags("d", actionStem, "initiative", initiative),
			"civicos:action:v1:" + initiative + ":written_comment:" + epoch},
		{"MCP action", action(mcp), 30810,
			tags("d", actionID, "j", city, "initiative", initiative, "action_type", "written_comment", "description", description, "target_count", "4"),
			"civicos:action:v1:" + actionID + ":written_comment:550c9ceab4d47c4b:" + epoch},
		{"commitment", civic.Commitment{Action: letter}, 30811, tags("d", "commit:"+ana+":"+actionID, "a", ref), ""},
		{"client commitment", civic.Commitment{Action: letter, Jurisdiction: city, Dialect: client},
			30811, tags("d", actionID, "j", city, "action", "commitment"), "civicos:action:v1:" + actionID + ":commitment:" + epoch},
		{"legacy commitment", civic.Commitment{Action: letter, Jurisdiction: city, Dialect: legacy},
			30801, tags("d", actionID, "j", city, "action", "commitment"), "civicos:action:v1:" + actionID + ":commitment:" + epoch},
		{"withdrawal", civic.Commitment{Action: letter, Jurisdiction: city, Withdrawn: true},
			30811, tags("d", actionID, "action", "withdraw"), "civicos:withdraw:v1:" + actionID + ":" + epoch},
		{"MCP commitment", civic.Commitment{Action: letter, Jurisdiction: city, Dialect: mcp},
			30811, tags("d", "commit:"+short, "a", ref, "j", city), "civicos:commitment:v1:commit:" + short + ":" + ref},
		{"completion", civic.Completion{Action: letter, CompletedAt: ides},
			30812, tags("d", "complete:"+ana+":"+actionID, "a", ref), `{"evidence_type":"self_report","completed_at":"2026-03-15T00:00:00"}`},
		{"client completion", civic.Completion{Action: letter, Jurisdiction: city, Evidence: "https://example.org/a", Dialect: client},
			30812, tags("d", actionID, "j", city, "action", "completion", "evidence", "https://example.org/a"),
			"civicos:action:v1:" + actionID + ":completion:" + epoch + ":https://example.org/a"},
		{"legacy completion", civic.Completion{Action: letter, Jurisdiction: city, Dialect: legacy},
			30802, tags("d", actionID, "j", city, "action", "completion"), "civicos:action:v1:" + actionID + ":completion:" + epoch},
		{"MCP completion", civic.Completion{Action: letter, Jurisdiction: city, Evidence: "No. 12", Dialect: mcp},
			30812, tags("d", "complete:"+short, "a", ref, "j", city, "evidence_type", "self_report", "evidence", "No. 12"),
			"civicos:completion:v1:complete:" + short + ":" + ref + ":self_report"},
		{"attestation", civic.Attestation{Subject: ben, Jurisdiction: city, Type: civic.AttestationPhysical},
			30850, tags("d", "attest:"+city+":"+ben, "p", ben, "j", city, "type", "physical"), "civicos:attestation:v1:" + city + ":physical:" + epoch},
		{"feedback", civic.Feedback{Type: civic.FeedbackBug, Jurisdiction: city, Content: "The link is broken."},
			1804, tags("t", "bug", "j", city, "v", "1"), "The link is broken."},
	}
}

func TestBuildWritesEachFormExactly(t *testing.T) {
	for _, f := range forms() {
		t.Run(f.name, func(t *testing.T) {
			ev := mootest.Sign("ana", 0, f.model)
			assert.Equal(t, f.kind, ev.Kind)
			assert.Equal(t, f.tags, ev.Tags)
			assert.Equal(t, f.content, ev.Content)
			assert.NoError(t, civic.Validate(ev))
		})
	}
}

func TestAStatementMustAgreeWithItsEvent(t *testing.T) {
	for _, f := range forms() {
		if !strings.HasPrefix(f.content, "civicos:") {
			continue
		}
		t.Run(f.name, func(t *testing.T) {
			mootest.RequireProblem(t, civic.Validate(mootest.Raw("ana", 0, f.kind, f.content+"0", f.tags...)), "content")
			if strings.Contains(f.content, epoch) {
				mootest.RequireProblem(t, civic.Validate(mootest.Raw("ana", 1, f.kind, f.content, f.tags...)), "content")
			}
			moved := wire.CloneTags(f.tags)
			moved[0][1] += "x"
			assert.ErrorIs(t, civic.Validate(mootest.Raw("ana", 0, f.kind, f.content, moved...)), moot.ErrInvalid)
		})
	}
}

func TestTagsMayComeInAnyOrderButNotConflict(t *testing.T) {
	for _, f := range forms() {
		t.Run(f.name, func(t *testing.T) {
			reversed := append(slices.Clone(f.tags), f.tags[0], nostr.Tag{"j", city})
			slices.Reverse(reversed)
			assert.NoError(t, civic.Validate(mootest.Raw("ana", 0, f.kind, f.content, reversed...)))
			for _, tag := range f.tags {
				if tag[0] != "t" || f.kind == civic.KindFeedback {
					twice := append(slices.Clone(f.tags), nostr.Tag{tag[0], tag[1] + "x"})
					mootest.RequireProblem(t, civic.Validate(mootest.Raw("ana", 0, f.kind, f.content, twice...)), tag[0])
				}
			}
		})
	}
}

// convert checks that an event in any dialect, given all its fields again, is
// edited into just what a new model would write.
func convert[T moot.Model](t *testing.T, parse func(*nostr.Event) (T, error), with func(moot.Meta, civic.Dialect) T, meta func(T) moot.Meta, dialects ...civic.Dialect) {
	t.Helper()
	for _, from := range dialects {
		parsed := mootest.Must(parse(mootest.Sign("ana", 0, with(moot.Meta{}, from))))
		for _, to := range dialects {
			edit, err := with(meta(parsed), to).Build(mootest.Pub("ana"), mootest.Epoch+1)
			require.NoError(t, err, "%q to %q", from, to)
			want := mootest.Sign("ana", 1, with(moot.Meta{}, to))
			assert.Equal(t, string(want.Serialize()), string(edit.Serialize()), "%q to %q", from, to)
		}
	}
}

func TestChangingDialectLeavesNothingBehind(t *testing.T) {
	all := []civic.Dialect{civic.DialectSpec, civic.DialectClient, civic.DialectMCP, civic.DialectLegacy, civic.DialectDraft}
	convert(t, civic.ParseVoice, func(m moot.Meta, d civic.Dialect) civic.Voice {
		return civic.Voice{Meta: m, Entity: decision, Jurisdiction: city, Stance: support, Topics: []string{"housing"}, Dialect: d}
	}, func(v civic.Voice) moot.Meta { return v.Meta }, all[:2]...)
	convert(t, civic.ParseAction, func(m moot.Meta, d civic.Dialect) civic.Action {
		a := action(d)
		a.Meta = m
		return a
	}, func(a civic.Action) moot.Meta { return a.Meta }, all[:3]...)
	convert(t, civic.ParseCommitment, func(m moot.Meta, d civic.Dialect) civic.Commitment {
		return civic.Commitment{Meta: m, Action: letter, Jurisdiction: city, Dialect: d}
	}, func(c civic.Commitment) moot.Meta { return c.Meta }, all...)
	convert(t, civic.ParseCompletion, func(m moot.Meta, d civic.Dialect) civic.Completion {
		return civic.Completion{Meta: m, Action: letter, Jurisdiction: city, Evidence: "No. 12", CompletedAt: ides, Dialect: d}
	}, func(c civic.Completion) moot.Meta { return c.Meta }, all...)
}

func TestFormsThatOnlyOthersWrite(t *testing.T) {
	ana, parent := mootest.Pub("ana"), "30801:"+mootest.Pub("org")+":"+initiative

	// The spec's example has a short hash, and names two initiatives.
	example := raw("ana", 0, civic.KindAction,
		`{"initiative_id":"`+initiative+`","action_type":"share","description":"D","deadline_context":"Hearing"}`, "d", "action:other:share:a1b2c3", "j", city)
	require.NoError(t, civic.Validate(example))
	mootest.CheckRebuilds(t, example, mootest.Must(civic.ParseAction(example)))
	for _, slug := range []string{"action:other:share", "action:other:share:", "action:other:custom:a1", "share"} {
		mootest.RequireProblem(t, civic.Validate(raw("ana", 0, civic.KindAction, example.Content, "d", slug, "j", city)), "d")
	}

	undescribed := raw("ana", 0, civic.KindAction, "civicos:action:v1:"+actionID+":written_comment:550c9ceab4d47c4b:"+epoch,
		"d", actionID, "j", city, "initiative", initiative, "action_type", "written_comment")
	require.NoError(t, civic.Validate(undescribed))
	mootest.CheckRebuilds(t, undescribed, mootest.Must(civic.ParseAction(undescribed)))

	draft := raw("ana", 0, civic.KindAction, "Come along", "d", "x", "a", parent, "j", city, "type", "attend_meeting", "deadline", "2026-03-15", "target_count", "9")
	require.NoError(t, civic.Validate(draft))
	a := mootest.Must(civic.ParseAction(draft))
	assert.Equal(t, civic.Action{
		Meta: a.Meta, Slug: "x", Jurisdiction: city, Initiative: initiative, Type: civic.ActionAttendMeeting,
		Description: "Come along", Deadline: ides, TargetCount: new(9), Dialect: civic.DialectDraft,
	}, a)
	mootest.CheckRebuilds(t, draft, a)

	for _, ev := range []*nostr.Event{
		raw("ana", 0, civic.KindCommitment, "", "d", "commit:"+ana[:16]+":"+actionID, "a", letter.String()),
		raw("ana", 0, civic.KindCommitment, "", "d", "commit:"+ana+":1", "a", letter.String(), "j", city, "status", "completed"),
	} {
		require.NoError(t, civic.Validate(ev))
		c := mootest.Must(civic.ParseCommitment(ev))
		assert.Equal(t, letter, c.Action)
		assert.False(t, c.Withdrawn)
		mootest.CheckRebuilds(t, ev, c)
	}

	assert.NoError(t, civic.Validate(raw("relay", 0, civic.KindNotification, "", "event-type", "outcome_recorded", "j", city)))
}

func TestProofOfWorkIsAcceptedButDoesNotOutliveAnEdit(t *testing.T) {
	ev := mootest.Raw("ana", 0, civic.KindVoice, "civicos:voice:v1:"+decision+":support:"+epoch,
		append(tags("d", decision, "j", city, "stance", "support"), nostr.Tag{"nonce", "4711", "16"})...)
	require.NoError(t, civic.Validate(ev))
	v := mootest.Must(civic.ParseVoice(ev))
	mootest.CheckRebuilds(t, ev, v)
	v.Revoked = true
	assert.Equal(t, tags("d", decision), mootest.Sign("ana", 0, v).Tags)
}

func TestAClientRevocationWithMoreTagsCanBeUndone(t *testing.T) {
	ev := raw("ana", 0, civic.KindVoice, "civicos:voice:v1:"+decision+":revoke:"+epoch, "d", decision, "j", city, "stance", "support")
	v := mootest.Must(civic.ParseVoice(ev))
	require.True(t, v.Revoked)
	mootest.CheckRebuilds(t, ev, v)
	v.Revoked, v.Jurisdiction, v.Stance = false, city, support
	assert.Equal(t, ev.Tags, mootest.Sign("ana", 0, v).Tags, "the HTTP API would refuse a tag twice")
}

func TestALegacyCommitmentIsNotAnEntity(t *testing.T) {
	_, err := civic.ParseEntity(commit("ana", 0, civic.DialectLegacy))
	require.ErrorIs(t, err, moot.ErrWrongKind)
	_, err = civic.ParseCommitment(mootest.Sign("ana", 0, depot))
	require.ErrorIs(t, err, moot.ErrWrongKind)
}

func FuzzTime(f *testing.F) {
	for _, seed := range []string{"2026-03-15", "2026-03-15T00:00:00.5", "9999-12-31T23:59:59-08:00", "0001-01-01T00:00:00+01:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := civic.ParseProvenance(&nostr.Event{Kind: civic.KindProvenance, Tags: tags("first-voice", text)})
		require.NoError(t, err)
		ev, err := civic.Completion{Action: letter, CompletedAt: p.FirstVoice}.Build(mootest.Pub("ana"), 0)
		require.NoError(t, err)
		assert.Equal(t, p.FirstVoice, mootest.Must(civic.ParseCompletion(ev)).CompletedAt)
	})
}
