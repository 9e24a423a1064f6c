package geocache

import (
	"cmp"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A CommentLog is a log that is not a find: a top-level comment on a listing (kind
// 1111). A reply to it is an ordinary moot.Comment.
type CommentLog struct {
	moot.Meta
	Cache   moot.Address
	Type    LogType // empty is LogNote
	Images  []string
	Content string
}

// A LogType is what a comment log reports.
type LogType string

// The log types.
const (
	LogNote        LogType = "note"
	LogNotFound    LogType = "dnf"
	LogMaintenance LogType = "maintenance"
	LogArchived    LogType = "archived" // retires the cache, if its owner signs it
)

var logType = wire.String(func(s string) (LogType, error) {
	switch typ := LogType(s); typ {
	case LogNote, LogNotFound, LogMaintenance, LogArchived:
		return typ, nil
	}
	return "", wire.Foreign("must be one of note, dnf, maintenance, archived") // a hashtag
})

func (c *CommentLog) table(t *wire.Table) {
	model.Kind(t, &c.Meta, moot.KindComment)
	if t.Reading() {
		// Some apps name the root by id alone, and the listing only as the parent.
		tags := t.Event().Tags
		c.Cache, _ = parseCache(cmp.Or(wire.Value(tags, "A"), wire.Value(tags, "a")))
		if c.Cache.IsZero() || wire.Value(tags, "k") == "1111" {
			t.NotMine("the comment does not answer a geocache listing")
		}
	}
	c.bindTarget(t, "A", "K", "P")
	c.bindTarget(t, "a", "k", "p")
	if c.Type == LogNote && t.Old("t", string(LogNote)) == nil {
		c.Type = "" // apps leave the default out
	}
	wire.Optional(t, "t", &c.Type, logType)
	c.Type = cmp.Or(c.Type, LogNote)
	wire.Repeated(t, "image", &c.Images, wire.URL)
	t.Content(&c.Content)
}

// bindTarget binds the listing as the comment's root, or as its parent.
func (c *CommentLog) bindTarget(t *wire.Table, address, kind, author string) {
	named := c.Cache
	if t.Reading() && address == "A" {
		wire.Optional(t, address, &named, cacheType)
	} else {
		wire.Required(t, address, &named, cacheType)
	}
	t.Check(named == c.Cache, address, named.String(), "must be the listing that the comment is rooted at")
	if !c.Cache.IsZero() {
		t.Derived(kind, strconv.Itoa(c.Cache.Kind))
		t.Fixed(author, c.Cache.PubKey)
	}
}

// ParseCommentLog reads a kind 1111 event that answers a listing.
func ParseCommentLog(ev *nostr.Event) (CommentLog, error) { return wire.Parse(ev, (*CommentLog).table) }

// Validate implements [moot.Model].
func (c CommentLog) Validate() error { return wire.Validate(c, (*CommentLog).table) }

// Build implements [moot.Model].
func (c CommentLog) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*CommentLog).table)
}
