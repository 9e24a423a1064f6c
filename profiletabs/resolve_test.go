package profiletabs_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profiletabs"
)

var (
	followsVar = nostr.Tag{"var", "$follows", "p", "a:3:$me:"}
	feedTab    = nostr.Tag{"tab", "Feed", `{"kinds":[1],"authors":["$follows"]}`}
)

func follows(who string, after int, keys ...string) *nostr.Event {
	var tags nostr.Tags
	for _, key := range keys {
		tags = append(tags, nostr.Tag{"p", key})
	}
	return mootest.Raw(who, after, 3, "", tags...)
}

func expand(events ...*nostr.Event) []profiletabs.Expanded {
	return mootest.Must(profiletabs.Resolve(ana, mootest.Noisy(1, events))).Tabs
}

func TestVariablesAreSplicedWhole(t *testing.T) {
	got := expand(
		tabs(followsVar, nostr.Tag{"var", "$members", "p", "a:30000:$me:club:2026"}, nostr.Tag{"var", "$me", "p", "a:3:$me:"},
			nostr.Tag{"tab", "Mixed", `{"authors":["$follows","` + eve + `","$me"],"#p":["$members"],"#t":["$me","$media","about $me"],"search":"$BTC","limit":7}`}),
		follows("ana", 0, ben, "not hex", ben, ana),
		mootest.Raw("ana", 0, 30000, "", nostr.Tag{"d", "club:2026"}, nostr.Tag{"p", cal}, nostr.Tag{"p"}))
	assert.Equal(t, []profiletabs.Expanded{{Label: "Mixed", Filters: nostr.Filters{{
		Authors: []string{ben, ana, eve}, Tags: nostr.TagMap{"p": {cal}, "t": {ana, "$media", "about $me"}}, Search: "$BTC", Limit: 7,
	}}}}, got)
}

func TestAnEmptyTabIsNotTheWholeRelay(t *testing.T) {
	deleted := follows("ana", 0, eve)
	for name, events := range map[string][]*nostr.Event{
		"no list":        nil,
		"follows nobody": {follows("ana", 0, ben), follows("ana", 1)},
		"only junk":      {follows("ana", 0, "npub1")},
		"forged":         {mootest.Forge(follows("ana", 0, eve))},
		"a stranger's":   {follows("eve", 0, eve)},
		"deleted":        {deleted, mootest.Sign("ana", 1, moot.Delete(deleted))},
	} {
		tab := expand(append(events, tabs(followsVar, feedTab))...)[0]
		assert.Empty(t, tab.Filters, name)
		assert.ErrorIs(t, tab.Err, profiletabs.ErrMatchesNothing, name)
	}
	for filter, want := range map[string]error{
		`{"authors":[]}`: profiletabs.ErrMatchesNothing, `{"kinds":[]}`: profiletabs.ErrMatchesNothing, `{"#t":[]}`: profiletabs.ErrMatchesNothing,
		`{"ids":["abc"]}`: profiletabs.ErrMatchesNothing, `{"limit":0}`: profiletabs.ErrMatchesNothing, `{"since":2,"until":1}`: profiletabs.ErrMatchesNothing,
		`{"authors":["$nobody"]}`: moot.ErrInvalid, `{"#title":["x"]}`: moot.ErrInvalid, `{"search":"$follows"}`: moot.ErrInvalid, `{"#t":["$loop"]}`: moot.ErrInvalid,
	} {
		got := expand(tabs(followsVar, nostr.Tag{"var", "$loop", "p", "a:3:$loop:"}, nostr.Tag{"tab", "X", filter}, feedTab), follows("ana", 0, ben, cal))
		assert.Empty(t, got[0].Filters, filter)
		assert.ErrorIs(t, got[0].Err, want, filter)
		assert.NoError(t, got[1].Err, filter)
	}
}

func TestClearingAndSpoofing(t *testing.T) {
	mine := tabs(feedTab)
	assert.Len(t, expand(mine, mootest.Sign("eve", 1, profiletabs.List{})), 1)
	cleared := mootest.Sign("ana", 1, profiletabs.List{})
	assert.Equal(t, nostr.Tags{{"alt", "Custom profile tabs"}}, cleared.Tags)
	assert.Empty(t, expand(mine, cleared))
	assert.Empty(t, expand(mootest.Resign("eve", mine)))
}

