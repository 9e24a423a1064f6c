package kinds

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
	"github.com/nostrmoot/moot/nip44"
)

// Base rules are what the NIPs ask of everyone who uses a shared kind.

func noRules(*nostr.Event) error { return nil }

func nip51(ev *nostr.Event) error {
	return model.Join(requireDTag(ev), checkValues(ev, wire.ParseHex, "p"))
}

// nip57Request leaves the relays alone: wallets list whatever their users typed.
func nip57Request(ev *nostr.Event) error {
	_, err := agora.ParseZapRequest(ev)
	return err
}

func nip59(ev *nostr.Event) error {
	var payload error
	if nip44.CheckPayload(ev.Content) != nil {
		payload = wire.Invalid("content", "", "must be a NIP-44 payload")
	}
	return model.Join(payload, checkValues(ev, wire.ParseHex, "p"))
}

func nip56(ev *nostr.Event) error {
	var missing error
	if !wire.Has(ev.Tags, "p") && !wire.Has(ev.Tags, "x") {
		missing = wire.Invalid("p", "", "is required")
	}
	return model.Join(missing, checkValues(ev, wire.ParseHex, "p", "e"))
}

func nip72(ev *nostr.Event) error {
	return model.Join(requireDTag(ev), checkValues(ev, wire.ParseHex, "p"), checkValues(ev, wire.ParseURL, "image"))
}

func nip58(ev *nostr.Event) error {
	return model.Join(requireDTag(ev), checkValues(ev, wire.ParseURL, "image", "thumb"))
}

// requireDTag requires a "d" tag, which may be empty.
func requireDTag(ev *nostr.Event) error {
	if !wire.Has(ev.Tags, "d") {
		return wire.Invalid("d", "", "is required")
	}
	return nil
}

// checkValues checks the value of every tag with one of the names.
func checkValues(ev *nostr.Event, parse func(string) (string, error), names ...string) error {
	var errs []error
	for _, tag := range ev.Tags {
		if !slices.Contains(names, wire.At(tag, 0)) || len(errs) == wire.MaxProblems {
			continue
		}
		if _, err := parse(wire.At(tag, 1)); err != nil {
			errs = append(errs, wire.Invalid(tag[0], wire.At(tag, 1), err.Error()))
		}
	}
	return model.Join(errs...)
}
