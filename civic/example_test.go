package civic_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
)

// sign keeps the examples short. A real program handles the error.
func sign(key moot.Key, m moot.Model, opts ...moot.Option) *nostr.Event {
	ev, err := moot.Sign(context.Background(), key, m, opts...)
	if err != nil {
		panic(err)
	}
	return ev
}

func ExampleResolveTally() {
	issuer, ana, ben := moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	events := []*nostr.Event{
		sign(issuer, civic.Attestation{Subject: ana.PubKey(), Jurisdiction: "city-a", Type: civic.AttestationPhysical}),
		sign(ana, civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceSupport}),
		sign(ben, civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceOppose, Dialect: civic.DialectClient}),
	}

	tally, err := civic.ResolveTally("item-6", civic.Trust{Jurisdiction: "city-a", Issuers: []string{issuer.PubKey()}}, events)
	if err != nil {
		panic(err)
	}
	fmt.Printf("attested %+v\nunattested %+v\n", tally.Attested, tally.Unattested)
	// Output:
	// attested {Support:1 Oppose:0 Watching:0}
	// unattested {Support:0 Oppose:1 Watching:0}
}

func ExampleResolveTallies() {
	ev := sign(moot.GenerateKey(), civic.Voice{Entity: "item-7", Jurisdiction: "city-a", Stance: civic.StanceWatching})

	tallies, _ := civic.ResolveTallies([]string{"item-6", "item-7"}, civic.Trust{}, []*nostr.Event{ev})
	for _, tally := range tallies {
		fmt.Println(tally.Entity, tally.All.Total())
	}
	// Output:
	// item-6 0
	// item-7 1
}

func ExampleLoadTally() {
	relay := moot.NewMemorySource(sign(moot.GenerateKey(), civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceSupport}))

	tally, err := civic.LoadTally(context.Background(), relay, "item-6", civic.Trust{})
	fmt.Println(tally.All.Support, err)
	// Output: 1 <nil>
}

func ExampleResolveEntities() {
	clerk := moot.GenerateKey()
	events := []*nostr.Event{
		sign(clerk, civic.Entity{Slug: "item-6", Jurisdiction: "city-a", Type: civic.EntityAgendaItem, Title: "Fell the oaks"}),
		sign(moot.GenerateKey(), civic.Entity{Slug: "item-6", Jurisdiction: "city-a", Type: civic.EntityAgendaItem, Title: "Free cake"}),
	}

	entities, _ := civic.ResolveEntities("city-a", []string{clerk.PubKey()}, events)
	for _, entity := range entities.List {
		fmt.Println(entity.Slug, entity.Title)
	}
	// Output: item-6 Fell the oaks
}

func ExampleLoadEntities() {
	ctx, clerk := context.Background(), moot.GenerateKey()
	relay := moot.NewMemorySource(
		sign(clerk, civic.Entity{Slug: "item-6", Jurisdiction: "city-a", Type: civic.EntityAgendaItem, Title: "Fell the oaks"}),
		sign(moot.GenerateKey(), civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceOppose}))

	entities, _ := civic.LoadEntities(ctx, relay, "city-a", []string{clerk.PubKey()})
	tally, _ := civic.LoadTally(ctx, relay, "item-6", civic.Trust{})
	if entity, ok := entities.Find(tally.Entity); ok {
		fmt.Printf("%s: %d against\n", entity.Title, tally.All.Oppose)
	}
	// Output: Fell the oaks: 1 against
}

func ExampleResolveDiscussion() {
	events := []*nostr.Event{
		sign(moot.GenerateKey(), civic.Comment{Entity: "item-6", Content: "Keep the oaks."}),
		sign(moot.GenerateKey(), civic.Comment{Entity: "item-6", Deleted: true}),
	}

	discussion, _ := civic.ResolveDiscussion("item-6", civic.Trust{}, events)
	fmt.Println(len(discussion.Comments), discussion.Comments[0].Content)
	// Output: 1 Keep the oaks.
}

func ExampleResolveProgress() {
	organiser, ana, ben := moot.GenerateKey(), moot.GenerateKey(), moot.GenerateKey()
	created := sign(organiser, civic.Action{
		Jurisdiction: "city-a", Initiative: "oaks", Type: civic.ActionSignature, Description: "Sign the petition", TargetCount: new(4),
	})
	petition := moot.AddressOf(created)
	events := []*nostr.Event{
		created, sign(ana, civic.Commitment{Action: petition}), sign(ben, civic.Commitment{Action: petition}),
		sign(ana, civic.Completion{Action: petition}),
	}

	progress, _ := civic.ResolveProgress(petition, events)
	percent, _ := progress.Percent()
	fmt.Printf("%d committed, %d done, %.0f%%\n", len(progress.Commitments), len(progress.Completions), percent)
	// Output: 2 committed, 1 done, 25%
}

