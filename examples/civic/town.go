package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/civic"
)

const city = "city-riverside"

// A town is some people and their relay. After an error it signs nothing more.
type town struct {
	relay   moot.MemorySource
	refused []string
	names   map[string]string // by public key
	clock   time.Time
	err     error
}

// decide publishes a decision and all that people say about it.
func (t *town) decide(ctx context.Context) (civic.Entity, civic.Trust) {
	clerk, library := t.person("the clerk"), t.person("the library")
	ana, ben, cy, dee, eli := t.person("Ana"), t.person("Ben"), t.person("Cy"), t.person("Dee"), t.person("Eli")
	mallory := t.person("Mallory")

	decision := civic.Entity{
		Slug: "decision:" + city + ":council-2026-02-03:06", Jurisdiction: city,
		Type: civic.EntityDecision, Title: "Homes on the old depot site", Topics: []string{"housing"},
	}
	t.publish(ctx, clerk, decision)

	// The library has met these four.
	for _, resident := range []moot.Key{ana, ben, cy, dee} {
		t.publish(ctx, library, civic.Attestation{Subject: resident.PubKey(), Jurisdiction: city, Type: civic.AttestationPhysical})
	}

	voice := func(stance civic.Stance, dialect civic.Dialect) civic.Voice {
		return civic.Voice{Entity: decision.Slug, Jurisdiction: city, Stance: stance, Dialect: dialect}
	}
	t.publish(ctx, ana, voice(civic.StanceSupport, civic.DialectSpec))
	t.publish(ctx, ben, voice(civic.StanceOppose, civic.DialectClient))
	t.publish(ctx, cy, voice(civic.StanceOppose, civic.DialectSpec))
	t.publish(ctx, dee, voice(civic.StanceSupport, civic.DialectClient))
	t.publish(ctx, eli, voice(civic.StanceWatching, civic.DialectSpec))
	t.publish(ctx, mallory, voice(civic.StanceOppose, civic.DialectSpec))

	// Ana persuades Ben. Dee takes her voice back, as the browser extension does.
	t.publish(ctx, ana, civic.Comment{Entity: decision.Slug, Content: "The plan keeps the oaks."})
	t.publish(ctx, ben, voice(civic.StanceSupport, civic.DialectClient))
	t.publish(ctx, dee, civic.Voice{Entity: decision.Slug, Revoked: true, Dialect: civic.DialectClient})
	t.publish(ctx, cy, civic.Comment{Entity: decision.Slug, Content: "Nobody asked us!"})
	t.publish(ctx, cy, civic.Comment{Entity: decision.Slug, Deleted: true})

	// Mallory cannot change Ana's mind for her.
	if forged, err := voice(civic.StanceOppose, civic.DialectSpec).Build(ana.PubKey(), nostr.Now()); err == nil {
		forged.ID, forged.Sig = forged.GetID(), strings.Repeat("0", 128)
		t.send(forged)
	}
	return decision, civic.Trust{Jurisdiction: city, Issuers: []string{library.PubKey()}}
}

func (t *town) person(name string) moot.Key {
	key := moot.GenerateKey()
	t.names[key.PubKey()] = name
	return key
}

func (t *town) publish(ctx context.Context, key moot.Key, m moot.Model) {
	if t.err != nil {
		return
	}
	t.clock = t.clock.Add(time.Second)
	var ev *nostr.Event
	if ev, t.err = moot.Sign(ctx, key, m, moot.At(t.clock)); t.err == nil {
		t.send(ev)
	}
}

// send is the relay's side of a write.
func (t *town) send(ev *nostr.Event) {
	if err := civic.CheckWrite(ev, time.Now()); err != nil {
		t.refused = append(t.refused, fmt.Sprintf("kind %d in the name of %s: %v", ev.Kind, t.names[ev.PubKey], err))
		return
	}
	t.relay.Add(ev)
}
