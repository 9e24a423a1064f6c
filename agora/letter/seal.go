package letter

import (
	"context"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNotAParty is a reader who neither wrote nor received a letter.
const ReasonNotAParty moot.Reason = "neither sender nor recipient"

// Seal encrypts the contents for the recipient. Sign the letter with the key
// behind the cipher, or nobody can open it.
func Seal(ctx context.Context, cipher nostr.Cipher, recipient string, c Contents) (Letter, error) {
	if err := model.CheckCipher(cipher, "p", recipient); err != nil {
		return Letter{}, err
	}
	text, err := wire.BuildJSON(c, (*Contents).table)
	if err != nil {
		return Letter{}, err
	}
	payload, err := cipher.Encrypt(ctx, text, recipient)
	if err != nil {
		return Letter{}, fmt.Errorf("sealing a letter: %w", err)
	}
	return Letter{Recipient: recipient, Payload: payload}, nil
}

// Open decrypts a parsed letter for its sender or recipient. reader is the cipher's
// public key. Open verifies the event first, because either party can encrypt a
// payload and only the signature proves who did.
func (l Letter) Open(ctx context.Context, cipher nostr.Cipher, reader string) (Contents, error) {
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return Contents{}, err
	}
	if err := moot.Verify(l.Event); err != nil {
		return Contents{}, fmt.Errorf("opening a letter: %w", err)
	}
	peer := l.Author
	if reader == l.Author {
		peer = l.Recipient
	} else if reader != l.Recipient {
		return Contents{}, fmt.Errorf("opening a letter: %w", ReasonNotAParty)
	}
	text, err := model.Decrypt(ctx, cipher, l.Payload, peer)
	if err != nil {
		return Contents{}, fmt.Errorf("opening a letter: %w", err)
	}
	c, err := wire.ParseJSON("letter", withoutNonStickers(text), (*Contents).table)
	if err == nil && c.isBlank() {
		return Contents{}, wire.Invalid("body", "", ruleNotBlank)
	}
	return c, err
}
