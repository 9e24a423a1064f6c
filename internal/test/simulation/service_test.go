package simulation

import (
	"context"
	"errors"
	"testing/synctest"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// restore gives a view's events to the program's relays, whatever state those are in.
func (w *world) restore() {
	v := pick(w, w.views)
	if w.program == nil {
		return
	}
	w.call("PublishAll of "+v.name, func(ctx context.Context) error {
		events := v.Events()
		reports, err := w.program.client.PublishAll(ctx, events)
		for _, report := range reports {
			if report.Had+report.Took+len(report.Lacks) != len(events) {
				w.failf("restore", "%+v does not account for %d events", report, len(events))
			}
		}
		return err
	})
	w.stir()
}

// move takes the community to a new members-only relay, which must refuse nothing and give the same answer.
func (w *world) move() {
	v := w.views[0]
	if w.program == nil {
		return
	}
	synctest.Wait()
	answer, _ := v.current()
	events := v.Events()
	if answer.(*hierarchy.State) == nil {
		return
	}
	w.logf("the community moves, with %d events", len(events))
	load := func(ctx context.Context, src moot.Source) (*hierarchy.State, error) {
		return hierarchy.Load(ctx, src, garden().Community.Address())
	}
	want, now := render(answer, nil), moot.At(time.Now())
	var policy func(context.Context, *nostr.Event) (bool, string)
	relay := w.network.Start(relaytest.Config{Prune: true, OnEvent: func(p *relaytest.Peer, ev *nostr.Event) bool {
		reject, msg := policy(context.Background(), ev)
		if reject {
			w.failf("move", "the new relay refuses %s: %s", describe(ev), msg)
			p.Send("OK", ev.ID, false, msg)
		}
		return reject
	}})
	defer relay.Close()
	connect := func() *relays.Client {
		return mootest.Must(relays.New([]string{relay.URL}, relays.WithDialer(w.network.Dial)))
	}
	own, mover := connect(), connect()
	defer own.Close()
	defer mover.Close()
	guard := mootest.Must(live.Watch(context.Background(), own, load))
	defer func() { _ = guard.Close() }() // it has no store
	policy = live.Policy(guard, func(ev *nostr.Event) bool { return ev.PubKey == pub("founder") })

	_, err := mover.PublishAll(context.Background(), events)
	moved, errLoad := hierarchy.Load(context.Background(), mover, garden().Community.Address(), now)
	if got := render(moved, errors.Join(err, errLoad)); got != want {
		w.failf("move", "the answer on the new relay is another: %s", w.difference(got, want))
	}
}

// overlapBots runs the bot's job a second time for a while, as in a rolling restart.
func (w *world) overlapBots() {
	p, d := w.program, w.spell()
	if p == nil || w.disk == nil {
		return
	}
	w.logf("a second bot runs for %v", d)
	ctx, cancel := context.WithTimeout(p.ctx, d+time.Second/3) // which is never while it works
	community := w.views[0].handle
	p.running.Go(func() {
		defer cancel()
		w.bot.run(ctx, community, w.disk)
	})
}
