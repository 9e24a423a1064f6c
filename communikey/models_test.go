package communikey_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/nbd-wtf/go-nostr/nip19"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/internal/wire/model"
)

const (
	relay  = "wss://relay.example.com"
	relay2 = "wss://two.example.com"
)

var pub = mootest.Pub

func at(kind int, owner, slug string) moot.Address {
	return moot.Address{Kind: kind, PubKey: pub(owner), Identifier: slug}
}

func refs(addresses ...moot.Address) (list []communikey.Ref) {
	for _, a := range addresses {
		list = append(list, communikey.Ref{Address: a})
	}
	return list
}

func TestModelRules(t *testing.T) {
	club, form := pub("club"), communikey.Ref{at(30168, "club", "join"), relay}
	mootest.CheckModel(t, communikey.Community{
		Relays: []communikey.Relay{{URL: relay}, {relay2, true}}, Blossom: []string{"https://b.example.com"},
		Mints: []communikey.Mint{{"https://m.example.com", "cashu"}}, Terms: communikey.Terms{ID: mootest.ID("tos"), Relay: relay},
		Location: "Lisbon", Geohash: "eycs0", Description: "A club", Retention: []communikey.Retention{{1, 60, communikey.RetainSeconds}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9)}, {
			Name: "Forum", Kinds: []communikey.SectionKind{{11, "room"}}, Fees: []communikey.Fee{{10, "sat", nil}, {5, "msats", new(11)}},
			Lists: []communikey.Ref{{at(30000, "club", "a:b"), relay}}, Badges: refs(at(30009, "bot", "m")), ReadBadges: refs(at(30009, "bot", "r")),
			Form: form, Roles: []communikey.Role{{Labels: []string{"admin", "team"}}, {[]string{"ceo"}, new(11)}}, Exclusive: true,
			Retention: []communikey.Retention{{11, 5, communikey.RetainEvents}}, Relays: []string{relay2},
		}},
	}, communikey.ParseCommunity)

	for _, g := range []communikey.Targeting{
		{Publication: moot.Target{ID: mootest.ID("x"), Kind: 1, Author: pub("ben"), Relay: relay}, Destinations: []communikey.Destination{{club, relay}, {pub("b"), relay2}}},
		{Publication: moot.Target{Address: at(30023, "ben", "x"), Kind: 30023, Author: pub("ben")}, Destinations: []communikey.Destination{{Community: club}, {pub("b"), relay}}},
		{Publication: moot.Target{Kind: 1}, Destinations: []communikey.Destination{{club, relay}}, Relays: []string{relay2}},
	} {
		g.Slug = "x"
		mootest.CheckModel(t, g, communikey.ParseTargeting)
	}
	mootest.CheckModel(t, communikey.Message{Community: club, Content: "Hi"}, communikey.ParseMessage)
	mootest.CheckModel(t, communikey.ForumPost{Community: club, Title: "T", Content: "Hi"}, communikey.ParseForumPost)
	mootest.CheckModel(t, communikey.ProfileList{Slug: "x", Title: "X", Members: []string{club}, Form: form}, communikey.ParseProfileList)
	mootest.CheckModel(t, communikey.Badge{
		Slug: "x", Name: "X", Description: "D", Image: "https://example.com/x.png", Community: club, Form: form,
	}, communikey.ParseBadge)
	mootest.CheckModel(t, application, communikey.ParseForm)
	legacy := application
	legacy.Legacy = true
	mootest.CheckModel(t, legacy, communikey.ParseForm)
	mootest.CheckModel(t, communikey.Response{
		Form: form.Address, Badge: at(30009, "bot", "m"), Recipient: club, Answers: []communikey.Answer{{"why", "Because"}, {"skip", ""}},
	}, communikey.ParseResponse)
}

func TestWireExamples(t *testing.T) {
	examples := mootest.WireExamples(t, communikey.KindCommunity, communikey.KindTargeting, communikey.KindMessage, 30009)
	assert.Len(t, examples, 5)
	for _, row := range examples {
		require.NoError(t, communikey.Validate(row.Event), row.Name)
		mootest.CheckRebuilds(t, row.Event, mootest.Must(model.Parse(row.Event,
			model.Of(communikey.ParseCommunity), model.Of(communikey.ParseTargeting), model.Of(communikey.ParseMessage), model.Of(communikey.ParseBadge))))
	}
}

