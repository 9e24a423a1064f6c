package relaytest

import (
	"time"

	"github.com/nbd-wtf/go-nostr"
)

// A Config says how a relay behaves. The zero value is a relay without limits,
// which keeps every event, old versions and deleted events too. Start from a
// preset, such as [Strfry], to test against a real relay's habits.
type Config struct {
	Name string // of a preset

	// Limits on what a client may ask. Zero is no limit.
	MaxEvents        int // in the answer to one filter, which is cut short in silence
	MaxLimit         int // a filter with a larger limit is refused
	MaxIDs           int // in one filter
	MaxAuthors       int
	MaxKinds         int
	MaxTagValues     int // in all the tags of one filter
	MaxTagConditions int // tag names in one filter
	MaxValueLength   int // of a tag value in a filter, in bytes
	MaxFilters       int // in one request
	MaxSubscriptions int // on one connection
	MaxMessageLength int // in bytes; a longer message ends the connection

	// StrictFilters refuses a search, and an "#e" or "#p" that is not 64 hex digits.
	StrictFilters bool
	// AnswerWhenFull gives a request past MaxSubscriptions its stored events and EOSE,
	// and then a NOTICE. It gets no new events.
	AnswerWhenFull bool
	// NoEOSEForLimitZero sends no EOSE for a request whose filters all have a limit
	// of 0. It still gets new events.
	NoEOSEForLimitZero bool

	// EventRules apply to what a client sends, and not to Start, Add or Publish.
	EventRules EventRules

	// Refusal is how a request past a limit is refused.
	Refusal Refusal
	// ClosedPrefix starts the reason of every CLOSED.
	ClosedPrefix string
	RateLimit    RateLimit

	Login Login
	// NoLoginOK leaves a login unconfirmed.
	NoLoginOK bool

	// Prune keeps only the newest version at an address, and removes what its author deletes.
	Prune bool
	// DropDeletions neither stores nor forwards a kind 5 event. Prune still applies it.
	DropDeletions bool

	Greeting    string        // a NOTICE on connecting
	Delay       time.Duration // before each handshake and each answer to a request
	NIP11       bool          // serve a document that states the limits
	NIP67       bool          // say in EOSE whether there is more
	MaxCompared int           // the newest events that NIP77 compares; zero is all
	NIP77       bool          // compare sets of events

	// OnRequest, OnEvent and OnLogin come before the relay's own handling, which they
	// skip by returning true. They are called from the connection's goroutine.
	OnRequest func(p *Peer, id string) bool
	OnLogin   func(p *Peer, ev *nostr.Event) bool
	OnEvent   func(p *Peer, ev *nostr.Event) bool
}

// EventRules say which events a relay refuses, beyond those with a bad id or
// signature. The zero value refuses none.
type EventRules struct {
	MaxSize         int // of the JSON, in bytes
	MaxTags         int
	MaxValueLength  int // of the value of a tag with a one-letter name, in bytes
	MaxAge          time.Duration
	MaxEphemeralAge time.Duration
	MaxAhead        time.Duration

	// Strict refuses an "e" or "p" tag that is not 64 hex digits, an expired event, a
	// deletion of another's address, and a protected event (NIP-70) without its
	// author's login. With Prune, it refuses an event that is deleted or replaced.
	// It accepts a repeat with the message "duplicate:".
	Strict bool
}

// A Refusal is a way to say no to a request.
type Refusal int

// The ways in which relays refuse.
const (
	ByClosed        Refusal = iota // as NIP-01 says
	ByNoticeAndEOSE                // which looks like an empty answer
	ByNotice                       // and no other answer
)

// A RateLimit allows Burst requests, and Refill more after each Period. It counts
// over all connections. The zero value is no limit.
type RateLimit struct {
	Burst, Refill int
	Period        time.Duration
	EveryMessage  bool // count EVENT, CLOSE and AUTH too, and not only REQ
	Refusal       Refusal
}

// A Login says what a relay keeps behind a NIP-42 login. The private kinds are 4
// and 1059, which then go only to their author and to those in their "p" tags.
type Login int

// The login policies.
const (
	NoLogin Login = iota
	// LoginForEverything demands a login for every request and event.
	LoginForEverything
	// LoginOnDemand demands it for a request that has only private kinds, and
	// leaves them out of any other in silence.
	LoginOnDemand
	// LoginInSilence sends a challenge on connecting and never demands a login. It
	// leaves private kinds out until there is one.
	LoginInSilence
)
