package geocache

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/btcsuite/btcd/btcutil/bech32"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

const (
	claimFragment = "#verify="
	shortPath     = "/c/"
	keySize       = 32
	maxCode       = 427 // two keys and the longest slug, in base64
)

// ClaimLink returns the link to leave at the site as a QR code:
// "<app>/<naddr>#verify=<nsec>". It holds the cache's secret key.
func ClaimLink(app string, cache moot.Address, key moot.Key) (string, error) {
	if err := checkClaimLink(app, cache, key); err != nil {
		return "", err
	}
	naddr, err := cache.Naddr()
	if err != nil {
		return "", err
	}
	return strings.TrimSuffix(app, "/") + "/" + naddr + claimFragment + key.Nsec(), nil
}

// ShortClaimLink is [ClaimLink] for a smaller QR code: "<app>/c/<code>". The code holds
// the owner, the slug and the secret key, and always stands for kind 37516. Unlike the
// long link's key, it reaches the app's server when someone opens the link.
func ShortClaimLink(app string, cache moot.Address, key moot.Key) (string, error) {
	if err := checkClaimLink(app, cache, key); err != nil {
		return "", err
	}
	slug := cache.Identifier
	if slug == "" || len(slug) > math.MaxUint8 || !utf8.ValidString(slug) {
		return "", wire.Invalid("cache", slug, "must have a slug of 1 to 255 bytes of UTF-8")
	}
	owner, _ := hex.DecodeString(cache.PubKey)         // checked with the address
	_, secret, _ := bech32.DecodeToBase256(key.Nsec()) // a key's own encoding
	code := slices.Concat(owner, []byte{byte(len(slug))}, []byte(slug), secret)
	return strings.TrimSuffix(app, "/") + shortPath + base64.RawURLEncoding.EncodeToString(code), nil
}

func checkClaimLink(app string, cache moot.Address, key moot.Key) error {
	if url, _ := wire.ParseURL(app); url == "" || strings.ContainsAny(app, "?#") {
		return wire.Invalid("app", app, "must be an http or https URL without a query or fragment")
	}
	if key.PubKey() == "" {
		return wire.Invalid("key", "", "is required")
	}
	return model.CheckAddress("cache", cache, KindListing, KindOldListing)
}

// ParseClaimLink reads a [ClaimLink] or a [ShortClaimLink]. Its errors do not quote the key.
func ParseClaimLink(link string) (moot.Address, moot.Key, error) {
	page, secret, ok := strings.Cut(link, claimFragment)
	if !ok {
		return parseShortClaimLink(link)
	}
	cache, _, err := moot.ParseNaddr(page[strings.LastIndexByte(page, '/')+1:])
	if err == nil {
		err = model.CheckAddress("cache", cache, KindListing, KindOldListing)
	}
	key, errKey := moot.ParseKey(secret)
	if err := model.Join(err, errKey); err != nil {
		return moot.Address{}, moot.Key{}, err
	}
	return cache, key, nil
}

func parseShortClaimLink(link string) (moot.Address, moot.Key, error) {
	if end := strings.IndexAny(link, "?#"); end >= 0 {
		link = link[:end]
	}
	link = strings.TrimRight(link, "/=")
	start := strings.LastIndexByte(link, '/') + 1
	if !strings.HasSuffix(link[:start], shortPath) {
		return moot.Address{}, moot.Key{}, wire.Invalid("link", "", "must end in /<naddr>#verify=<nsec> or /c/<code>")
	}
	if size := len(link) - start; size > maxCode {
		return moot.Address{}, moot.Key{}, fmt.Errorf("%w: the link's code has %d bytes, the limit is %d", moot.ErrTooLarge, size, maxCode)
	}
	code, err := base64.RawURLEncoding.DecodeString(link[start:])
	size := len(code) - 2*keySize - 1 // of the slug
	if err != nil || size < 1 || size != int(code[keySize]) || !utf8.Valid(code[keySize+1:][:size]) {
		return moot.Address{}, moot.Key{}, wire.Invalid("link", "", "must have a code of an owner, a slug and a key, in base64url")
	}
	owner, slug, secret := code[:keySize], code[keySize+1:][:size], code[len(code)-keySize:]
	key, err := moot.ParseKey(hex.EncodeToString(secret))
	if err != nil {
		return moot.Address{}, moot.Key{}, err
	}
	return moot.Address{Kind: KindListing, PubKey: hex.EncodeToString(owner), Identifier: string(slug)}, key, nil
}
