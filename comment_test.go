package moot_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const relay = "wss://relay.example.com"

func TestComment(t *testing.T) {
	article := moot.TargetOf(mootest.Raw("ben", 0, 30023, "", nostr.Tag{"d", "a"}))
	article.Relay = relay
	country := moot.Target{External: "iso3166:KE", ExternalKind: "iso3166"}
	parent := moot.Target{ID: mootest.ID("parent"), Kind: 1111, Author: ben, Relay: relay}
	mootest.CheckModel(t, moot.Comment{Root: article, Parent: article, Mentions: []string{ana}, Content: "Yes"}, moot.ParseComment)
	mootest.CheckModel(t, moot.Comment{Root: country, Parent: parent, Content: "No"}, moot.ParseComment)
	mootest.CheckModel(t, moot.Comment{Root: country, Parent: country, Mentions: []string{ana}}, moot.ParseComment)

	top := mootest.Must(moot.ParseComment(mootest.Sign("ana", 0, moot.Comment{Root: article})))
	assert.True(t, top.IsTopLevel(), "an e beside the a is no reply")
	reply := mootest.Must(moot.ParseComment(mootest.Sign("ben", 1, top.Reply("Why?"))))
	assert.False(t, reply.IsTopLevel())
	assert.Equal(t, article, reply.Root)
	assert.Equal(t, moot.Target{ID: top.ID, Kind: 1111, Author: ana}, reply.Parent)
}

func TestCommentAsOthersWriteIt(t *testing.T) {
	id, address := mootest.ID("x"), "30023:"+ben+":a"
	ev := mootest.Raw("ana", 0, 1111, "",
		nostr.Tag{"A", address, relay}, nostr.Tag{"K", "30023"}, nostr.Tag{"P", ben},
		nostr.Tag{"e", id, "", ""}, nostr.Tag{"k", "1111"}, nostr.Tag{"p", ana, "not a relay"})
	c := mootest.Must(moot.ParseComment(ev))
	require.NoError(t, c.Validate())
	assert.Equal(t, moot.Target{ID: id, Kind: 1111, Author: ana}, c.Parent)
	c.Content = "edited"
	assert.Equal(t, ev.Tags, mootest.Sign("ana", 0, c).Tags)

	mentionFirst := mootest.Must(moot.ParseComment(mootest.Raw("ana", 0, 1111, "",
		nostr.Tag{"p", ana}, nostr.Tag{"E", id}, nostr.Tag{"K", "20"}, nostr.Tag{"e", id, "", ben}, nostr.Tag{"k", "20"}, nostr.Tag{"p", ben})))
	assert.Equal(t, ben, mentionFirst.Parent.Author)
	assert.Equal(t, []string{ana}, mentionFirst.Mentions)

	broken := mootest.Must(moot.ParseComment(mootest.Raw("ana", 0, 1111, "", nostr.Tag{"A", address}, nostr.Tag{"K", "1"}, nostr.Tag{"P", ana})))
	mootest.RequireProblem(t, broken.Validate(), "K", "P", "a")
	_, err := moot.ParseComment(mootest.Raw("ana", 0, 1111, ""))
	mootest.RequireProblem(t, err, "A")
	mootest.RequireProblem(t, moot.Comment{Root: moot.TargetOf(mootest.Raw("ben", 0, 1, ""))}.Validate(), "K")
}

func TestAReplyKeepsItsRootAndInventsNothing(t *testing.T) {
	id, ana := mootest.ID("article"), mootest.Pub("ana")
	article := moot.Address{Kind: 30023, PubKey: ana, Identifier: "x"}
	reply := func(tags ...nostr.Tag) (*nostr.Event, error) {
		return mootest.Must(moot.ParseComment(mootest.Raw("ben", 0, 1111, "hi", tags...))).Reply("yes").Build(ana, mootest.Epoch)
	}
	for _, tags := range []nostr.Tags{
		{{"E", id}, {"K", "30023"}, {"P", ana}, {"a", article.String()}, {"k", "30023"}, {"p", ana}},
		{{"A", article.String()}, {"a", article.String()}, {"e", id}, {"k", "30023"}},
		{{"E", id}, {"a", article.String()}, {"e", id}, {"k", "30023"}},
	} {
		root := mootest.Must(moot.ParseComment(mootest.Must(reply(tags...)))).Root
		assert.Equal(t, moot.Target{ID: id, Address: article, Kind: 30023, Author: ana}, root, tags)
	}
	_, err := reply(nostr.Tag{"E", id}, nostr.Tag{"P", ana})
	mootest.RequireProblem(t, err, "K")
}
