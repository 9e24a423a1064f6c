package live

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"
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

func (f *follower) noteKey(n need) string {
	return "live/feed/" + hashOf(f.relay.Pager().Name, scopeKey(n))
}

// isResumable leaves out a feed with a limit, which is cheap to fetch again.
func (n need) isResumable() bool { return n.feed && n.filter.Limit == 0 && n.filter.Until == nil }

func (n need) checkpoint() checkpoint {
	c := checkpoint{Authors: hashOf(n.sortedAuthors()...)}
	if n.filter.Since != nil {
		c.Since = *n.filter.Since
	}
	return c
}

func (n need) sumBefore(date nostr.Timestamp, feed []*nostr.Event) (sum uint64) {
	for _, ev := range feed {
		if ev.CreatedAt < date && (n.authors == nil || n.authors[ev.PubKey]) {
			start, _ := strconv.ParseUint(ev.ID[:min(len(ev.ID), 16)], 16, 64) // a valid event's id is hex
			sum += start
		}
	}
	return sum
}

// resume reads the checkpoints for the needs of the first load, and reports whether it found any.
func (r *replica) resume(ctx context.Context, needs []need) (found bool) {
	for _, n := range needs {
		if r.cfg.store == nil || !n.isResumable() {
			continue
		}
		want := n.checkpoint()
		for _, f := range r.followers {
			var c checkpoint
			text, _ := r.cfg.store.Note(ctx, f.noteKey(n)) // without one, everything is fetched
			if json.Unmarshal([]byte(text), &c) != nil || c.Authors != want.Authors || c.Since > want.Since ||
				time.Since(c.Compared.Time()) > r.cfg.interval || c.Older != n.sumBefore(c.Recent, r.find(n.filter)) {
				continue
			}
			f.update(func() {
				if f.recent == nil {
					f.recent, f.comparedAt = map[string]nostr.Timestamp{}, c.Compared.Time()
				}
				f.recent[scopeKey(n)] = c.Recent
			})
			found = true
		}
	}
	return found
}

// checkpoint notes how far each relay has been caught up with, if that has changed since a load.
func (r *replica) checkpoint() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, f := range r.followers {
		if r.cfg.store == nil || f.noted || f.caughtUp != r.version || f.down != nil || f.gaps != nil || f.overflowed {
			continue
		}
		f.noted = true
		for _, n := range r.needs {
			if n.isResumable() {
				c, feed := n.checkpoint(), r.events.main.index.Find(n.filter)
				c.Recent, c.Compared = recent(feed), nostr.Timestamp(f.comparedAt.Unix())
				c.Older = n.sumBefore(c.Recent, feed)
				text, _ := json.Marshal(c) // plain fields always encode
				r.disk.note(f.noteKey(n), string(text))
			}
		}
	}
}

// recent returns the date of the newest twentieth of a feed, or of its newest 50
// events. That leaves room for events that reach a relay late.
func recent(feed []*nostr.Event) nostr.Timestamp {
	var dates []nostr.Timestamp
	now := nostr.Now()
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
