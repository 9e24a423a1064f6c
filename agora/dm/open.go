package dm

import (
	"context"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Errors of [Open], for errors.Is.
var (
	// ErrUnsignedSeal is a seal without a signature, as some early apps wrote. It does
	// not prove who sent the rumor.
	ErrUnsignedSeal = errors.New("seal is not signed")
	// ErrImpersonation is a rumor in the name of someone who did not seal it.
	ErrImpersonation = errors.New("rumor's author is not the seal's")
)

// Open checks all three layers of a wrap and returns its rumor, of any kind. The
// rumor has no signature, but the seal proves its author.
func Open(ctx context.Context, cipher nostr.Cipher, wrap *nostr.Event) (*nostr.Event, error) {
	if wire.IsNil(cipher) {
		return nil, errors.New("the cipher is nil")
	}
	if err := moot.Verify(wrap); err != nil {
		return nil, fmt.Errorf("wrap: %w", err)
	}
	seal, err := openWrap(ctx, cipher, wrap)
	if err != nil {
		return nil, err
	}
	return openSeal(ctx, cipher, seal, moot.Verify(seal))
}

// openWrap returns the unchecked seal in a verified wrap.
func openWrap(ctx context.Context, cipher nostr.Cipher, ev *nostr.Event) (*nostr.Event, error) {
	wrap, err := ParseWrap(ev)
	if err != nil {
		return nil, fmt.Errorf("wrap: %w", err)
	}
	seal, err := decryptEvent(ctx, cipher, wrap.Payload, wrap.Author)
	switch {
	case err != nil:
		return nil, fmt.Errorf("wrap: %w", err)
	case seal.Sig == "":
		return nil, ErrUnsignedSeal
	}
	return seal, nil
}

// openSeal is given the result of moot.Verify, so that seals can be verified in a batch.
func openSeal(ctx context.Context, cipher nostr.Cipher, ev *nostr.Event, verifyErr error) (*nostr.Event, error) {
	if verifyErr != nil {
		return nil, fmt.Errorf("seal: %w", verifyErr)
	}
	seal, err := wire.ParseStrict(ev, (*Seal).table)
	if err != nil {
		return nil, fmt.Errorf("seal: %w", err)
	}
	rumor, err := decryptEvent(ctx, cipher, seal.Payload, seal.Author)
	switch {
	case err != nil:
		return nil, fmt.Errorf("seal: %w", err)
	case rumor.PubKey != seal.Author:
		return nil, ErrImpersonation
	case rumor.ID == "":
		rumor.ID = rumor.GetID()
	}
	if err := checkRumor(rumor); err != nil {
		return nil, fmt.Errorf("rumor: %w", err)
	}
	return rumor, nil
}

func decryptEvent(ctx context.Context, cipher nostr.Cipher, payload, peer string) (*nostr.Event, error) {
	text, err := model.Decrypt(ctx, cipher, payload, peer)
	if err != nil {
		return nil, err
	}
	return wire.DecodeEvent([]byte(text))
}
