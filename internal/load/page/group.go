package page

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
)

// A Group is the parts of one of this module's sources, which returns only valid
// events and needs no paging.
type Group struct {
	// Owner is the source that embeds the group. A user's source that embeds the
	// owner in turn may answer differently, so it is not taken for the group.
	Owner moot.Source
	// Open returns the sources for one load, and the context to use them in.
	Open func(context.Context) (context.Context, []Source, context.CancelFunc)
	// Relays is set if those sources are relays, whose events are yet to be verified.
	// Each is a follow.Engine, which this package cannot import.
	Relays []fmt.Stringer
	// Asked has the wire.RelayKey of each relay behind the source, if there are any.
	Asked map[string]bool
}

// Grouped is embedded in a source to carry its group. It adds nothing to the source's API.
type Grouped struct{ parts *Group }

// Embed makes a [Grouped].
func Embed(g Group) Grouped { return Grouped{&g} }

func (g Grouped) group() *Group { return g.parts }

// GroupOf returns the group that src owns, or nil.
func GroupOf(src moot.Source) *Group {
	if s, ok := src.(interface{ group() *Group }); ok && s.group() != nil && s.group().Owner == src {
		return s.group()
	}
	return nil
}

// Alone is the Open of a group with one source.
func Alone(source Source) func(context.Context) (context.Context, []Source, context.CancelFunc) {
	return func(ctx context.Context) (context.Context, []Source, context.CancelFunc) {
		return ctx, []Source{source}, func() {}
	}
}

// A Watcher is a [Source] that keeps a load current. It returns the same pointer
// whenever it returns the same event.
type Watcher interface {
	Source
	// Restrict says that among the events of the filters only those of these authors can count.
	Restrict(filters nostr.Filters, authors []string)
	// Exclude says that among the events of the filters, those of banned authors are not shown.
	Exclude(filters nostr.Filters, banned func() []string)
	// Extend says that the loader's result can take further events by its With
	// method. For an event that passes the test, the loader would ask for nothing
	// new but the deletions of its author.
	Extend(isLeaf func(*nostr.Event) bool)
	// RestsOn gives the events that the loader's result rests on.
	RestsOn(Basis)
}

// A Basis returns the events that a result rests on, once it has been extended by
// some more, in the order in which to publish them.
type Basis func(added []*nostr.Event) []*nostr.Event

// KindEphemeralWrap is a gift wrap that is not stored.
const KindEphemeralWrap = 21059

// IsPrivateKind reports whether relays may show the kind only to its sender and recipient.
func IsPrivateKind(kind int) bool {
	return kind == nostr.KindEncryptedDirectMessage || kind == nostr.KindGiftWrap || kind == KindEphemeralWrap
}
