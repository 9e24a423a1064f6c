// Package community has what both sorts of community share. A *hierarchy.State and a
// *communikey.State are each a [State], so one program can serve both: it reads with
// Threads, Explain and Log, and acts through As.
//
// The JSON forms here are stable: a later release may add members, and changes none.
package community

import (
	"context"
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/thread"
)

// A State is a resolved community of either sort. Later releases may add methods to
// the interfaces of this package, so embed them to implement them.
type State interface {
	json.Marshaler
	Threads(after thread.Cursor, n int) (thread.Page, error)
	Thread(id string) (thread.Thread, bool)
	Reports() []thread.Post
	RankName(key string) string
	Explain(idOrKey string) Explanation
	Log() []Entry
	Admit(ev *nostr.Event) error
	Ignored() []moot.Rejection
	UnaskedRelays() []string
	// As returns what a key can do.
	As(key string) Actor
}

// An Actor is one key in one state. Each method returns what the key must sign, or
// an error that says why it cannot act.
type Actor interface {
	// Report takes one of the types of NIP-56, such as "spam".
	Report(post *nostr.Event, typ, reason string) (Change, error)
	BanPost(post *nostr.Event, reason string) (Change, error)
	Ban(offender, reason string) (Change, error)
	Unban(offenderOrPost string) (Change, error)
	// Add admits a key: at the weakest rank, or to each of the actor's lists.
	Add(member string) (Change, error)
	// Remove takes back all that the actor has given to a member.
	Remove(member string) (Change, error)
}

// A Change is an act that is yet to be signed.
type Change interface {
	Preview() (Effect, error)
	// Sign returns the events to publish, in order.
	Sign(ctx context.Context, signer nostr.Signer, opts ...moot.Option) ([]*nostr.Event, error)
	// Remaining returns the events that keep the act from having its whole effect.
	Remaining() []*nostr.Event
	// Warnings says why a relay may refuse it.
	Warnings() []string
}

// An Effect is what signing a change would do. Each list is sorted.
type Effect struct {
	// Joined and Left are keys. A member who is banned leaves.
	Joined []string `json:"joined,omitempty"`
	Left   []string `json:"left,omitempty"`

	Banned   []string `json:"banned,omitempty"`
	Unbanned []string `json:"unbanned,omitempty"`

	// Shown and Hidden are the ids of what enters and leaves the feed or its threads.
	// That of a post which the change itself makes depends on when it is signed.
	Shown  []string `json:"shown,omitempty"`
	Hidden []string `json:"hidden,omitempty"`
}

// An Explanation says why a post is shown or hidden, why another event counts or does
// not, or why a key is in or out. It never has the text of a post.
type Explanation struct {
	Subject string      `json:"subject"` // the id or key that was asked about
	Counts  bool        `json:"counts"`  // it is shown, or in
	Reason  moot.Reason `json:"reason"`  // one of those below, or of package moot or the community's own

	By   string `json:"by,omitempty"`   // the key that decided, if one did
	Note string `json:"note,omitempty"` // their words, unless they are banned or a stranger; untrusted text
	// Events are the ids of the deciding events, the nearest to the cause first. For a
	// member whose sponsor was removed, that is the revocation, and then the awards down from it.
	Events []string `json:"events,omitempty"`
}

// Why a key is in, or an event counts.
const (
	ReasonFounder   moot.Reason = "founder"
	ReasonModerator moot.Reason = "moderator"
	ReasonAwarded   moot.Reason = "awarded"
	ReasonListed    moot.Reason = "on the list"
	ReasonApproved  moot.Reason = "approved"
	ReasonOpen      moot.Reason = "open to anyone"
)

// Why a key is out, or an event does not count, beside the reasons of each sort of community.
const (
	ReasonRevoked   moot.Reason = "revoked" // an award or a place on a list, its own or a sponsor's
	ReasonNoPost    moot.Reason = "not a post"
	ReasonProtected moot.Reason = "reposts a protected event" // NIP-70
)

// An Entry is one act in a community's log. An event that names several keys has an entry for each.
type Entry struct {
	ID      string          `json:"id"`
	Action  Action          `json:"action"`
	By      string          `json:"by"`
	At      nostr.Timestamp `json:"created_at"`
	Subject string          `json:"subject"`        // a key, or for a hiding a post's id
	Role    string          `json:"role,omitempty"` // the name of the rank, badge or list; untrusted text
	Note    string          `json:"note,omitempty"` // as in an [Explanation]

	Counts bool        `json:"counts"`
	Reason moot.Reason `json:"reason,omitempty"` // why it does not
}

// An Action is what an [Entry] did.
type Action string

// The actions of a log.
const (
	ActionAward      Action = "award" // also adding to a list
	ActionRevocation Action = "revocation"
	ActionBan        Action = "ban"
	ActionUnban      Action = "unban"
	ActionHiding     Action = "hiding"
	ActionUnhiding   Action = "unhiding"
)