func TestSectionsKeepTheirOwnTagsThroughAnEdit(t *testing.T) {
	badge := at(30009, "bot", "m").String()
	ev := mootest.Raw("club", 0, 10222, "", nostr.Tag{"k", "7"},
		nostr.Tag{"content", "A"}, nostr.Tag{"k", "9"}, nostr.Tag{"description", "Old"}, nostr.Tag{"access", "members"}, nostr.Tag{"a", badge, "write"},
		nostr.Tag{"content", "B"}, nostr.Tag{"r", relay2, "content"}, nostr.Tag{"k", "1"}, nostr.Tag{"fee", "3"}, nostr.Tag{"exclusive", "yes"},
		nostr.Tag{"r", relay}, nostr.Tag{"client", "x"})
	require.NoError(t, communikey.Validate(ev))
	c := mootest.Must(communikey.ParseCommunity(ev))
	assert.Equal(t, []communikey.Relay{{URL: relay}}, c.Relays)
	assert.Equal(t, []communikey.Fee{{Amount: 3, Unit: "sat"}}, c.Sections[1].Fees)
	assert.False(t, c.Sections[1].Exclusive)

	c.Description, c.Sections[0], c.Sections[1] = "New", c.Sections[1], c.Sections[0]
	assert.Equal(t, nostr.Tags{
		{"r", relay}, {"description", "New"}, {"k", "7"}, {"client", "x"},
		{"content", "B"}, {"k", "1"}, {"fee", "3"}, {"r", relay2, "content"}, {"exclusive", "yes"},
		{"content", "A"}, {"k", "9"}, {"badge", badge}, {"access", "members"},
	}, mootest.Sign("club", 0, c).Tags)
}

func TestBadInputNamesTheTag(t *testing.T) {
	mootest.RequireProblem(t, communikey.Community{
		Blossom: []string{"ftp://x"}, Terms: communikey.Terms{URL: "javascript:x"}, Geohash: "oil",
		Sections: []communikey.Section{{
			Kinds: communikey.Kinds(70000), Fees: []communikey.Fee{{Amount: -1}}, Lists: refs(at(30009, "a", "x")), Badges: refs(at(30000, "a", "x")),
			Retention: []communikey.Retention{{}},
		}},
	}.Validate(), "r", "blossom", "tos", "g", "content", "k", "fee", "a", "badge", "retention")
	mootest.RequireProblem(t, communikey.Validate(mootest.Raw("ana", 0, 9, "", nostr.Tag{"h", pub("a")}, nostr.Tag{"h", pub("b")})), "h")
	mootest.RequireProblem(t, communikey.ForumPost{}.Validate(), "h")
	mootest.RequireProblem(t, communikey.NewTargeting(9).Validate(), "k", "p")
}

func TestTargetingShapes(t *testing.T) {
	id, a, b, ben := mootest.ID("x"), pub("a"), pub("b"), pub("ben")
	article := at(30023, "ben", "x")
	byID := moot.Target{ID: id, Kind: 1, Author: ben}
	type to = []communikey.Destination
	for name, c := range map[string]struct {
		tags        nostr.Tags
		publication moot.Target
		to          to
		loose       []string
	}{
		"author in the relay's place": {nostr.Tags{{"e", id, ben}, {"k", "1"}, {"p", a}, {"p", a}}, byID, to{{a, ""}}, nil},
		"marker before the author, relays grouped": {
			nostr.Tags{{"e", id, "", "mention", ben}, {"k", "1"}, {"p", a}, {"p", b}, {"r", relay}, {"r", relay2}}, byID, to{{a, relay}, {b, relay2}}, nil,
		},
		"relays as a set": {nostr.Tags{{"e", id, "", ben}, {"k", "1"}, {"p", a}, {"p", b}, {"r", relay}}, byID, to{{a, ""}, {b, ""}}, []string{relay}},
		"h for targets, p for the author": {
			nostr.Tags{{"k", "1"}, {"p", ben}, {"p", ben}, {"e", id}, {"h", a, relay}, {"h", b}}, byID, to{{a, relay}, {b, ""}}, nil,
		},
		"both references and no k": {
			nostr.Tags{{"h", a}, {"a", article.String()}, {"e", id}}, moot.Target{ID: id, Address: article, Kind: 30023, Author: ben}, to{{a, ""}}, nil,
		},
		"spurious address": {
			nostr.Tags{{"a", "34550:" + a + ":communikey"}, {"k", "34550"}, {"p", a}, {"e", id}}, moot.Target{ID: id}, to{{a, ""}}, nil,
		},
		"address of a community": {nostr.Tags{{"h", a}, {"a", "32222:" + a + ":x", relay, "community"}, {"k", "1"}}, moot.Target{Kind: 1}, to{{a, ""}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			ev := mootest.Raw("ana", 0, 30222, "", append(c.tags, nostr.Tag{"d", "x"})...)
			for range 2 { // as it came, and as it is built
				require.NoError(t, communikey.Validate(ev))
				g := mootest.Must(communikey.ParseTargeting(ev))
				assert.Equal(t, c.publication, g.Publication)
				assert.Equal(t, c.to, g.Destinations)
				assert.Equal(t, c.loose, g.Relays)
				ev = mootest.Sign("ana", 0, g)
			}
			assert.Nil(t, ev.Tags.Find("h"))
		})
	}

	built := mootest.Sign("ana", 0, communikey.Targeting{Publication: byID, Destinations: to{{Community: a}}})
	assert.Equal(t, nostr.Tag{"e", id, "", ben}, built.Tags[1], "the author stays fourth")
}

