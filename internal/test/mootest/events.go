// Package mootest holds the fixtures and checks that the module's tests share.
package mootest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Epoch is when fixtures happen: 2026-01-01 00:00 UTC.
const Epoch nostr.Timestamp = 1767225600

var keys, names sync.Map

// Key returns the key of an invented person, the same in every run.
func Key(name string) moot.Key {
	key, ok := keys.Load(name)
	if !ok {
		key = Must(moot.ParseKey(Secret(name)))
		keys.Store(name, key)
		names.Store(key.(moot.Key).PubKey(), name)
	}
	return key.(moot.Key)
}

// NameOf returns the name whose [Key] has a public key, or else "stranger".
func NameOf(pubKey string) string {
	if name, ok := names.Load(pubKey); ok {
		return name.(string)
	}
	return "stranger"
}

// Secret returns the secret of [Key] in hex.
func Secret(name string) string { return ID("secret of " + name) }

// Pub returns the public key of [Key].
func Pub(name string) string { return Key(name).PubKey() }

// ID returns 64 hex digits made from a name.
func ID(name string) string {
	sum := sha256.Sum256([]byte(name))
	return hex.EncodeToString(sum[:])
}

// Must panics on an error, which in a fixture is a bug in the test.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Sign signs a model as the named person, the given seconds after [Epoch].
func Sign(name string, after int, m moot.Model) *nostr.Event {
	return Must(moot.Sign(context.Background(), steadySigner(name), m, moot.At(Epoch+nostr.Timestamp(after))))
}

// Raw is [Sign] for an event as some other app might write it.
func Raw(name string, after, kind int, content string, tags ...nostr.Tag) *nostr.Event {
	return Resign(name, &nostr.Event{CreatedAt: Epoch + nostr.Timestamp(after), Kind: kind, Content: content, Tags: tags})
}

// Resign returns a copy of ev signed by the named person.
func Resign(name string, ev *nostr.Event) *nostr.Event {
	ev = wire.Clone(ev)
	return Must(ev, steadySigner(name).SignEvent(context.Background(), ev))
}

// A steadySigner signs as the named person with btcec and no randomness, so that a
// fixture is the same each time that it is made.
type steadySigner string

func (name steadySigner) GetPublicKey(context.Context) (string, error) { return Pub(string(name)), nil }

func (name steadySigner) SignEvent(_ context.Context, ev *nostr.Event) error {
	var secret btcec.ModNScalar
	secret.SetByteSlice(Must(hex.DecodeString(Secret(string(name)))))
	if ev.PubKey = Pub(string(name)); ev.Tags == nil {
		ev.Tags = nostr.Tags{}
	}
	if err := wire.CheckShape(ev); err != nil {
		return err
	}
	ev.ID = ev.GetID()
	sig, err := schnorr.Sign(btcec.PrivKeyFromScalar(&secret), Must(hex.DecodeString(ev.ID)), schnorr.FastSign())
	if err == nil {
		ev.Sig = hex.EncodeToString(sig.Serialize())
	}
	return err
}

// Unsigned builds a model with an id but no signature, for large inputs that
// are resolved with moot.AssumeVerified. author is a public key; see [ID].
func Unsigned(author string, after int, m moot.Model) *nostr.Event {
	ev := Must(m.Build(author, Epoch+nostr.Timestamp(after)))
	ev.ID = ev.GetID()
	return ev
}

// Forge returns a copy of ev with a right id and a well-formed signature that does not hold.
func Forge(ev *nostr.Event) *nostr.Event {
	forged := wire.Clone(ev)
	forged.ID = forged.GetID()
	forged.Sig = Pub("forger") + ID(forged.ID)
	return forged
}

// Junk returns an event that claims the id and signature of ev.
func Junk(ev *nostr.Event) *nostr.Event {
	junk := wire.Clone(ev)
	junk.Content += "junk"
	return junk
}

// Noisy returns the events shuffled, with duplicates, nil entries, and
// forgeries that try to hide, replace and delete them. No answer may change.
func Noisy(seed uint64, events []*nostr.Event) []*nostr.Event {
	random := rand.New(rand.NewPCG(seed, 0))
	noisy := append(slices.Clone(events), nil)
	for _, ev := range events {
		newer := wire.Clone(ev)
		newer.CreatedAt++
		deletion := &nostr.Event{PubKey: ev.PubKey, CreatedAt: newer.CreatedAt, Kind: moot.KindDeletion, Tags: nostr.Tags{{"e", ev.ID}}}
		for _, noise := range []*nostr.Event{ev, wire.Clone(ev), Junk(ev), Forge(ev), Forge(newer), Forge(deletion)} {
			if random.IntN(3) == 0 {
				noisy = append(noisy, noise)
			}
		}
	}
	random.Shuffle(len(noisy), func(i, j int) { noisy[i], noisy[j] = noisy[j], noisy[i] })
	return noisy
}

// ReasonFor returns why ev, the very pointer, was ignored, or "" if it was not.
func ReasonFor(ev *nostr.Event, ignored []moot.Rejection) moot.Reason {
	for _, r := range ignored {
		if r.Event == ev {
			return r.Reason
		}
	}
	return ""
}

// IDs returns the ids of the events, in order.
func IDs(events ...*nostr.Event) []string {
	var ids []string
	for _, ev := range events {
		ids = append(ids, ev.ID)
	}
	return ids
}
