package agora_test

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const hour, day = 3600, 24 * 3600

var (
	pub    = mootest.Pub
	admins = []string{pub("admin"), pub("second admin")}
	wallet = agora.Providers{Keys: []string{pub("wallet")}}
)

func after(seconds int) nostr.Timestamp { return mootest.Epoch + nostr.Timestamp(seconds) }

// A story gathers events, each a second after the last. In every one Kim
// speaks for Kenya and Val for Venezuela.
type story struct {
	events []*nostr.Event
	clock  int
}

func newStory() *story {
	s := &story{}
	s.sign("admin", agora.Organizers{Appointed: []agora.Organizer{{PubKey: pub("kim"), Country: "KE"}, {PubKey: pub("val"), Country: "VE"}}})
	return s
}

func (s *story) now() moot.Option { return moot.At(after(s.clock)) }

func (s *story) add(ev *nostr.Event) *nostr.Event {
	s.events = append(s.events, ev)
	return ev
}

func (s *story) sign(who string, m moot.Model) *nostr.Event {
	s.clock++
	return s.add(mootest.Sign(who, s.clock, m))
}

func (s *story) raw(who string, kind int, content string, tags ...nostr.Tag) *nostr.Event {
	s.clock++
	return s.add(mootest.Raw(who, s.clock, kind, content, tags...))
}

func task(slug string, country agora.Country) agora.Action {
	return agora.Action{Slug: slug, Title: slug, Type: agora.ActionPhoto, Country: country}
}

func (s *story) submit(who string, action *nostr.Event) *nostr.Event {
	return s.sign(who, agora.Submission{Action: moot.AddressOf(action), Content: who})
}

// zap is an honest payment through the wallet.
func (s *story) zap(payer string, post *nostr.Event, sats int64) {
	s.sign("wallet", s.receipt(payer, post, sats))
}

func (s *story) receipt(payer string, post *nostr.Event, sats int64) agora.ZapReceipt {
	return receiptFor(mootest.Sign(payer, s.clock, requestFor(post, sats)), fmt.Sprintf("lnbc%d0n", sats))
}

func requestFor(post *nostr.Event, sats int64) agora.ZapRequest {
	return agora.ZapRequest{Recipient: post.PubKey, EventID: post.ID, Millisats: sats * 1000, Relays: []string{"ws://127.0.0.1"}}
}

func receiptFor(request *nostr.Event, prefix string) agora.ZapReceipt {
	r := mootest.Must(agora.ParseZapRequest(request))
	return agora.ZapReceipt{Recipient: r.Recipient, EventID: r.EventID, Request: request.String(), Invoice: mootest.Invoice(prefix, request.ID, request.String())}
}
