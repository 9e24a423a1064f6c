package communikey

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Response answers a [Form] (kind 1069). Its answers are public unless
// [Response.Encrypt] has moved them into Payload. It grants nothing by itself.
type Response struct {
	moot.Meta
	Form      moot.Address
	Badge     moot.Address // the one applied for
	Recipient string       // who is to read it
	Answers   []Answer
	Payload   string       // a NIP-44 payload
	Branch    moot.Address // the form's community, if that is of kind 32222
}

// An Answer is the reply to one [Field].
type Answer struct {
	FieldID string
	Value   string // text, or the ids of choices joined with ";"
}

// Choose returns the answer that picks some choices.
func Choose(fieldID string, choiceIDs ...string) Answer {
	return Answer{fieldID, strings.Join(choiceIDs, ";")}
}

// Choices returns the ids in the answer to a field that has choices.
func (a Answer) Choices() []string {
	return strings.FieldsFunc(a.Value, func(r rune) bool { return r == ';' })
}

var (
	formAddress  = model.AddressOf(KindForm)
	badgeAddress = model.AddressOf(hierarchy.KindBadge)

	answerType = wire.Type[Answer]{
		Read: func(tag nostr.Tag) (Answer, error) {
			if wire.At(tag, 1) == "" {
				return Answer{}, wire.Rule("must name a field")
			}
			return Answer{tag[1], wire.At(tag, 2)}, nil
		},
		Write: func(a Answer) []string { return []string{a.FieldID, a.Value, "{}"} },
	}
)

func (r *Response) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindResponse)
	form := formAddress
	if branchTable(t, &r.Branch, r.Event) && r.Event == nil {
		form.Write = func(a moot.Address) []string { return []string{a.String(), "", "form"} }
	}
	wire.Essential(t, "a", &r.Form, form) // otherwise first: some apps read the first "a" as the form
	wire.Optional(t, "a", &r.Badge, badgeAddress)
	wire.Optional(t, "p", &r.Recipient, wire.Hex)
	wire.Repeated(t, "response", &r.Answers, answerType)
	t.Content(&r.Payload)
	// Not every app writes the flag, so an edit neither adds nor removes it.
	flagged := r.Payload != "" && (r.Event == nil || r.Event.Content == "" || t.Old("encrypted") != nil)
	t.Flag(&flagged, "encrypted")
}

// Encrypt returns the response with its answers readable only by its author and
// the recipient, who is the form's author unless Recipient says otherwise.
func (r Response) Encrypt(ctx context.Context, cipher nostr.Cipher) (Response, error) {
	if wire.IsNil(cipher) || r.Payload != "" {
		return Response{}, errors.New("cannot encrypt: the cipher is nil, or the response is already encrypted")
	}
	if err := r.Validate(); err != nil {
		return Response{}, err
	}
	tags := make(nostr.Tags, len(r.Answers))
	for i, a := range r.Answers {
		tags[i] = append(nostr.Tag{"response"}, answerType.Write(a)...)
	}
	text, err := wire.Marshal(tags)
	if err != nil {
		return Response{}, err
	}
	r.Recipient, r.Answers = r.recipient(), nil
	if r.Payload, err = cipher.Encrypt(ctx, string(text), r.Recipient); err != nil {
		return Response{}, fmt.Errorf("encrypting the answers: %w", err)
	}
	return r, nil
}

func (r Response) recipient() string { return cmp.Or(r.Recipient, r.Form.PubKey) }

// Decrypt returns a parsed response with its answers in the clear. reader is the
// public key behind the cipher: the author's or the recipient's. Verify the
// event first. Signing the result would publish the answers.
func (r Response) Decrypt(ctx context.Context, cipher nostr.Cipher, reader string) (Response, error) {
	if r.Payload == "" {
		return r, nil
	}
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return Response{}, err
	}
	peer := r.Author
	if peer == reader {
		peer = r.recipient()
	}
	text, err := model.Decrypt(ctx, cipher, r.Payload, peer)
	if err != nil {
		return Response{}, fmt.Errorf("decrypting the answers: %w", err)
	}
	tags, err := readTags(text) // an unanswered field is null, and is skipped
	if err != nil {
		return Response{}, err
	}
	r.Answers = append([]Answer(nil), r.Answers...)
	r.Payload = ""
	for _, tag := range tags {
		if a, err := answerType.Read(tag); err == nil && tag[0] == "response" {
			r.Answers = append(r.Answers, a)
		}
	}
	return r, nil
}

// ParseResponse reads a kind 1069 event.
func ParseResponse(ev *nostr.Event) (Response, error) { return wire.Parse(ev, (*Response).table) }

// Validate implements [moot.Model].
func (r Response) Validate() error { return wire.Validate(r, (*Response).table) }

// Build implements [moot.Model].
func (r Response) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Response).table)
}
