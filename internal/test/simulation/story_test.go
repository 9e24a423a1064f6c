package simulation

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var pub = mootest.Pub

// A story is one subject and its people. No two share a person, so none changes another's answer.
type story struct {
	name       string
	loaders    []loader
	definition string // the id of a community's
	next       func() *nostr.Event
	flood      func(n int) (what string, events []*nostr.Event) // may be nil

	records []*record
	floods  int
	undone  sync.Map // the ids of deleted events, and the keys whose authority has been touched
}

// addStory puts the events so far on the relays, and watches the story.
func (w *world) addStory(s *story) {
	w.stories = append(w.stories, s)
	for _, r := range w.relays {
		for _, rec := range s.records {
			r.Add(rec.Event)
		}
		r.backup = r.Events()
	}
	w.addView(s)
	if len(s.loaders) > 1 && w.oneIn(5) {
		w.addView(s)
	}
}

// write signs a model by a clock that may be wrong.
func (w *world) write(s *story, r role, who string, m moot.Model) *nostr.Event {
	at := time.Now()
	if w.oneIn(3) {
		at = at.Add(w.between(time.Second-moot.MaxClockSkew, moot.MaxClockSkew))
	}
	return w.ledger.add(s, r, mootest.Sign(who, int(at.Unix()-int64(mootest.Epoch)), m))
}

// words are never the same twice.
func (w *world) words() string { return fmt.Sprint("Number ", len(w.ledger.byID)) }

// some returns one of the story's events that passes the test, or nil.
func (w *world) some(s *story, test func(*record) bool) *record {
	records, n := slices.DeleteFunc(slices.Clone(s.records), func(rec *record) bool { return !test(rec) }), w.random.Int()
	if len(records) == 0 {
		return nil
	}
	return records[n%len(records)]
}

// remove has an author delete one of the events that pass the test.
func (w *world) remove(s *story, test func(*record) bool) *nostr.Event {
	rec := w.some(s, func(rec *record) bool {
		return rec.Kind != moot.KindDeletion && rec.Kind != nostr.KindGiftWrap && test(rec)
	})
	if rec == nil {
		return nil
	}
	if s.undone.Store(rec.ID, true); rec.Kind == nostr.KindBadgeAward {
		s.undone.Store(offender(rec.Event), true)
	}
	return w.write(s, lasting, mootest.NameOf(rec.PubKey), moot.Delete(rec.Event))
}

// mayLift reports whether anyone has signed what could lift a ban.
func (s *story) mayLift(ban *nostr.Event) bool {
	_, deleted := s.undone.Load(ban.ID)
	_, touched := s.undone.Load(ban.PubKey)
	return deleted || touched
}

// signed holds floods by id. Their dates are rounded so that seeds share them.
var signed sync.Map

// many makes a flood, several events to a second.
func (w *world) many(s *story, r role, n int, each func(i int) (who string, m moot.Model)) (events []*nostr.Event) {
	at := nostr.Timestamp(time.Now().Truncate(4 * time.Minute).Unix())
	for i := range n {
		who, m := each(i)
		draft := mootest.Must(m.Build(pub(who), at+nostr.Timestamp(i/4)))
		id := draft.GetID()
		ev, ok := signed.Load(id)
		if !ok {
			if ev = mootest.Resign(who, draft); time.Since(dawn) < 2*time.Hour {
				signed.Store(id, ev)
			}
		}
		if rec := w.ledger.byID[id]; rec != nil {
			ev = rec.Event
		}
		events = append(events, w.ledger.add(s, r, ev.(*nostr.Event)))
	}
	return events
}

// A draft is an event of a kind that has no model.
type draft nostr.Event

func (d draft) Validate() error { return nil }

func (d draft) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return &nostr.Event{PubKey: author, CreatedAt: at, Kind: d.Kind, Tags: d.Tags, Content: d.Content}, nil
}

func (w *world) person(sort string, of int) string { return fmt.Sprint(sort, " ", w.random.IntN(of)) }
