package kinds

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/wire"
)

// Base rules are what the NIPs ask of everyone who uses a shared kind.

func noRules(*nostr.Event) error { return nil }

// nip22 asks for a root only: many apps leave out its kind, or a top-level comment's parent.
func nip22(ev *nostr.Event) error {
	_, err := moot.ParseComment(ev)
	return err
}

// nip57Request leaves the relays alone: wallets list whatever their users typed.
func nip57Request(ev *nostr.Event) error {
	_, err := agora.ParseZapRequest(ev)
	return err
}

// nip59 leaves the payload alone: Bitchat has a cipher of its own.
func nip59(ev *nostr.Event) error {
	if ev.Content == "" {
		return wire.Invalid("content", "", "is required")
	}
	return nil
}

func nip56(ev *nostr.Event) error {
	if !slices.ContainsFunc([]string{"p", "e", "a", "x"}, func(name string) bool { return wire.Has(ev.Tags, name) }) {
		return wire.Invalid("p", "", "is required")
	}
	return nil
}

// requireDTag requires a "d" tag, which may be empty.
func requireDTag(ev *nostr.Event) error {
	if !wire.Has(ev.Tags, "d") {
		return wire.Invalid("d", "", "is required")
	}
	return nil
}
