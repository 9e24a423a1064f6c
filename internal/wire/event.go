package wire

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nbd-wtf/go-nostr"
)

// Limits on one event. The root package documents them.
const (
	MaxTags      = 250_000
	MaxEventSize = 16 << 20
	MaxProblems  = 1000
	MaxKind      = 65535
)

// itemCost is the memory that an item of a tag takes beside its text.
const itemCost = 16

// Size is the measure that [MaxEventSize] limits: the bytes of the content and
// tags, and of each item's string header.
func Size(ev *nostr.Event) int {
	size := len(ev.Content)
	for _, tag := range ev.Tags {
		for _, item := range tag {
			size += len(item) + itemCost
		}
	}
	return size
}

// CheckSize refuses a nil or oversized event.
func CheckSize(ev *nostr.Event) error {
	if ev == nil {
		return Invalid("event", "", "is nil")
	}
	if len(ev.Tags) > MaxTags {
		return fmt.Errorf("%w: %d tags, the limit is %d", ErrTooLarge, len(ev.Tags), MaxTags)
	}
	if size := Size(ev); size > MaxEventSize {
		return fmt.Errorf("%w: %d bytes, the limit is %d", ErrTooLarge, size, MaxEventSize)
	}
	return nil
}

// CheckShape applies NIP-01's rules to everything but the id and signature.
func CheckShape(ev *nostr.Event) error {
	if err := CheckSize(ev); err != nil {
		return err
	}
	var found findings
	found.shape(ev)
	return found.err()
}

func (f *findings) shape(ev *nostr.Event) {
	if !IsHex(ev.PubKey, 64) {
		// Not quoted: a secret key is easily passed here by mistake.
		f.add("pubkey", "", string(errHex))
	}
	if ev.Kind < 0 || ev.Kind > MaxKind {
		f.add("kind", strconv.Itoa(ev.Kind), string(errKind))
	}
	if ev.CreatedAt < 0 {
		f.add("created_at", strconv.FormatInt(int64(ev.CreatedAt), 10), "must not be negative")
	}
	// Invalid UTF-8 is hashed raw but sent as U+FFFD, so it verifies nowhere else.
	if !utf8.ValidString(ev.Content) {
		f.add("content", ev.Content, string(errUTF8))
	}
	for _, tag := range ev.Tags {
		for _, item := range tag {
			if !utf8.ValidString(item) {
				f.add(tag[0], item, string(errUTF8))
			}
		}
	}
}

// At returns item i of tag, or "" if the tag is shorter.
func At(tag nostr.Tag, i int) string {
	if i < len(tag) {
		return tag[i]
	}
	return ""
}

// First returns the first tag with the name, or nil. Unlike go-nostr's Find it
// sees a tag that is only a name.
func First(tags nostr.Tags, name string) nostr.Tag {
	for _, tag := range tags {
		if len(tag) > 0 && tag[0] == name {
			return tag
		}
	}
	return nil
}

// Value returns the value of the first tag with the name, or "".
func Value(tags nostr.Tags, name string) string { return At(First(tags, name), 1) }

// Prefixed returns the first value of a tag with the name that starts with
// prefix, such as an address of one kind, or "".
func Prefixed(tags nostr.Tags, name, prefix string) string {
	for _, tag := range tags {
		if len(tag) > 1 && tag[0] == name && strings.HasPrefix(tag[1], prefix) {
			return tag[1]
		}
	}
	return ""
}

// Has reports whether some tag starts with the given items.
func Has(tags nostr.Tags, items ...string) bool {
	return slices.ContainsFunc(tags, func(tag nostr.Tag) bool { return startsWith(tag, items) })
}

func startsWith(tag nostr.Tag, items []string) bool {
	return len(tag) >= len(items) && slices.Equal(tag[:len(items)], items)
}

// CloneTags makes a deep copy in two allocations. go-nostr's own returns nil.
func CloneTags(tags nostr.Tags) nostr.Tags {
	n := 0
	for _, tag := range tags {
		n += len(tag)
	}
	items := make([]string, n)
	clone := make(nostr.Tags, len(tags))
	for i, tag := range tags {
		n := copy(items, tag)
		clone[i], items = items[:n:n], items[n:]
	}
	return clone
}

// Clone makes a deep copy of ev.
func Clone(ev *nostr.Event) *nostr.Event {
	clone := *ev
	clone.Tags = CloneTags(ev.Tags)
	return &clone
}

// SameTags reports whether two tag lists are equal item for item.
func SameTags(a, b nostr.Tags) bool { return slices.EqualFunc(a, b, slices.Equal) }

// NewestFirst is NIP-01's order: time descending, then id ascending.
func NewestFirst(a, b *nostr.Event) int {
	if a.CreatedAt != b.CreatedAt {
		return cmp.Compare(b.CreatedAt, a.CreatedAt)
	}
	return strings.Compare(a.ID, b.ID)
}

// OldestFirst orders by time, then id, both ascending.
func OldestFirst(a, b *nostr.Event) int {
	if a.CreatedAt != b.CreatedAt {
		return cmp.Compare(a.CreatedAt, b.CreatedAt)
	}
	return strings.Compare(a.ID, b.ID)
}

// TotalOrder extends [NewestFirst] to forgeries, which may share an id and
// differ anywhere else.
func TotalOrder(a, b *nostr.Event) int {
	if c := NewestFirst(a, b); c != 0 {
		return c
	}
	return cmp.Or(
		strings.Compare(a.Sig, b.Sig),
		strings.Compare(a.PubKey, b.PubKey),
		cmp.Compare(a.Kind, b.Kind),
		strings.Compare(a.Content, b.Content),
		slices.CompareFunc(a.Tags, b.Tags, slices.Compare),
	)
}

// The kinds of a Communikey's definition, which packages beside communikey must tell from others.
const (
	KindCommunikey = 10222
	KindBranch     = 32222
)
