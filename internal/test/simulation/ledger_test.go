package simulation

import (
	"fmt"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

// A role says what becomes of an event that every relay has dropped, where a relay may swallow deletions.
type role int

const (
	content   role = iota // it stops counting
	flooded               // so does this, which is one of many
	noise                 // a flood that never counts
	authority             // it may go on counting, as a ban or the whole answer may rest on it
	lasting               // it goes on counting: a ban, a deletion or a community's definition
)

// A record is the life of one event.
type record struct {
	*nostr.Event
	role role
	born time.Time
	held bool      // by some relay
	lost time.Time // when it was last held, or else was born
	late time.Time // when it last came to a relay with a date long past
}

// A ledger knows every event, and where it is.
type ledger struct {
	byID map[string]*record
	// suspected is the last time that some relay held no deletion, and so may have been one that swallows them.
	suspected time.Time
}

func (l *ledger) add(s *story, r role, ev *nostr.Event) *nostr.Event {
	if ev.Kind == moot.KindDeletion {
		r = lasting
	}
	if l.byID[ev.ID] == nil {
		l.byID[ev.ID] = &record{Event: ev, role: r, born: time.Now(), lost: time.Now()}
		s.records = append(s.records, l.byID[ev.ID])
	}
	return ev
}

// survey must follow every change to what the relays hold.
func (l *ledger) survey(relays []*relay) {
	now := time.Now()
	for _, rec := range l.byID {
		if rec.held {
			rec.held, rec.lost = false, now
		}
	}
	for _, r := range relays {
		held, hasKind5 := map[string]bool{}, false
		for _, ev := range r.Events() {
			held[ev.ID], hasKind5 = true, hasKind5 || ev.Kind == moot.KindDeletion
			if rec := l.byID[ev.ID]; rec != nil {
				if rec.held = true; !r.held[ev.ID] && now.Sub(ev.CreatedAt.Time()) > moot.MaxClockSkew {
					rec.late = now
				}
			}
		}
		if !hasKind5 || !r.withoutKind5.IsZero() {
			l.suspected = now
		}
		if r.held = held; hasKind5 {
			r.withoutKind5 = time.Time{}
		} else if r.withoutKind5.IsZero() {
			r.withoutKind5 = now
		}
	}
}

func describe(ev *nostr.Event) string {
	text := fmt.Sprintf("%.6s (kind %d by %s", ev.ID, ev.Kind, mootest.NameOf(ev.PubKey))
	if tag := ev.Tags.Find("e"); tag != nil {
		text += fmt.Sprintf(" of %.6s", tag[1])
	} else if tag := ev.Tags.Find("p"); tag != nil {
		text += " for " + mootest.NameOf(tag[1])
	}
	return text + ")"
}
