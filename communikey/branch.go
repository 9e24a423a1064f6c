package communikey

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A community of kind 32222 is a "branch": an id under one owner. The same id under
// another owner is another community. This file has the rules of its definition.

// NewID returns the id of a new community of kind 32222: a public key whose secret is thrown away.
func NewID() string { return moot.GenerateKey().PubKey() }

func (c *Community) branchTable(t *wire.Table) {
	model.Kind(t, &c.Meta, KindBranch)
	if t.Reading() && !wire.IsBranch(t.Event()) {
		t.NotMine("it is another app's, with no id or no section")
	}
	wire.Essential(t, "d", &c.Slug, wire.Hex)
	wire.Required(t, "name", &c.Name, wire.Text)
	wire.Optional(t, "description", &c.Description, wire.Text)
	wire.Optional(t, "picture", &c.Picture, wire.URL)
	wire.Optional(t, "banner", &c.Banner, wire.URL)
	wire.Optional(t, "website", &c.Website, wire.URL)
	wire.Repeated(t, "r", &c.Relays, relayType)
	if t.Reading() {
		c.Relays = firstOfEach(c.Relays, func(r Relay) string { return r.URL })
	}
	wire.Repeated(t, "blossom", &c.Blossom, wire.URL)
	wire.Repeated(t, "mint", &c.Mints, mintType)
	wire.Optional(t, "tos", &c.Terms, termsType)
	wire.Optional(t, "location", &c.Location, wire.Text)
	wire.Optional(t, "g", &c.Geohash, wire.Geohash)
	wire.Sections(t, "content", &c.Sections, func(tag nostr.Tag) bool { return definitionRules[tag[0]].holds != nil }, (*Section).branchTable)
	if !t.Reading() {
		t.Content(new(string))
		t.Check(len(c.Sections) > 0, "content", "", "must open at least one section")
		t.Check(c.Retention == nil, "retention", "", "must be in a section")
	} else if t.Strict() {
		for _, p := range breaches(t.Event()) {
			t.Check(false, p.Field, p.Value, p.Rule)
		}
	}
}

func (s *Section) branchTable(t *wire.Table) {
	t.Section(&s.Extra, &s.source)
	wire.Required(t, "content", &s.Name, wire.Text)
	wire.Repeated(t, "k", &s.Kinds, sectionKindType)
	wire.Repeated(t, "a", &s.Lists, listRef)
	wire.Repeated(t, "badge", &s.Badges, sectionBadge)
	wire.Repeated(t, "retention", &s.Retention, retentionType)
	t.Check(len(s.Fees)+len(s.ReadBadges)+len(s.Roles)+len(s.Relays) == 0 && s.Form == Ref{} && !s.Exclusive,
		"content", s.Name, "can have only kinds, lists, badges and retention in kind 32222")
}

// A tagRule is what a definition demands of the tags with one name.
type tagRule struct {
	least, most int
	holds       func(items []string) bool // those after the name
	text        string
}

var (
	anyItems = func([]string) bool { return true }
	isKey    = func(s string) bool { return wire.IsHex(s, 64) }
	isHint   = isURL("wss")
	isWSS    = isNormalURL("wss")
	isHTTPS  = isNormalURL("https")
	geohash  = regexp.MustCompile(`^[0-9b-hjkmnp-z]{1,12}$`)
	mintKind = regexp.MustCompile(`^[!-~]{1,32}$`)
	count    = regexp.MustCompile(`^[1-9][0-9]{0,17}$`)
	// listSlug is what follows the community's id in the "d" of a list.
	listSlug = regexp.MustCompile(`^-[a-z][a-z0-9]*(-[a-z0-9]+)*(\.([2-9]|[1-9][0-9]+))?$`)

	// definitionRules are for the tags that come before the first section.
	definitionRules = map[string]tagRule{
		"d":           {1, 1, shape(1, isKey), "must be 64 lower-case hex digits"},
		"name":        {1, 1, shape(1, isText(100)), "must be 1 to 100 bytes, with no space at either end"},
		"description": {0, 1, shape(1, isText(4096)), "must be 1 to 4,096 bytes, with no space at either end"},
		"location":    {0, 1, shape(1, isText(256)), "must be 1 to 256 bytes, with no space at either end"},
		"picture":     {0, 1, shape(1, isURL("https")), "must be an https URL"},
		"banner":      {0, 1, shape(1, isURL("https")), "must be an https URL"},
		"website":     {0, 1, shape(1, isURL("https", "http")), "must be an http or https URL"},
		"g":           {0, 1, shape(1, geohash.MatchString), "must be a lower-case geohash of 1 to 12 characters"},
		"tos":         {0, 1, shape(1, func(s string) bool { return isKey(s) || isAddress(-1)(s) }, isHint), "must be an event id or an address, and perhaps a relay"},
		"r":           {1, 20, shape(1, isWSS), "must be a wss URL alone" + normalForm},
		"blossom":     {0, 20, shape(1, isHTTPS), "must be an https URL alone" + normalForm},
		"grasp":       {0, 20, shape(1, isWSS), "must be a wss URL alone" + normalForm},
		"mint":        {0, 20, shape(1, isHTTPS, mintKind.MatchString), "must be an https URL, and perhaps a type" + normalForm},
		"service":     {0, 50, shape(5, isText(2048), isKey, isHint, isAddress(-1), isHint), "must be a name, a key, a relay, a handler's address and its relay"},
		"ci-repo-watcher": {0, 20, shape(2, append([]func(string) bool{isKey}, slices.Repeat([]func(string) bool{isHint}, 20)...)...),
			"must be a key and 1 to 20 relays"},
		"h": {0, 0, anyItems, ""},
	}

	sectionRules = map[string]tagRule{
		"content":   {holds: shape(1, isText(100)), text: "must be 1 to 100 bytes, with no space at either end"},
		"k":         {holds: shape(1, isKind, isText(64)), text: "must be a kind in plain decimal, and perhaps a subtype of up to 64 bytes"},
		"a":         {holds: shape(1, isAddress(KindProfileList), isHint), text: "must be the address of a list, and perhaps a relay"},
		"badge":     {holds: shape(1, isAddress(hierarchy.KindBadge), isHint), text: "must be the address of a badge, and perhaps a relay"},
		"retention": {holds: shape(3, isKind, count.MatchString, func(s string) bool { return s == "time" || s == "count" }), text: "must be a kind, a positive number, and time or count"},
	}
)

