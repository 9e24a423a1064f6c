package moot

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Link is something that a person pasted: a community or a key, and where to look for it.
type Link struct {
	Address Address  // set only for an naddr or an address
	PubKey  string   // the key, or the address's author
	Relays  []string // hints; whoever made the link chose them
}

var inWebURL = regexp.MustCompile(`^[^/]+//[^/]+.*?[/#=:]((?:naddr|nprofile|npub)1[0-9a-z]+)(?:$|[/?#&])`)

// ParseLink reads an naddr, an address, an ncommunity:// link, or a key in any
// form that [ParsePubKey] takes, also inside an app's web URL, such as https://host/c/naddr1….
// Hints that are not relay URLs are left out.
func ParseLink(s string) (l Link, err error) {
	const scheme, longest = "ncommunity://", 16 << 10
	if len(s) > longest {
		return Link{}, fmt.Errorf("%w: link of %d bytes, the limit is %d", ErrTooLarge, len(s), longest)
	}
	var hints []string
	if s = unpaste(s); hasPrefixFold(s, "https://") || hasPrefixFold(s, "http://") {
		if found := inWebURL.FindStringSubmatch(s); found != nil {
			s = found[1]
		}
	}
	switch {
	case hasPrefixFold(s, "naddr1"):
		l.Address, l.Relays, err = ParseNaddr(s)
		l.PubKey = l.Address.PubKey
		return l, err
	case hasPrefixFold(s, scheme):
		s = s[len(scheme):]
	case strings.HasPrefix(strings.TrimLeft(s, "0123456789"), ":"):
		l.Address, err = ParseAddress(s)
		l.PubKey = l.Address.PubKey
		return l, err
	}
	s, _, _ = strings.Cut(s, "#")
	key, query, _ := strings.Cut(s, "?")
	key = strings.TrimSuffix(key, "/")
	if l.PubKey, err = ParsePubKey(key); err != nil {
		return Link{}, err
	}
	if prefix, data, _ := decodeBech32("link", unpaste(key), "bech32"); prefix == "nprofile" {
		entries, _ := splitEntries(data)
		for _, hint := range entries[entryRelay] {
			hints = append(hints, string(hint))
		}
	}
	values, _ := url.ParseQuery(query) // it keeps the parameters that it can read
	for _, hint := range append(hints, values["relay"]...) {
		if relay, _ := wire.ParseRelay(hint); relay != "" {
			l.Relays = append(l.Relays, relay)
		}
	}
	return l, nil
}
