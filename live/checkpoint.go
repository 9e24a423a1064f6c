package live

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
	"github.com/nostrmoot/moot/internal/sync/follow"
)

// A checkpoint says that the store once had all of a relay's events for a feed.
// After a restart, only the recent ones are then fetched again.
type checkpoint struct {
	Since    nostr.Timestamp `json:"since"`    // the feed's own bound
	Recent   nostr.Timestamp `json:"recent"`   // from when to fetch again
	Authors  string          `json:"authors"`  // a hash of whose events were saved
	Older    uint64          `json:"older"`    // a sum of the ids before Recent, since events may leave the store
	Compared nostr.Timestamp `json:"compared"` // when everything last was
}

func hashOf(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:16])
}

func noteKey(relay string, n need) string { return "live/feed/" + hashOf(relay, scopeKey(n)) }

// isResumable leaves out a feed with a limit, which is cheap to fetch again.
func (n need) isResumable() bool { return n.feed && n.filter.Limit == 0 && n.filter.Until == nil }

func (n need) checkpoint() checkpoint {
	c := checkpoint{Authors: hashOf(append(n.sortedAuthors(), slices.Sorted(maps.Keys(n.banned))...)...)}
	if n.filter.Since != nil {
		c.Since = *n.filter.Since
	}
	return c
}

func (n need) sumBefore(date nostr.Timestamp, feed []*nostr.Event) (sum uint64) {
	for _, ev := range feed {
		if ev.CreatedAt < date && n.admits(ev.PubKey) {
			start, _ := strconv.ParseUint(ev.ID[:min(len(ev.ID), 16)], 16, 64) // a valid event's id is hex
			sum += start
		}
	}
	return sum
}

// resume reads the checkpoints for the needs of the first load.
func (r *replica) resume(ctx context.Context, needs []need) {
	for _, n := range needs {
		if !n.isResumable() {
			continue
		}
		want := n.checkpoint()
		for _, f := range r.followers {
			var c checkpoint
			text, _ := r.cfg.store.Note(ctx, noteKey(f.Name(), n)) // without one, everything is fetched
			if json.Unmarshal([]byte(text), &c) != nil || c.Authors != want.Authors || c.Since > want.Since || time.Since(c.Compared.Time()) > r.cfg.interval {
				continue
			}
			if feed := r.events.find(n.filter); len(feed) >= follow.LongHistory && c.Older == n.sumBefore(c.Recent, feed) {
				f.Resume(n.want(), c.Recent, c.Compared.Time())
			}
		}
	}
}

// checkpoint notes which relays have been caught up with, once after each load.
func (r *replica) checkpoint() {
	if r.cfg.store == nil || !r.changes.checkpointDue {
		return
	}
	statuses := r.statuses()
	if slices.ContainsFunc(statuses, func(s follow.Status) bool { return isSending(s) || s.Busy && s.Gaps == nil }) {
		return
	}
	r.changes.checkpointDue = false
	for _, n := range r.needs {
		if !n.isResumable() {
			continue
		}
		c, feed := n.checkpoint(), r.events.find(n.filter)
		c.Recent = recent(feed)
		c.Older = n.sumBefore(c.Recent, feed)
		for i, s := range statuses {
			if s.Down == nil && s.Gaps == nil && !s.Pending && r.lost == nil {
				c.Compared = nostr.Timestamp(s.ComparedAt.Unix())
				text, _ := json.Marshal(c) // plain fields always encode
				r.disk.note(noteKey(r.followers[i].Name(), n), string(text))
			}
		}
	}
}

// recent returns the date of the newest twentieth of a feed, or of its newest 50
// events. That leaves room for events that reach a relay late, or from a slow clock.
func recent(feed []*nostr.Event) nostr.Timestamp {
	var dates []nostr.Timestamp
	now := nostr.Timestamp(time.Now().Add(-follow.Late).Unix())
	for _, ev := range feed {
		dates = append(dates, min(ev.CreatedAt, now))
	}
	n := max(len(dates)/20, 50)
	if len(dates) <= n {
		return 0
	}
	slices.Sort(dates)
	return dates[len(dates)-n]
}

// losses are the ids of the events that every relay lacks, by what was made of that.
// They are saved in the store, or a restart would bring back a revoked award.
type losses struct{ Dropped, Spared []string }

func (r *replica) lossKey() string {
	return "live/lost/" + hashOf(append(slices.Sorted(maps.Keys(r.asked)), match.Key(r.subject), strconv.FormatBool(r.cfg.keepDropped))...)
}

func (r *replica) noteLosses() {
	var l losses
	for _, e := range r.events.main.entries {
		if e.dropped {
			l.Dropped = append(l.Dropped, e.ID)
		} else if e.spared {
			l.Spared = append(l.Spared, e.ID)
		}
	}
	text, _ := json.Marshal(l) // strings always encode
	if sum := hashOf(string(text)); sum != r.savedLosses {
		r.savedLosses = sum
		r.disk.note(r.lossKey(), string(text))
	}
}

// recallLosses reports whether some event that the first load had is one that was dropped.
func (r *replica) recallLosses(ctx context.Context) bool {
	var l losses
	text, _ := r.cfg.store.Note(ctx, r.lossKey()) // without one, the relays are compared with anyway
	_ = json.Unmarshal([]byte(text), &l)
	for i, id := range append(l.Dropped, l.Spared...) {
		if e := r.events.byID[id]; e != nil {
			for relay := range r.followers {
				r.setAbsent(e, relay, true)
			}
			e.spared = i >= len(l.Dropped)
			r.setDropped(e, !e.spared)
		}
	}
	return r.events.dropped > 0
}
