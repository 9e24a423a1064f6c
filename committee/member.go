package committee

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Member is one person's seat on a committee (kind 39068). All of it is
// public, the email and phone too.
type Member struct {
	moot.Meta
	Committee moot.Address
	// Slug is the "d" tag. If empty it is made from the committee, the name and
	// the event's time, so the record is a new one: to edit, start from the parsed
	// member. Reusing a slug replaces its record, even on another committee.
	Slug   string
	Role   Role // empty is RoleMember
	Name   string
	Email  string
	Phone  string
	PubKey string // the author's claim, not the member's consent
}

// A Role is free text. Parse keeps it as written, and Build gives the three
// standard ones the spec's spelling.
type Role string

// The standard roles, in display order. Any other comes after them.
const (
	RoleChair     Role = "chair"
	RoleViceChair Role = "vice-chair"
	RoleMember    Role = "member"
)

// Canonical returns the standard role that r spells, whatever its case, spaces,
// hyphens and underscores, or else r itself.
func (r Role) Canonical() Role {
	squeezed := strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || c == '-' || c == '_' {
			return -1
		}
		return unicode.ToLower(c)
	}, string(r))
	switch squeezed {
	case "chair":
		return RoleChair
	case "vicechair":
		return RoleViceChair
	case "member", "":
		return RoleMember
	}
	return r
}

// Apps write ["role",""] for an ordinary member.
var roleType = wire.Type[Role]{
	Read:  func(tag nostr.Tag) (Role, error) { return Role(tag[1]), nil },
	Write: func(r Role) []string { return []string{string(r.Canonical())} },
	Canon: func(tag nostr.Tag) nostr.Tag {
		if wire.At(tag, 1) == "" {
			return nostr.Tag{"role", string(RoleMember)}
		}
		return tag
	},
}

func (m *Member) table(t *wire.Table) {
	model.Kind(t, &m.Meta, KindMember)
	recordTable(t, &m.Committee, &m.Slug, m.Name)
	wire.Required(t, "role", &m.Role, roleType)
	m.Role = cmp.Or(m.Role, RoleMember)
	wire.Essential(t, "name", &m.Name, wire.Text)
	wire.Optional(t, "email", &m.Email, wire.Text)
	wire.Optional(t, "phone", &m.Phone, wire.Text)
	wire.Optional(t, "p", &m.PubKey, wire.Hex)
}

// ParseMember reads a kind 39068 event.
func ParseMember(ev *nostr.Event) (Member, error) { return wire.Parse(ev, (*Member).table) }

// Validate implements [moot.Model].
func (m Member) Validate() error { return wire.Validate(m, (*Member).table) }

// Build implements [moot.Model].
func (m Member) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(m, author, at, (*Member).table)
}