func ExampleResolveRoll() {
	issuer, ana := moot.GenerateKey(), moot.GenerateKey().PubKey()
	events := []*nostr.Event{sign(issuer, civic.Attestation{Subject: ana, Jurisdiction: "city-a", Type: civic.AttestationMail})}
	trust := civic.Trust{Jurisdiction: "city-a", Issuers: []string{issuer.PubKey()}}

	today, _ := civic.ResolveRoll(trust, events)
	later, _ := civic.ResolveRoll(trust, events, moot.At(time.Now().AddDate(2, 0, 0)))
	fmt.Println(today.IsAttested(ana), later.IsAttested(ana), later.Ignored()[0].Reason)
	// Output: true false expired
}

func ExampleResolveVouchers() {
	ana, ben := moot.GenerateKey().PubKey(), moot.GenerateKey()

	vouchers, _ := civic.ResolveVouchers(ana, []*nostr.Event{sign(ben, civic.Vouch{Subject: ana, Content: "My neighbour"})})
	fmt.Println(vouchers.Keys[0] == ben.PubKey(), vouchers.Vouches[0].Content)
	// Output: true My neighbour
}

func ExampleResolveKeyLinks() {
	old, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	ana, thief := moot.GenerateKey(), moot.GenerateKey()
	first, _ := civic.NewKeyLink(old, ana.PubKey())
	rival, _ := civic.NewKeyLink(old, thief.PubKey())

	links, _ := civic.ResolveKeyLinks([]*nostr.Event{sign(ana, first, moot.At(100)), sign(thief, rival, moot.At(200))})
	owner, _ := links.NewKey(first.OldKey)
	fmt.Println(owner == ana.PubKey(), len(links.Conflicts))
	// Output: true 1
}

func ExampleResolveHistory() {
	old, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	ana := moot.GenerateKey()
	link, _ := civic.NewKeyLink(old, ana.PubKey())
	events := []*nostr.Event{
		sign(ana, link), sign(ana, civic.Provenance{TotalVoices: new(500)}),
		sign(ana, civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceSupport}),
	}

	history, _ := civic.ResolveHistory(ana.PubKey(), nil, []civic.OldRecord{{OldKey: link.OldKey, TotalVoices: 7}}, events)
	fmt.Println("claimed", *history.Claimed.TotalVoices, "seen", *history.Derived.TotalVoices, "merged", *history.Merged.TotalVoices)
	// Output: claimed 500 seen 1 merged 8
}

func ExampleResolveInbox() {
	relay := moot.GenerateKey()
	events := []*nostr.Event{
		sign(relay, civic.Notification{Type: civic.NotificationVoiceThresholdReached, Jurisdiction: "city-a", Content: `{"voice_count":5}`}),
		sign(relay, civic.Notification{Type: civic.NotificationVoiceThresholdReached, Jurisdiction: "city-a", Content: `{"voice_count":25}`}),
	}

	inbox, _ := civic.ResolveInbox(civic.Subscription{Jurisdiction: "city-a", Threshold: new(10)}, []string{relay.PubKey()}, events)
	fmt.Println(len(inbox.Notifications), inbox.Notifications[0].Content)
	// Output: 1 {"voice_count":25}
}

func ExampleCheckWrite() {
	ev := sign(moot.GenerateKey(), civic.Comment{Entity: "item-6", Content: "Keep the oaks."}, moot.At(1000))
	fmt.Println(civic.CheckWrite(ev, time.Unix(1300, 0)))
	fmt.Println(civic.CheckWrite(ev, time.Unix(1301, 0)))
	// Output:
	// <nil>
	// invalid: created_at "1000": must be within 300 seconds of the relay's clock, which reads 1301
}

func ExampleVoice() {
	key := moot.GenerateKey()
	ev := sign(key, civic.Voice{Entity: "item-6", Jurisdiction: "city-a", Stance: civic.StanceSupport, Dialect: civic.DialectClient}, moot.At(1000))
	fmt.Println(ev.Tags, ev.Content)

	v, _ := civic.ParseVoice(ev)
	v.Revoked = true
	ev = sign(key, v, moot.At(2000))
	fmt.Println(ev.Tags, ev.Content)
	// Output:
	// [[d item-6] [j city-a] [stance support]] civicos:voice:v1:item-6:support:1000
	// [[d item-6]] civicos:voice:v1:item-6:revoke:2000
}

func ExampleInitiative() {
	ev := sign(moot.GenerateKey(), civic.Initiative{Jurisdiction: "city-a", Topic: "oaks"})
	_, err := civic.ParseVoice(ev)
	fmt.Println(ev.Kind, ev.Tags.GetD())
	fmt.Println(err)
	// Output:
	// 30800 initiative:city-a:oaks
	// wrong kind of event: it announces an initiative, and is not a voice
}

func ExampleEntity() {
	ev := sign(moot.GenerateKey(), civic.Entity{
		Slug: "item-6", Jurisdiction: "city-a", Type: civic.EntityDecision, Title: "Depot", Outcome: civic.OutcomePending,
	})
	fmt.Println(ev.Tags, ev.Content)
	// Output: [[d item-6] [j city-a] [type decision] [title Depot]] {"outcome":"pending"}
}