func TestAParsedCommunityNamesItself(t *testing.T) {
	c := newStory().resolve().Community()
	assert.Equal(t, communikey.Pointer{pub("club"), []string{relay, relay2}}, c.Pointer())
	assert.Equal(t, communikey.Destination{pub("club"), relay}, c.Destination())
}

func TestAThirteenthTargetIsAnError(t *testing.T) {
	g := communikey.NewTargeting(1)
	for i := range 12 {
		g.Destinations = append(g.Destinations, communikey.Destination{Community: mootest.ID(fmt.Sprint(i))})
	}
	ev := mootest.Sign("ana", 0, g)
	ev.Tags = append(ev.Tags, nostr.Tag{"p", pub("13")})
	g = mootest.Must(communikey.ParseTargeting(ev))
	assert.Len(t, g.Destinations, 13)
	mootest.RequireProblem(t, g.Validate(), "p")
	_, err := g.Build(pub("ana"), 0)
	mootest.RequireProblem(t, err, "p")
}

func TestBadgeNamesItsCommunityInADialect(t *testing.T) {
	ev := mootest.Raw("bot", 0, 30009, "", nostr.Tag{"d", "m"}, nostr.Tag{"a", at(10222, "club", "").String()}, nostr.Tag{"h", pub("club")})
	b := mootest.Must(communikey.ParseBadge(ev))
	assert.Equal(t, pub("club"), b.Community)
	mootest.CheckRebuilds(t, ev, b)
	b.Community = pub("other")
	assert.Equal(t, nostr.Tags{{"d", "m"}, {"p", pub("other")}, {"a", at(10222, "other", "").String()}}, mootest.Sign("bot", 0, b).Tags)
}

func TestPointer(t *testing.T) {
	p := communikey.Pointer{pub("club"), []string{"wss://b.example.com/a+b?x=1&y=2", relay}}
	link := "ncommunity://" + p.PubKey + "?relay=wss%3A%2F%2Fb.example.com%2Fa%2Bb%3Fx%3D1%26y%3D2&relay=wss%3A%2F%2Frelay.example.com"
	assert.Equal(t, link, string(mootest.Must(p.MarshalText())))
	assert.Equal(t, p, mootest.Must(communikey.ParsePointer(link+"&relay=javascript%3Ax&relay=%zz&other=1")))

	npub := mootest.Must(nip19.EncodePublicKey(p.PubKey))
	for _, text := range []string{p.PubKey, npub, "ncommunity://" + npub, " NCOMMUNITY://" + strings.ToUpper(p.PubKey) + "/"} {
		assert.Equal(t, "ncommunity://"+p.PubKey, mootest.Must(communikey.ParsePointer(text)).String())
	}
	_, err := communikey.ParsePointer("ncommunity://abc")
	require.ErrorIs(t, err, moot.ErrInvalid)
	_, err = communikey.ParsePointer(link + strings.Repeat("&", 1<<14))
	require.ErrorIs(t, err, moot.ErrTooLarge)
}

func FuzzParsePointer(f *testing.F) {
	f.Add("ncommunity://" + pub("club") + "?relay=wss%3A%2F%2Fa&relay=ws://b/+")
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := communikey.ParsePointer(text); err == nil && len(text) < 4000 {
			require.Equal(t, p, mootest.Must(communikey.ParsePointer(string(mootest.Must(p.MarshalText())))))
		}
	})
}

func TestMediaURLs(t *testing.T) {
	hash := mootest.ID("file")
	c := communikey.Community{Blossom: []string{"https://a.example.com/", "https://b.example.com/x"}}
	assert.Equal(t, []string{"https://a.example.com/" + hash + ".png", "https://b.example.com/x/" + hash + ".png"},
		mootest.Must(c.MediaURLs("https://gone.example.com/u/"+strings.ToUpper(hash)+".png?w=1")))
	assert.Equal(t, "https://a.example.com/"+hash, mootest.Must(c.MediaURLs(hash))[0])
	for _, media := range []string{"", "https://x/cat.png", hash + ".png%22%3E", hash + "/../admin"} {
		_, err := c.MediaURLs(media)
		mootest.RequireProblem(t, err, "media")
	}
}
