package simulation

import (
	"context"
	"sync"
	"testing/synctest"
	"time"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
)

// A program is one run of an app: a client with views, a subscription and a bot.
type program struct {
	client       *relays.Client
	subscription *subscription
	started      time.Time
	ctx          context.Context
	cancel       context.CancelFunc
	running      sync.WaitGroup
}

func (w *world) start() {
	w.logf("the program starts")
	var urls []string
	for _, r := range w.relays {
		r.meet()
		urls = append(urls, r.URL)
	}
	w.signer.meet()
	ctx, cancel := context.WithCancel(context.Background())
	p := &program{started: time.Now(), ctx: ctx, cancel: cancel, subscription: &subscription{history: w.history}}
	p.client = mootest.Must(relays.New(urls, relays.WithDialer(w.dial), relays.WithSigner(w.signer)))
	if w.disk != nil {
		w.disk.open()
	}
	for _, v := range w.views {
		v.handle = v.watch(p.client, w.options(v))
		p.running.Go(func() { v.observe(ctx) })
	}
	p.running.Go(func() { p.subscription.run(ctx, p.client) })
	p.running.Go(func() { w.bot.run(ctx, w.views[0].handle, w.disk) })
	w.program = p
	w.trouble()
}

func (w *world) options(v *view) []live.Option {
	opts := []live.Option{live.WithInterval(w.interval)}
	if w.disk != nil {
		opts = append(opts, live.WithStore(w.disk))
	}
	if v.limit > 0 {
		opts = append(opts, live.WithLimits(v.limit, 256<<20))
	}
	if v.keepsDropped {
		opts = append(opts, live.KeepDropped())
	}
	return opts
}

func (w *world) stop() {
	p := w.program
	if p == nil {
		return
	}
	synctest.Wait() // so that the bot is not cut short, which would excuse a repeat
	w.logf("the program stops")
	p.cancel()
	p.running.Wait()
	for _, v := range w.views {
		err := v.Close()
		if err != nil && (w.disk == nil || !w.disk.full.Load()) {
			w.failf("store", "closing %s: %v", v.name, err)
		}
		if w.disk == nil || err != nil {
			clear(v.bans)
		}
		if w.disk == nil {
			v.forget()
		}
	}
	p.client.Close()
	if w.disk != nil {
		w.disk.close()
	}
	w.program = nil
}