func ExampleSubscription() {
	ctx, ana, relay := context.Background(), moot.GenerateKey(), moot.GenerateKey()
	s := civic.Subscription{Jurisdiction: "city-a", Topics: []string{"housing"}}
	s, _ = s.Encrypt(ctx, ana, relay.PubKey(), civic.Delivery{Endpoint: "ana@example.org"})
	ev := sign(ana, s)

	// On the relay.
	s, _ = civic.ParseSubscription(ev)
	if s.MatchesEntity(civic.Entity{Jurisdiction: "city-a", Topics: []string{"housing", "zoning"}}) {
		delivery, _ := s.Decrypt(ctx, relay, s.Author)
		fmt.Println(s.Slug, "to", delivery.Endpoint)
	}
	// Output: sub:city-a:housing to ana@example.org
}

func ExampleComment() {
	key := moot.GenerateKey()
	c, _ := civic.ParseComment(sign(key, civic.Comment{Entity: "item-6", Content: "Nobody asked us!"}))
	c.Deleted = true
	fmt.Println(sign(key, c).Content)
	// Output: deleted
}

func ExampleAction() {
	ev := sign(moot.GenerateKey(), civic.Action{
		Jurisdiction: "city-a", Initiative: "oaks", Type: civic.ActionWrittenComment,
		Description: "Write to the planning commission about the housing proposal",
	})
	fmt.Println(ev.Tags)
	// Output: [[d action:oaks:written_comment:550c9cea] [j city-a]]
}

func ExampleCommitment() {
	key := moot.GenerateKey()
	action := moot.Address{Kind: civic.KindAction, PubKey: moot.GenerateKey().PubKey(), Identifier: "action:oaks:share:1a2b3c4d"}
	c, _ := civic.ParseCommitment(sign(key, civic.Commitment{Action: action}))
	c.Withdrawn = true
	fmt.Println(sign(key, c).Tags)
	// Output: [[d action:oaks:share:1a2b3c4d] [action withdraw]]
}

func ExampleCompletion() {
	action := moot.Address{Kind: civic.KindAction, PubKey: moot.GenerateKey().PubKey(), Identifier: "action:oaks:share:1a2b3c4d"}
	ev := sign(moot.GenerateKey(), civic.Completion{Action: action, EvidenceType: civic.EvidenceEmailConfirmation, Evidence: "No. 12"})
	fmt.Println(ev.Content)
	// Output: {"evidence_type":"email_confirmation","evidence_content":"No. 12"}
}

func ExampleAttestation() {
	issuer, ana := moot.GenerateKey(), moot.GenerateKey()
	ev := sign(issuer, civic.Attestation{Subject: ana.PubKey(), Jurisdiction: "city-a", Type: civic.AttestationPhysical}, moot.At(1000))
	fmt.Println(ev.Tags.GetD() == "attest:city-a:"+ana.PubKey(), ev.Content)
	// Output: true civicos:attestation:v1:city-a:physical:1000
}

func ExampleProvenance() {
	ev := sign(moot.GenerateKey(), civic.Provenance{FirstVoice: time.Date(2025, 9, 1, 12, 0, 0, 0, time.UTC), TotalVoices: new(42)})
	fmt.Println(ev.Tags)
	// Output: [[first-voice 2025-09-01] [total-voices 42]]
}

func ExampleVouch() {
	ana := moot.GenerateKey().PubKey()
	v, _ := civic.ParseVouch(sign(moot.GenerateKey(), civic.Vouch{Subject: ana, Jurisdiction: "city-a", Content: "My neighbour"}))
	fmt.Println(v.Subject == ana, v.Content)
	// Output: true My neighbour
}

func ExampleNotification() {
	ev := sign(moot.GenerateKey(), civic.Notification{Type: civic.NotificationAgendaPublished, Jurisdiction: "city-a", Content: `{"title":"March"}`})
	fmt.Println(ev.Tags, ev.Content)
	// Output: [[event-type agenda_published] [j city-a]] {"title":"March"}
}

func ExampleKeyLink() {
	old, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	ana := moot.GenerateKey()
	link, _ := civic.NewKeyLink(old, ana.PubKey())
	fmt.Println(civic.Validate(sign(ana, link)))

	_, err := moot.Sign(context.Background(), moot.GenerateKey(), link)
	fmt.Println("another key is refused:", err != nil)
	// Output:
	// <nil>
	// another key is refused: true
}

func ExampleFeedback() {
	ev := sign(moot.GenerateKey(), civic.Feedback{Type: civic.FeedbackBug, Jurisdiction: "city-a", Content: " The agenda link is broken.\n"})
	fmt.Printf("%v %q\n", ev.Tags, ev.Content)
	// Output: [[t bug] [j city-a] [v 1]] "The agenda link is broken."
}