func TestLoadFollowsVariablesBehindVariables(t *testing.T) {
	topic := mootest.Raw("eve", 0, 1, "", nostr.Tag{"t", "bees"})
	list := tabs(nostr.Tag{"var", "$far", "p", "a:3:$follows:"}, followsVar, nostr.Tag{"var", "$topic", "t", "e:" + topic.ID},
		nostr.Tag{"var", "$unused", "p", "a:10000:$me:"}, nostr.Tag{"tab", "Far", `{"authors":["$far"],"search":"$topic"}`})
	assert.Equal(t, nostr.Filters{{IDs: []string{topic.ID}}, {Kinds: []int{3}, Authors: []string{ana}}},
		mootest.Must(profiletabs.Resolve(ana, []*nostr.Event{list})).VariableFilters())

	src := moot.NewMemorySource(list, topic, follows("ana", 0, ben, cal), follows("ben", 0, eve), follows("cal", 0, ana, eve), follows("eve", 0, cal))
	page, err := profiletabs.Load(t.Context(), src, ana)
	require.NoError(t, err)
	assert.Equal(t, nostr.Filters{{Authors: []string{eve, ana}, Search: "bees"}}, page.Tabs[0].Filters)

	down := errors.New("down")
	page, err = profiletabs.Load(t.Context(), mootest.Failing(src, 3, down), ana)
	require.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Empty(t, page.Tabs[0].Filters)
}

func manyFollows(n int) *nostr.Event {
	ev := &nostr.Event{PubKey: ana, Kind: 3}
	for i := range n {
		ev.Tags = append(ev.Tags, nostr.Tag{"p", mootest.ID(strconv.Itoa(i))})
	}
	return ev
}

func TestExpansionIsCapped(t *testing.T) {
	resolve := func(list, followed *nostr.Event) []profiletabs.Expanded {
		return mootest.Must(profiletabs.Resolve(ana, []*nostr.Event{list, followed}, moot.AssumeVerified())).Tabs
	}
	assert.ErrorIs(t, resolve(tabs(followsVar, feedTab), manyFollows(100_001))[0].Err, moot.ErrTooLarge)

	many := resolve(tabs(append(slices.Repeat(nostr.Tags{feedTab}, 1000), followsVar)...), manyFollows(50_000))
	assert.Len(t, many[0].Filters[0].Authors, 50_000)
	assert.ErrorIs(t, many[999].Err, moot.ErrTooLarge)

	chain := nostr.Tags{{"var", "$0", "p", "a:3:$me:"}, {"tab", "8", `{"authors":["$7"]}`}, {"tab", "9", `{"authors":["$8"]}`}}
	for i := range 8 {
		chain = append(chain, nostr.Tag{"var", "$" + strconv.Itoa(i+1), "p", "a:3:$" + strconv.Itoa(i) + ":"})
	}
	deep := resolve(tabs(chain...), follows("ana", 0, ana))
	assert.NoError(t, deep[0].Err)
	assert.ErrorIs(t, deep[1].Err, moot.ErrInvalid)
}

func TestVariablesCannotMultiplyQueriesOrBytes(t *testing.T) {
	resolve := func(events ...*nostr.Event) []profiletabs.Expanded {
		return mootest.Must(profiletabs.Resolve(ana, events, moot.AssumeVerified())).Tabs
	}
	fanOut := func(slugs ...string) []profiletabs.Expanded {
		tags := nostr.Tags{followsVar}
		for i, slug := range slugs {
			name := "$v" + strconv.Itoa(i)
			tags = append(tags, nostr.Tag{"var", name, "p", "a:30000:$follows:" + slug}, nostr.Tag{"tab", name, `{"authors":["` + name + `"]}`})
		}
		return resolve(tabs(tags...), manyFollows(40_000))
	}
	got := fanOut("a", "b", "c", "a")
	require.ErrorIs(t, got[2].Err, moot.ErrTooLarge)
	require.ErrorIs(t, got[3].Err, profiletabs.ErrMatchesNothing, "it names no new event")
	require.ErrorIs(t, fanOut(strings.Repeat("x", 10_000))[0].Err, moot.ErrTooLarge)

	long := nostr.Tags{{"x", strings.Repeat("x", 256_000)}, {"var", "$x", "x", "a:16769:$me:"}}
	got = resolve(tabs(append(long, slices.Repeat(nostr.Tags{{"tab", "X", `{"#t":["$x"]}`}}, 2000)...)...))
	require.NoError(t, got[0].Err)
	assert.ErrorIs(t, got[1999].Err, moot.ErrTooLarge)
}

