// Package thread has the types in which an app reads a community: threads with
// their replies, reactions and reports. Call Threads on a hierarchy.State or a
// communikey.State for a [Page], and Reports for the moderators' queue.
//
// Their JSON form is stable: a later release may add members, and changes none.
package thread

import "github.com/nbd-wtf/go-nostr"

// A Page is some threads, newest first by the date of their first post.
type Page struct {
	Threads []Thread `json:"threads"`
	Next    Cursor   `json:"next,omitempty"` // empty on the last page
}

// A Cursor is a place among the threads, which new posts do not move. The empty
// cursor is the top. It is safe in a URL.
type Cursor string

// A Thread is a post and all that answers it.
type Thread struct {
	Post
	// Replies are in reading order: each is followed by its own replies, oldest first.
	Replies []Post `json:"replies"`
}

// A Post is one place in a thread.
type Post struct {
	ID string `json:"id"`
	// Event is nil for a post that is banned, deleted or not among the events. Such a
	// post is there only if it has replies, so that they keep their place.
	Event     *nostr.Event `json:"event"`
	ParentID  string       `json:"parent,omitempty"`
	Depth     int          `json:"depth"`               // 0 for a thread's first post
	Reactions []Reaction   `json:"reactions,omitempty"` // the most common first
	Reports   []Report     `json:"reports,omitempty"`   // newest first; show such a post behind a click
}

// A Reaction is those who have reacted to a post in one way. Only each key's newest reaction counts.
type Reaction struct {
	Content string   `json:"content"` // "+" for a like and "-" for a dislike; untrusted text
	Keys    []string `json:"keys"`    // sorted
}

// A Report is a member's objection to a post (NIP-56). Only each key's newest counts.
type Report struct {
	ID        string          `json:"id"`
	Author    string          `json:"author"`
	CreatedAt nostr.Timestamp `json:"created_at"`
	Type      string          `json:"type"`   // such as "spam"; untrusted text
	Reason    string          `json:"reason"` // untrusted text
}
