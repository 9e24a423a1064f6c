package wire

import (
	"net/url"
	"strings"
	"unicode"
)

// ParseURL accepts an http or https link. An empty string is no link.
func ParseURL(s string) (string, error) {
	if s != "" && !isLink(s, "http") {
		return "", Rule("must be an http or https URL")
	}
	return s, nil
}

// ParseRelay accepts a ws or wss URL, and never rewrites it. An empty string is no relay.
func ParseRelay(s string) (string, error) {
	if s != "" && !isLink(s, "ws") {
		return "", Rule("must be a ws or wss URL")
	}
	return s, nil
}

// ParseHint reads a relay hint. Apps put all sorts of things in that place, so
// one that is no relay is passed over, and is a flaw only if it could run.
func ParseHint(s string) (string, error) {
	if s == "" || isLink(s, "ws") {
		return s, nil
	}
	scheme, _, found := strings.Cut(s, ":")
	switch strings.ToLower(strings.TrimSpace(scheme)) {
	case "javascript", "data", "vbscript":
		if found {
			return "", Flaw("must be a ws or wss URL")
		}
	}
	return "", nil
}

// isLink reports whether s has a host and the scheme, with or without an "s".
func isLink(s, scheme string) bool {
	if len(s) < len(scheme) || !strings.EqualFold(s[:len(scheme)], scheme) {
		return false
	}
	rest := s[len(scheme):]
	if rest != "" && rest[0]|0x20 == 's' {
		rest = rest[1:]
	}
	rest, ok := strings.CutPrefix(rest, "://")
	if !ok {
		return false
	}
	if isPlain(rest) {
		return true
	}
	u, err := url.Parse(s)
	return err == nil && u.Hostname() != "" && !strings.ContainsFunc(s, unicode.IsControl)
}

// isPlain recognises the common host/path shape, for which url.Parse would
// cost as much as the rest of a model.
func isPlain(s string) bool {
	for i := range len(s) {
		switch c := s[i]; {
		case c >= 'a' && c <= 'z', c >= 'A' && c <= 'Z', c >= '0' && c <= '9':
		case i > 0 && (c == '.' || c == '-' || c == '_' || c == '/'):
		default:
			return false
		}
	}
	return s != ""
}

// RelayKey gives the same text for spellings of one relay's URL.
func RelayKey(address string) (string, error) {
	u, err := url.Parse(address)
	if valid, _ := ParseRelay(address); valid == "" || err != nil {
		return "", Invalid("relay", address, "must be a ws or wss URL")
	}
	usualPort := ":80"
	if u.Scheme == "wss" {
		usualPort = ":443"
	}
	u.Host, u.Path = strings.TrimSuffix(strings.ToLower(u.Host), usualPort), strings.TrimSuffix(u.Path, "/")
	return u.String(), nil
}
