package communikey_test

import (
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var application = communikey.Form{
	Slug: "join", Name: "Join", Description: "Tell us", Community: pub("club"), Relays: []string{relay},
	Fields: []communikey.Field{
		{ID: "intro", Type: communikey.FieldLabel, Label: "Welcome"},
		{ID: "why", Type: communikey.FieldText, Label: "Why?", Required: true},
		{ID: "day", Type: communikey.FieldOption, Element: "radioButton", Choices: []communikey.Choice{{ID: "sa", Label: "Sat"}, {ID: "su", Label: "Sun"}}},
	},
}

func TestCheck(t *testing.T) {
	form := mootest.Must(communikey.ParseForm(mootest.Sign("club", 0, application)))
	check := func(answers ...communikey.Answer) error {
		return form.Check(communikey.Response{Form: form.Address(), Answers: answers})
	}
	why := communikey.Answer{"why", "Because"}
	require.NoError(t, check(why, communikey.Choose("day", "su")))
	mootest.RequireProblem(t, check(communikey.Answer{"intro", "x"}, communikey.Answer{"extra", "x"}, communikey.Choose("day", "Sun")), "intro", "extra", "why", "day")
	mootest.RequireProblem(t, check(why, why, communikey.Choose("day", "sa", "su")), "why", "day")
	mootest.RequireProblem(t, form.Check(communikey.Response{Form: at(30168, "impostor", "join")}), "a")
}

func TestFormEditKeepsUnknownSettings(t *testing.T) {
	form := mootest.Must(communikey.ParseForm(mootest.Raw("club", 0, 30168, "", nostr.Tag{"d", "x"}, nostr.Tag{"settings", `{"theme":1}`},
		nostr.Tag{"field", "a", "rating", "A", "", `{"max":5}`}, nostr.Tag{"field", "b", "option", "B", `[["1","One","{\"isOther\":true}"]]`})))
	require.NoError(t, form.Validate())
	form.Description, form.Fields[0].Required, form.Fields[1].Choices[0].Label = "D", true, "Uno"
	assert.Equal(t, nostr.Tags{
		{"d", "x"}, {"settings", `{"theme":1,"description":"D"}`},
		{"field", "a", "rating", "A", "[]", `{"max":5,"required":true}`}, {"field", "b", "option", "B", `[["1","Uno","{\"isOther\":true}"]]`, "{}"},
	}, mootest.Sign("club", 0, form).Tags)
}

func TestLegacyForm(t *testing.T) {
	ev := mootest.Raw("club", 0, 30168, "", nostr.Tag{"d", "x"}, nostr.Tag{"description", "D"}, nostr.Tag{"public"},
		nostr.Tag{"field", "a", "select", "A", "tea", `{"options":["tea",{"id":"c","label":"Coffee"}],"required":true}`})
	form := mootest.Must(communikey.ParseForm(ev))
	assert.Equal(t, "D tea", form.Description+" "+form.Fields[0].Default)
	assert.Equal(t, []communikey.Choice{{ID: "tea", Label: "tea"}, {ID: "c", Label: "Coffee"}}, form.Fields[0].Choices)
	mootest.CheckRebuilds(t, ev, form)
}

func TestEditingChoicesInAFormWithoutSettings(t *testing.T) {
	const before, after = `[["a","A"],["b","B"]]`, `[["c","C"]]`
	edited := []communikey.Choice{{ID: "c", Label: "C"}}
	for name, c := range map[string]struct {
		from, want []string // the last two items
		choices    []communikey.Choice
		preset     string
	}{
		"in the tag":      {[]string{before, "{}"}, []string{after, "{}"}, edited, ""},
		"in the settings": {[]string{"", `{"options":["a"]}`}, []string{"", `{"options":` + after + `}`}, edited, ""},
		"in both":         {[]string{before, `{"options":["a"]}`}, []string{after, `{"options":` + after + `}`}, edited, ""},
		"all removed":     {[]string{before, `{"options":["a"]}`}, []string{"", "{}"}, nil, ""},
		"given a default": {[]string{before, "{}"}, []string{"c", `{"options":` + after + `}`}, edited, "c"},
	} {
		head := nostr.Tag{"field", "q", "option", "Q"}
		ev := mootest.Raw("club", 0, 30168, "", nostr.Tag{"d", "x"}, append(head, c.from...))
		form := mootest.Must(communikey.ParseForm(ev))
		mootest.CheckRebuilds(t, ev, form)
		form.Fields[0].Choices, form.Fields[0].Default = c.choices, c.preset
		ev = mootest.Sign("club", 1, form)
		assert.Equal(t, append(head, c.want...), ev.Tags[1], name)
		assert.Equal(t, c.choices, mootest.Must(communikey.ParseForm(ev)).Fields[0].Choices, name)
	}
}

func TestEncryptedResponse(t *testing.T) {
	ctx, answers := t.Context(), []communikey.Answer{{"why", "A secret"}}
	sealed := mootest.Must(communikey.Response{Form: at(30168, "club", "join"), Answers: answers}.Encrypt(ctx, mootest.Key("ana")))
	ev := mootest.Sign("ana", 0, sealed)
	assert.NotContains(t, ev.String(), "A secret")
	assert.Contains(t, ev.Tags, nostr.Tag{"encrypted"})
	r := mootest.Must(communikey.ParseResponse(ev))
	mootest.RequireProblem(t, application.Check(r), "content")
	for _, reader := range []string{"ana", "club"} {
		assert.Equal(t, answers, mootest.Must(r.Decrypt(ctx, mootest.Key(reader), pub(reader))).Answers)
	}
	_, err := r.Decrypt(ctx, mootest.Key("eve"), pub("eve"))
	require.Error(t, err)

	r.Payload = mootest.Must(mootest.Key("ana").Encrypt(ctx, `[null,["response","why","A secret"]]`, pub("club")))
	assert.Equal(t, answers, mootest.Must(r.Decrypt(ctx, mootest.Key("club"), pub("club"))).Answers)

	// This cipher panics if it is reached.
	r.Payload = strings.Repeat("\n", 132)
	_, err = r.Decrypt(ctx, struct{ nostr.Cipher }{}, pub("club"))
	require.Error(t, err)
}
