package dm

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A File is a link to an encrypted file, with the key to it (kind 15). Start
// from [EncryptFile], and give it to [Compose]; moot.Sign refuses it.
type File struct {
	moot.Meta
	Recipients []string
	ReplyTo    string
	Subject    string

	URL          string
	MIMEType     string // of the file before encryption
	Key, Nonce   string // for AES-GCM; apps write hex
	Hash         string // SHA-256 of the encrypted file
	OriginalHash string // and of the file itself

	SizeBytes  int64  // of the encrypted file
	Dimensions string // such as "640x480"
	Thumbhash  string
	Blurhash   string
	Thumb      string   // a URL, encrypted with the same key
	Fallbacks  []string // other URLs of the same bytes
}

var sizeType = wire.OmitZero(wire.Amount)

func (f *File) table(t *wire.Table) {
	model.Kind(t, &f.Meta, KindFile)
	rumorTable(t, &f.Recipients, &f.ReplyTo, &f.Subject)
	wire.Required(t, "file-type", &f.MIMEType, wire.Text)
	t.Derived("encryption-algorithm", "aes-gcm")
	wire.Required(t, "decryption-key", &f.Key, wire.Text)
	wire.Required(t, "decryption-nonce", &f.Nonce, wire.Text)
	wire.Required(t, "x", &f.Hash, wire.Hex)
	wire.Required(t, "ox", &f.OriginalHash, wire.Hex)
	wire.Optional(t, "size", &f.SizeBytes, sizeType)
	wire.Optional(t, "dim", &f.Dimensions, wire.Text)
	wire.Optional(t, "thumbhash", &f.Thumbhash, wire.Text)
	wire.Optional(t, "blurhash", &f.Blurhash, wire.Text)
	wire.Optional(t, "thumb", &f.Thumb, wire.URL)
	wire.Repeated(t, "fallback", &f.Fallbacks, wire.URL)
	t.Content(&f.URL)
	url, _ := wire.ParseURL(f.URL)
	t.Need(url != "", "content", "", "must be an http or https URL")
}

// ParseFile reads a kind 15 rumor.
func ParseFile(ev *nostr.Event) (File, error) { return wire.Parse(ev, (*File).table) }

// Validate implements [moot.Model].
func (f File) Validate() error { return wire.Validate(f, (*File).table) }

// Build implements [moot.Model].
func (f File) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(f, author, at, (*File).table)
}