func TestALargeVariableSpoilsOnlyItsOwnTabs(t *testing.T) {
	followed := manyFollows(2000)
	events := []*nostr.Event{followed, tabs(followsVar, nostr.Tag{"var", "$far", "p", "a:3:$follows:"}, nostr.Tag{"var", "$muted", "p", "a:10000:$follows:"},
		nostr.Tag{"tab", "Far", `{"authors":["$far"]}`}, nostr.Tag{"tab", "Muted", `{"authors":["$muted"]}`}, feedTab,
		nostr.Tag{"tab", "Mine", `{"authors":["$me"],"#t":["go"]}`})}
	for _, tag := range followed.Tags {
		events = append(events, &nostr.Event{ID: tag[1], PubKey: tag[1], Kind: 3, Tags: followed.Tags})
	}
	events = append(events, &nostr.Event{ID: mootest.ID("muted"), PubKey: followed.Tags[0][1], Kind: 10000, Tags: followed.Tags})
	got := mootest.Must(profiletabs.Resolve(ana, events, moot.AssumeVerified())).Tabs
	require.ErrorIs(t, got[0].Err, moot.ErrTooLarge)
	for i, authors := range []int{2000, 2000, 1} {
		require.NoError(t, got[i+1].Err)
		assert.Len(t, got[i+1].Filters[0].Authors, authors)
	}
}

func TestAVariableFromTheListItself(t *testing.T) {
	published := tabs(nostr.Tag{"var", "$topics", "t", "a:16769:$me:"}, nostr.Tag{"tab", "Topics", `{"#t":["$topics"]}`}, nostr.Tag{"t", "bees"})
	assert.Equal(t, nostr.Filters{{Tags: nostr.TagMap{"t": {"bees"}}}}, expand(published)[0].Filters)

	draft := mootest.Must(profiletabs.ParseList(published))
	draft.Extra = nostr.Tags{{"t", "wasps"}}
	assert.Equal(t, nostr.Filters{{Tags: nostr.TagMap{"t": {"wasps"}}}}, mootest.Must(draft.Preview(ana, []*nostr.Event{published})).Tabs[0].Filters)
}

// Whatever a tab says, a relay is never sent an empty list or broken JSON.
func FuzzTab(f *testing.F) {
	f.Add(`{"kinds":[1],"authors":["$me","$x"],"#t":["$x"],"since":1,"limit":2,"search":"$me","x":null}`, "a:3:$me:")
	f.Add(`{"#\"":["a"],"ids":[]}`, "e:"+mootest.ID("x"))
	followed := follows("ana", 0, ben)
	f.Fuzz(func(t *testing.T, filter, pointer string) {
		ev := &nostr.Event{PubKey: ana, Kind: profiletabs.KindList, Tags: nostr.Tags{{"var", "$x", "p", pointer}, {"tab", "X", filter}, {"alt", "x"}}}
		mootest.CheckEvent(t, ev, profiletabs.ParseList)
		for _, tab := range mootest.Must(profiletabs.Resolve(ana, []*nostr.Event{ev, followed}, moot.AssumeVerified())).Tabs {
			require.NotEqual(t, tab.Err == nil, tab.Filters == nil)
			for _, filter := range tab.Filters {
				require.False(t, match.Nothing(filter))
				require.True(t, json.Valid([]byte(filter.String())))
			}
		}
	})
}

func BenchmarkScaleResolve(b *testing.B) {
	list := tabs(followsVar, nostr.Tag{"var", "$far", "p", "a:3:$follows:"}, nostr.Tag{"tab", "Far", `{"authors":["$far"]}`})
	mootest.Scale(b, func(n int) func() {
		events := []*nostr.Event{list, manyFollows(n)}
		for _, tag := range events[1].Tags {
			events = append(events, &nostr.Event{ID: tag[1], PubKey: tag[1], Kind: 3, Tags: nostr.Tags{tag}})
		}
		return func() {
			require.NoError(b, mootest.Must(profiletabs.Resolve(ana, events, moot.AssumeVerified())).Tabs[0].Err)
		}
	})
}
