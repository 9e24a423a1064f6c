package simulation

import (
	"context"
	"fmt"
	"sync"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// These stories are made up as they go, and have floods.

var garden = sync.OnceValue(func() hierarchy.Founding {
	return mootest.Must(hierarchy.Found(context.Background(), mootest.Key("founder"), hierarchy.Community{Slug: "garden", Name: "Garden"},
		[]hierarchy.Badge{{Name: "Steward"}, {Name: "Gardener"}}, moot.At(mootest.Epoch)))
})

func isBan(rec *record) bool { return rec.Kind == nostr.KindReporting }

// community is ranked: the founder appoints stewards, who admit and ban gardeners.
func (w *world) community() *story {
	s, c := &story{name: "community"}, garden().Community
	address := c.Address()
	s.loaders = []loader{loads("hierarchy.Load", with1(hierarchy.Load, address))}
	for _, ev := range garden().Events {
		if ev.Kind == hierarchy.KindCommunity {
			s.definition = w.ledger.add(s, lasting, ev).ID
		}
		w.ledger.add(s, authority, ev)
	}
	for i := range 2 {
		steward, gardener := fmt.Sprint("steward ", i), fmt.Sprint("gardener ", i)
		w.write(s, authority, "founder", c.Award(1, pub(steward)))
		w.write(s, content, steward, c.Award(2, pub(gardener)))
		w.write(s, content, gardener, hierarchy.Post{Community: address, Content: w.words()})
	}
	s.next = func() *nostr.Event {
		steward, gardener := w.person("steward", 3), w.person("gardener", 5)
		switch n := w.random.IntN(20); {
		case n < 6:
			return w.write(s, content, pick(w, []string{steward, gardener, gardener}), hierarchy.Post{Community: address, Content: w.words()})
		case n < 7:
			return w.write(s, content, "founder", c.Award(2, pub(w.person("newcomer", 20)))) // for whom subscriptions are replaced
		case n < 9:
			return w.write(s, content, steward, c.Award(2, pub(gardener)))
		case n < 10:
			return w.write(s, authority, "founder", c.Award(1, pub(steward)))
		case n < 13:
			return w.write(s, lasting, pick(w, []string{steward, "founder"}), hierarchy.MemberBan{Community: address, Offender: pub(gardener)})
		case n < 14 && w.oneIn(2):
			s.undone.Store(pub(steward), true)
			return w.write(s, lasting, "founder", hierarchy.MemberBan{Community: address, Offender: pub(steward)})
		case n < 15:
			post := w.some(s, func(rec *record) bool {
				return rec.Kind == moot.KindComment && rec.role == content && rec.PubKey != pub("founder")
			})
			return w.write(s, lasting, "founder", hierarchy.ContentBan{Community: address, EventID: post.ID, Offender: post.PubKey})
		case n < 16:
			return w.remove(s, isBan)
		case n < 18:
			return w.remove(s, func(rec *record) bool { return rec.Kind == hierarchy.KindAward })
		}
		return w.remove(s, func(rec *record) bool { return rec.Kind == moot.KindComment && rec.role != noise })
	}
	s.flood = func(n int) (string, []*nostr.Event) {
		member := w.person("gardener", 2)
		switch w.random.IntN(3) {
		case 0:
			return "posts by strangers", w.many(s, noise, n, func(i int) (string, moot.Model) {
				return fmt.Sprint("spammer ", i%20), hierarchy.Post{Community: address, Content: fmt.Sprint(i)}
			})
		case 1:
			return "posts by " + member, w.many(s, flooded, n, func(i int) (string, moot.Model) {
				return member, hierarchy.Post{Community: address, Content: fmt.Sprint(i)}
			})
		}
		return "edits by " + member, w.many(s, flooded, n, func(i int) (string, moot.Model) {
			return member, draft{Kind: nostr.KindArticle, Content: fmt.Sprint(i), Tags: nostr.Tags{{"d", "diary"}, {"A", address.String()}}}
		})
	}
	return s
}

// communikey has a moderator, who keeps the list of writers and bans them.
func (w *world) communikey() *story {
	s, club := &story{name: "communikey"}, pub("chat club")
	s.loaders = []loader{loads("communikey.Load", with1(communikey.Load, club))}
	list := func() *nostr.Event {
		return w.write(s, authority, "moderator", communikey.ProfileList{Slug: "chat", Members: []string{pub("talker 0"), pub("talker 1"), pub(fmt.Sprint("talker ", 2+w.random.IntN(2)))}})
	}
	s.definition = w.write(s, lasting, "chat club", communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9, 11, 1111), Lists: []communikey.Ref{{Address: moot.AddressOf(list())}}}},
	}).ID
	w.write(s, content, "talker 0", communikey.Message{Community: club, Content: w.words()})
	isMessage := func(rec *record) bool { return rec.Kind == 9 && rec.role == content }
	s.next = func() *nostr.Event {
		switch n, talker := w.random.IntN(10), w.person("talker", 4); {
		case n < 4:
			return w.write(s, content, talker, communikey.Message{Community: club, Content: w.words()})
		case n < 5:
			return list()
		case n < 7:
			return w.write(s, lasting, pick(w, []string{"moderator", "chat club"}), communikey.MemberBan{Community: club, Offender: pub(talker)})
		case n < 8:
			return w.write(s, lasting, "moderator", communikey.Hide(club, "Chat", w.some(s, isMessage).Event))
		case n < 9:
			return w.remove(s, isBan)
		}
		return w.remove(s, isMessage)
	}
	s.flood = func(n int) (string, []*nostr.Event) {
		who, r := "talker 1", flooded
		if w.oneIn(2) {
			who, r = "heckler", noise
		}
		return "messages by " + who, w.many(s, r, n, func(i int) (string, moot.Model) {
			return who, communikey.Message{Community: club, Content: fmt.Sprint(i)}
		})
	}
	return s
}

// tally is open to anyone, so a flood counts.
func (w *world) tally() *story {
	const entity, city = "decision:city-hilltop:01", "city-hilltop"
	s := &story{name: "tally"}
	s.loaders = []loader{loads("civic.LoadTally", with2(civic.LoadTally, entity, civic.Trust{Jurisdiction: city, Issuers: []string{pub("town hall")}}))}
	voice := func(stance civic.Stance) moot.Model {
		return civic.Voice{Entity: entity, Jurisdiction: city, Stance: stance}
	}
	stances := []civic.Stance{civic.StanceSupport, civic.StanceOppose}
	s.next = func() *nostr.Event {
		switch n, voter := w.random.IntN(6), w.person("voter", 6); {
		case n < 3:
			return w.write(s, content, voter, voice(pick(w, stances)))
		case n < 5:
			return w.write(s, authority, "town hall", civic.Attestation{Subject: pub(voter), Jurisdiction: city, Type: civic.AttestationMail})
		}
		return w.remove(s, func(*record) bool { return true })
	}
	for range 4 {
		s.next()
	}
	s.flood = func(n int) (string, []*nostr.Event) {
		if w.oneIn(2) {
			return "changes of mind", w.many(s, flooded, n, func(i int) (string, moot.Model) { return "voter 0", voice(stances[i%2]) })
		}
		return "voices", w.many(s, flooded, n, func(i int) (string, moot.Model) { return fmt.Sprint("puppet ", i), voice(stances[0]) })
	}
	return s
}
