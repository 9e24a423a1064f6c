package simulation

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/live"
)

// A bot deals with each post in the community.
type bot struct {
	*history
	mu   sync.Mutex
	done map[string]bool // false if the mark could not be saved
}

func newBot(h *history) *bot { return &bot{history: h, done: map[string]bool{}} }

func (b *bot) run(ctx context.Context, community handle, d *disk) {
	if d == nil {
		b.mu.Lock()
		clear(b.done)
		b.mu.Unlock()
	}
	view, id := community.(typed[*hierarchy.State]).View, func(item hierarchy.Item) string { return item.Event.ID }
	for ctx.Err() == nil {
		for item, err := range live.Each(ctx, view, "bot", (*hierarchy.State).Feed, id) {
			if err == nil {
				b.take(item, d == nil || !d.full.Load())
			} else if !errors.Is(err, errDiskFull) {
				b.failf("bot", "%v", err)
			}
		}
		sleep(ctx, 30*time.Second)
	}
}

func (b *bot) take(item hierarchy.Item, marked bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.done[item.Event.ID] {
		b.failf("bot", "it got %s twice", describe(item.Event))
	}
	b.done[item.Event.ID] = marked
}

func (b *bot) has(id string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	_, ok := b.done[id]
	return ok
}

// probeBot posts on one relay that is well, whatever the others are doing.
func (w *world) probeBot(r *relay) {
	v := w.views[0]
	isWell := r.state() == well && time.Since(r.troubled) >= recovery && r.config.RateLimit.Period == 0 && r.held[v.story.definition]
	needsPerson := w.signer.hasDeclined() || w.signer.declines.Load() || w.signer.slow.Load()
	if !isWell || needsPerson || w.program == nil || w.disk != nil && w.disk.full.Load() {
		return
	}
	ev := w.write(v.story, content, "founder", hierarchy.Post{Community: garden().Community.Address(), Content: w.words()})
	w.logf("%s, for the bot, to %s", describe(ev), r.name)
	r.Publish(ev)
	w.stir()
	if w.pass(botDelay); !w.bot.has(ev.ID) && !v.wasFull.Load() && !w.aborted.Load() {
		_, err := v.current()
		w.failf("bot delay", "it has not got %s; the view's error is %v", describe(ev), err)
	}
}

// checkBot needs a complete answer with nothing in flight.
func (w *world) checkBot() {
	answer, err := w.views[0].current()
	if err != nil {
		return
	}
	for _, item := range answer.(*hierarchy.State).Feed() {
		if !w.bot.has(item.Event.ID) {
			w.failf("bot", "it never got %s", describe(item.Event))
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
