package communikey

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/crypto/nip04"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
	"github.com/nostrmoot/moot/nip44"
)

// Private is the keys that a user follows and bookmarks in secret (NIP-51).
type Private struct {
	Follows   []string
	Bookmarks []string
	Branches  []moot.Address // the bookmarked communities of kind 32222
}

// DecryptPrivate decrypts the private entries of the user's current follow list and
// bookmarks among events. Old NIP-04 entries need a cipher that is also a moot.LegacyCipher.
// Unencrypted content is not an error, because follow lists often have other data there. If
// one list fails, the other's entries are returned with the error.
func DecryptPrivate(ctx context.Context, cipher nostr.Cipher, user string, events []*nostr.Event, opts ...moot.Option) (Private, error) {
	if err := model.CheckCipher(cipher, "user", user); err != nil {
		return Private{}, err
	}
	in := input.New(events, opts)
	follows, errFollows := decryptTags(ctx, cipher, in.SelectAt(moot.Address{Kind: kindFollows, PubKey: user}))
	bookmarks, errBookmarks := decryptTags(ctx, cipher, in.SelectAt(moot.Address{Kind: kindBookmarks, PubKey: user}))
	var p Private
	p.Follows, _ = listed(follows)
	p.Bookmarks, p.Branches = listed(bookmarks)
	return p, errors.Join(errFollows, errBookmarks)
}

func decryptTags(ctx context.Context, cipher nostr.Cipher, list *nostr.Event) (nostr.Tags, error) {
	if list == nil {
		return nil, nil
	}
	var text string
	_, _, err := nip04.Split(list.Content)
	switch legacy, ok := cipher.(moot.LegacyCipher); {
	case err == nil && !ok:
		return nil, fmt.Errorf("kind %d list: its private entries are NIP-04, which the cipher cannot open", list.Kind)
	case err == nil:
		text, err = model.DecryptLegacy(ctx, legacy, list.Content, list.PubKey)
	case nip44.CheckPayload(list.Content) == nil:
		text, err = model.Decrypt(ctx, cipher, list.Content, list.PubKey)
	default:
		return nil, nil // it is not encrypted
	}
	if err != nil {
		return nil, fmt.Errorf("kind %d list: %w", list.Kind, err)
	}
	return readTags(text)
}

// readTags reads decrypted tags. It skips any that is not a list of strings.
func readTags(text string) (tags nostr.Tags, err error) {
	var list []json.RawMessage
	if json.Unmarshal([]byte(text), &list) != nil {
		return nil, wire.Invalid("content", "", "must decrypt to a JSON array of tags")
	}
	for _, raw := range list {
		var tag []string
		if json.Unmarshal(raw, &tag) == nil {
			tags = append(tags, tag)
		}
	}
	return tags, nil
}

// listed returns the keys in "p" tags and in addresses of kind 10222, and the branches.
func listed(tags nostr.Tags) (keys []string, branches []moot.Address) {
	for _, tag := range tags {
		switch wire.At(tag, 0) {
		case "p":
			keys = append(keys, wire.At(tag, 1))
		case "a":
			a, _ := communityAddress.Read(tag)
			keys, branches = append(keys, a.PubKey), append(branches, parseBranch(wire.At(tag, 1)))
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return !isKey(key) }), append([]moot.Address(nil), slices.DeleteFunc(branches, moot.Address.IsZero)...)
}
