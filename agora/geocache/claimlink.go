package geocache

import (
	"strings"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
)

const claimFragment = "#verify="

// ClaimLink returns the link to leave at the site as a QR code:
// "<app>/<naddr>#verify=<nsec>". It holds the cache's secret key.
func ClaimLink(app string, cache moot.Address, key moot.Key) (string, error) {
	if url, _ := wire.ParseURL(app); url == "" || strings.ContainsAny(app, "?#") {
		return "", wire.Invalid("app", app, "must be an http or https URL without a query or fragment")
	}
	if key.PubKey() == "" {
		return "", wire.Invalid("key", "", "is required")
	}
	if err := model.CheckAddress("cache", cache, KindListing, KindOldListing); err != nil {
		return "", err
	}
	naddr, err := cache.Naddr()
	if err != nil {
		return "", err
	}
	return strings.TrimSuffix(app, "/") + "/" + naddr + claimFragment + key.Nsec(), nil
}

// ParseClaimLink reads a [ClaimLink]. Its errors do not quote the key.
func ParseClaimLink(link string) (moot.Address, moot.Key, error) {
	page, secret, ok := strings.Cut(link, claimFragment)
	if !ok {
		return moot.Address{}, moot.Key{}, wire.Invalid("link", "", "must end in /<naddr>#verify=<nsec>")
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
