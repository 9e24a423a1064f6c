package communikey

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Section is a part of a community with its own kinds and its own access.
// With lists, those on them may publish; with only badges, their holders; with
// roles, their holders too: see [RoleHolders]. With none of these, anyone may. Fees
// are for display: no draft says how to learn who has paid.
//
// In kind 32222 only lists admit, and a section without one is closed. It has only
// Kinds, Lists, Badges and Retention.
type Section struct {
	Name       string
	Kinds      []SectionKind
	Fees       []Fee
	Lists      []Ref // profile lists
	Badges     []Ref // any one of them suffices
	ReadBadges []Ref // ask for a badge to read, which only a relay can enforce
	Form       Ref   // to apply with
	Roles      []Role
	Exclusive  bool // what is published here may be in no other community
	Retention  []Retention
	Relays     []string // for this section only

	// Extra is to a section what moot.Meta.Extra is to a model.
	Extra  nostr.Tags
	source nostr.Tags
}

// A SectionKind is a kind that a section accepts. Budabit divides kinds 9 and 11 into
// subtypes, and lets nobody write them in a section that gives none.
type SectionKind struct {
	Kind    int
	Subtype string
}

// The subtypes of a [SectionKind] that Budabit knows.
const (
	SubtypeRoomMessage = "room-message" // of [KindMessage]
	SubtypeRoom        = "room"         // of [KindForumPost], with IsRoom
	SubtypeThreads     = "threads"      // of [KindForumPost], without
)

func (k SectionKind) isBudabits() bool {
	return k == SectionKind{KindMessage, SubtypeRoomMessage} || k == SectionKind{KindForumPost, SubtypeRoom} || k == SectionKind{KindForumPost, SubtypeThreads}
}

// takesAny reports whether any event has the subtype in a branch, where having none is no wildcard.
func (k SectionKind) takesAny() bool {
	return k.isBudabits() || k.Subtype == "" && k.Kind != KindForumPost
}

// Kinds returns the kinds as a [Section] lists them, without subtypes.
func Kinds(kinds ...int) []SectionKind {
	list := make([]SectionKind, len(kinds))
	for i, kind := range kinds {
		list[i].Kind = kind
	}
	return list
}

// A Fee is the price of publishing in a section.
type Fee struct {
	Amount int64
	Unit   string // as written, such as "msats"; empty is "sat"
	Kind   *int   // nil for all of the section's kinds
}

// A Role names those who may publish in a section. [RoleHolders] says who they are.
type Role struct {
	Labels []string
	Kind   *int // nil for all of the section's kinds
}

var (
	sectionKindType = wire.Type[SectionKind]{
		Read: func(tag nostr.Tag) (SectionKind, error) {
			kind, err := wire.ParseKind(wire.At(tag, 1))
			return SectionKind{kind, wire.At(tag, 2)}, err
		},
		Write: func(k SectionKind) []string { return []string{strconv.Itoa(k.Kind), k.Subtype} },
	}

	feeType = wire.Type[Fee]{
		Read: func(tag nostr.Tag) (fee Fee, err error) {
			at := 1
			if _, notNumber := wire.ParseInt64(wire.At(tag, 2)); notNumber == nil {
				at, fee.Kind = 2, new(wire.Item(tag, 1, wire.ParseKind, &err))
			}
			fee.Amount, fee.Unit = wire.Item(tag, at, wire.ParseInt64, &err), cmp.Or(wire.At(tag, at+1), "sat")
			return fee, err
		},
		Write: func(fee Fee) []string {
			return withKind(fee.Kind, wire.FormatInt64(fee.Amount), cmp.Or(fee.Unit, "sat"))
		},
	}

	roleType = wire.Type[Role]{
		Read: func(tag nostr.Tag) (Role, error) {
			if kind, err := wire.ParseKind(wire.At(tag, 1)); err == nil && len(tag) > 2 {
				return Role{slices.Clone(tag[2:]), &kind}, nil
			}
			return Role{Labels: slices.Clone(tag[1:])}, nil
		},
		Write: func(role Role) []string { return withKind(role.Kind, role.Labels...) },
	}

	sectionBadge = rejectForeign(badgeRef)
	// A middle draft names badges in "a", with "read" or "write" where the relay goes.
	writeBadge = badgeFor(false)
	readBadge  = badgeFor(true)

	sectionForm = wire.Type[Ref]{
		Read: formRef.Read,
		Write: func(r Ref) []string {
			if r == (Ref{}) {
				return nil
			}
			return append(formRef.Write(r), "form")
		},
	}

	sectionRelay = wire.Type[string]{
		Read:  wire.Relay.Read,
		Write: func(url string) []string { return []string{url, sectionRelayMarker} },
	}
)

func withKind(kind *int, items ...string) []string {
	if kind == nil {
		return items
	}
	return append([]string{strconv.Itoa(*kind)}, items...)
}

func badgeFor(reading bool) wire.Type[Ref] {
	return wire.Type[Ref]{
		Read: func(tag nostr.Tag) (Ref, error) {
			if (wire.At(tag, 2) == "read") != reading {
				return Ref{}, wire.Foreign("is marked for another use")
			}
			return badgeRef.Read(tag)
		},
		Write: func(r Ref) []string { return []string{r.Address.String(), "read"} }, // others go in "badge"
	}
}

func (s *Section) table(t *wire.Table) {
	t.Section(&s.Extra, &s.source)
	wire.Required(t, "content", &s.Name, wire.Text)
	wire.Repeated(t, "k", &s.Kinds, sectionKindType)
	wire.Repeated(t, "fee", &s.Fees, feeType)
	wire.Repeated(t, "a", &s.Lists, listRef)
	wire.Repeated(t, "badge", &s.Badges, sectionBadge)
	if t.Reading() {
		wire.Repeated(t, "a", &s.Badges, writeBadge)
	}
	wire.Repeated(t, "a", &s.ReadBadges, readBadge)
	wire.Optional(t, "a", &s.Form, sectionForm)
	wire.Repeated(t, "role", &s.Roles, roleType)
	if s.Exclusive {
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "exclusive" })
	}
	t.Flag(&s.Exclusive, "exclusive", "true")
	wire.Repeated(t, "retention", &s.Retention, retentionType)
	wire.Repeated(t, "r", &s.Relays, sectionRelay)
}

// hasUnreadableAccess reports whether the section has a list, badge or role that cannot
// be read. Such a section must stay closed.
func (s Section) hasUnreadableAccess() bool {
	return slices.ContainsFunc(s.Extra, func(tag nostr.Tag) bool {
		if wire.At(tag, 0) != "a" {
			return wire.At(tag, 0) == "badge" || wire.At(tag, 0) == "role"
		}
		_, err := listRef.Read(tag)
		return !wire.IsForeign(err)
	})
}