const normalForm = ", in normal form: a lower-case host, no default port, and no slash after a bare host"

// shape tests a tag's items, of which the first few are required.
func shape(required int, tests ...func(string) bool) func([]string) bool {
	return func(items []string) bool {
		for i, item := range items {
			if i >= len(tests) || !tests[i](item) {
				return false
			}
		}
		return len(items) >= required
	}
}

func isText(longest int) func(string) bool {
	return func(s string) bool { return s != "" && len(s) <= longest && s == strings.TrimSpace(s) }
}

func isKind(s string) bool {
	kind, err := wire.ParseKind(s)
	return err == nil && strconv.Itoa(kind) == s
}

// isAddress takes -1 for any kind.
func isAddress(kind int) func(string) bool {
	return func(s string) bool {
		a, err := wire.ParseAddress[moot.Address](s)
		return err == nil && a.String() == s && (kind < 0 || a.Kind == kind && a.Identifier != "")
	}
}

func isURL(schemes ...string) func(string) bool {
	return func(s string) bool {
		u, err := url.Parse(s)
		return err == nil && isText(2048)(s) && slices.Contains(schemes, u.Scheme) && u.Hostname() != "" && u.User == nil && !strings.Contains(s, "#")
	}
}

// isNormalURL accepts a URL that a browser would leave as it is, but for the slash that it adds to a bare host.
func isNormalURL(scheme string) func(string) bool {
	return func(s string) bool {
		if !isURL(scheme)(s) || !strings.HasPrefix(s, scheme) || strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`"<>\`, r) }) {
			return false
		}
		u, _ := url.Parse(s)
		hasDots := slices.ContainsFunc(strings.Split(u.Path, "/"), func(part string) bool { return part == "." || part == ".." })
		return u.Host == strings.ToLower(u.Host) && u.Port() != "443" && !strings.HasSuffix(u.Host, ":") && !hasDots && (u.Path != "/" || u.RawQuery != "")
	}
}

// breaches lists the rules that a definition breaks. Any one of them voids it.
func breaches(ev *nostr.Event) (problems []moot.Problem) {
	check := func(ok bool, tag nostr.Tag, rule string) {
		if !ok && len(problems) < wire.MaxProblems {
			problems = append(problems, moot.Problem{Field: tag[0], Value: wire.At(tag, 1), Rule: rule})
		}
	}
	check(ev.Content == "", nostr.Tag{"content"}, "must be empty")
	id, counts, seen := wire.Value(ev.Tags, "d"), map[string]int{}, map[[3]string]bool{}
	isNew := func(key ...string) bool {
		k := [3]string{key[0], wire.At(key, 1), wire.At(key, 2)}
		defer func() { seen[k] = true }()
		return !seen[k]
	}
	var section, kindless nostr.Tag
	for _, tag := range ev.Tags {
		name := wire.At(tag, 0)
		if rule, ok := definitionRules[name]; ok {
			check(section == nil, tag, "must come before the first section")
			check(rule.holds(tag[1:]), tag, rule.text)
			if rule.most != 20 || isNew(name, wire.At(tag, 1)) { // a repeated URL is ignored
				counts[name]++
			}
		}
		rule, ok := sectionRules[name]
		if !ok {
			continue
		}
		check(rule.holds(tag[1:]), tag, rule.text)
		switch name {
		case "content":
			check(kindless == nil, append(nostr.Tag{name}, wire.At(kindless, 1)), "must be followed by a kind")
			check(isNew(name, lowerASCII(wire.At(tag, 1))), tag, "must be the name of one section only")
			section, kindless = tag, tag
		case "k":
			check(isNew(tag...), tag, "must be in one section only, with that subtype")
			kindless = nil
		case "a":
			list, _ := wire.ParseAddress[moot.Address](wire.At(tag, 1))
			purpose, ours := strings.CutPrefix(list.Identifier, id)
			check(ours && len(list.Identifier) <= 200 && listSlug.MatchString(purpose), tag, "must be a list whose d is the community's id, a hyphen and a purpose in lower case")
		}
		check(section != nil, tag, "must be in a section")
	}
	check(section != nil && kindless == nil, nostr.Tag{"content", wire.At(kindless, 1)}, "must open a section, and be followed by a kind")
	for _, name := range slices.Sorted(maps.Keys(definitionRules)) {
		if rule := definitionRules[name]; counts[name] < rule.least || counts[name] > rule.most {
			check(false, nostr.Tag{name}, fmt.Sprintf("must appear from %d to %d times", rule.least, rule.most))
		}
	}
	return problems
}

func lowerASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, s)
}
