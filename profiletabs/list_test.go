package profiletabs_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profiletabs"
)

var ana, ben, cal, eve = mootest.Pub("ana"), mootest.Pub("ben"), mootest.Pub("cal"), mootest.Pub("eve")

// tabs is Ana's list as another app might write it.
func tabs(tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw("ana", 0, profiletabs.KindList, "", append(tags, nostr.Tag{"alt", "Tabs"})...)
}

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, profiletabs.List{
		Variables: []profiletabs.Variable{
			profiletabs.Follows(),
			{Name: "$pins", Tag: "e", From: profiletabs.Pointer{ID: mootest.ID("pins")}},
			{Name: "$topics", Tag: "t", From: profiletabs.Pointer{Kind: 30015, Author: "$follows", Identifier: "a:b"}},
		},
		Tabs: []profiletabs.Tab{{Label: "All"}, {Label: "Feed <&>", Filter: profiletabs.Filter{
			Kinds: []int{1, 6}, IDs: []string{"$pins"}, Authors: []string{}, Tags: []profiletabs.TagFilter{{"t", []string{"$topics"}}, {"p", []string{ben}}},
			Since: new(nostr.Timestamp(0)), Until: new(mootest.Epoch), Search: "$BTC", Limit: new(0),
		}}},
	}, profiletabs.ParseList)
}

func TestABrokenTabFailsAlone(t *testing.T) {
	for _, broken := range []string{
		``, `{"kinds":[1]`, `[]`, `{"authors":"$me"}`, `{"kinds":["1"]}`, `{"kinds":[null]}`, `{"kinds":[70000]}`, `{"#t":[1]}`, `{"limit":-1}`, `{"since":1.5}`, `{"search":[]}`,
	} {
		ev := tabs(nostr.Tag{"tab", "Broken", broken}, nostr.Tag{"tab", "Good", `{ "limit": 5, "kinds": [1], "ids": null }`})
		l := mootest.Must(profiletabs.ParseList(ev))
		assert.Equal(t, []profiletabs.Tab{{"Good", profiletabs.Filter{Kinds: []int{1}, Limit: new(5)}}}, l.Tabs, broken)
		mootest.RequireProblem(t, profiletabs.Validate(ev), "tab")
		mootest.CheckRebuilds(t, ev, l)
	}
}

func TestABadItemLeavesTheRestOfItsList(t *testing.T) {
	ev := tabs(nostr.Tag{"tab", "Some", `{"kinds":[null,1,"6",70000],"authors":[3,"$me"],"#t":["art",{}]}`})
	l := mootest.Must(profiletabs.ParseList(ev))
	assert.Equal(t, []profiletabs.Tab{{"Some", profiletabs.Filter{
		Kinds: []int{1}, Authors: []string{"$me"}, Tags: []profiletabs.TagFilter{{"t", []string{"art"}}},
	}}}, l.Tabs)
	mootest.RequireProblem(t, profiletabs.Validate(ev), "tab")
	mootest.CheckRebuilds(t, ev, l)
}

func TestUnknownMembersSurviveAnEdit(t *testing.T) {
	l := mootest.Must(profiletabs.ParseList(tabs(nostr.Tag{"tab", "Top", `{"sort":{"n":12345678901234567890123},"kinds":[1]}`})))
	require.NoError(t, l.Validate())
	l.Tabs[0].Label, l.Tabs[0].Filter.Kinds = "Best", []int{20}
	assert.Equal(t, nostr.Tag{"tab", "Best", `{"kinds":[20],"sort":{"n":12345678901234567890123}}`}, mootest.Sign("ana", 0, l).Tags[0])
}

func TestBadInputNamesTheTag(t *testing.T) {
	for _, tags := range []nostr.Tags{
		{{"var", "$me", "p", "a:3:" + eve + ":"}},
		{{"var", "follows", "p", "a:3:$me:"}},
		{{"var", "$x", "", "a:3:$me:"}},
		{{"var", "$x", "p", "a:1:$me:"}},
		{{"var", "$x", "p", "e:$me"}},
		{{"var", "$x", "p", "a:3:$y:"}},
		{{"var", "$x", "p", "a:3:$y:"}, {"var", "$y", "p", "a:3:$x:"}},
		{{"var", "$x", "p", "a:3:$me:"}, {"var", "$x", "e", "a:3:$me:"}},
		{{"tab", "X", `{"authors":["$nobody"]}`}},
		{{"tab", "X", `{"#e":["abc"]}`}},
		{{"tab", "", `{}`}},
	} {
		mootest.RequireProblem(t, profiletabs.Validate(tabs(tags...)), tags[0][0])
	}
	mootest.RequireProblem(t, profiletabs.Validate(mootest.Raw("ana", 0, profiletabs.KindList, "text")), "content", "alt")
	twice := profiletabs.Filter{Tags: []profiletabs.TagFilter{{"t", []string{"a"}}, {"t", []string{"b"}}}}
	mootest.RequireProblem(t, profiletabs.List{Tabs: []profiletabs.Tab{{"X", twice}}}.Validate(), "tab")
}
