package hierarchy

import (
	"cmp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Report is any member's flag on an event (kind 1984, NIP-56). It puts a
// warning on the event, if Offender is really its author, and never hides it.
//
// A parsed report from outside any community has no Community, and may have no EventID.
type Report struct {
	moot.Meta
	Community moot.Address
	EventID   string
	Offender  string
	Type      ReportType // an empty or unknown one is ReportOther
	Reason    string
}

// A ReportType is what a [Report] objects to.
type ReportType string

// The types of NIP-56.
const (
	ReportNudity        ReportType = "nudity"
	ReportMalware       ReportType = "malware"
	ReportProfanity     ReportType = "profanity"
	ReportIllegal       ReportType = "illegal"
	ReportSpam          ReportType = "spam"
	ReportImpersonation ReportType = "impersonation"
	ReportOther         ReportType = "other"
)

// accused is the "e" or "p" of a kind 1984 event, whose third item is a type
// where other kinds have a relay.
type accused struct {
	value string
	typ   ReportType
}

var (
	parseReportType = wire.OneOf(ReportNudity, ReportMalware, ReportProfanity, ReportIllegal, ReportSpam, ReportImpersonation, ReportOther)

	accusedType = wire.Type[accused]{
		Read: func(tag nostr.Tag) (accused, error) {
			value, err := wire.ParseHex(wire.At(tag, 1))
			typ, _ := parseReportType(wire.At(tag, 2))
			return accused{value, typ}, err
		},
		Write: func(a accused) []string {
			if a.value == "" {
				return nil
			}
			return []string{a.value, string(cmp.Or(a.typ, ReportOther))}
		},
	}

	communityType = model.AddressOf(KindCommunity)
)

func (r *Report) table(t *wire.Table) {
	model.Kind(t, &r.Meta, KindModeration)
	if t.Reading() && isBan(t.Event()) {
		t.NotMine("it is a ban, not a report")
	}
	event, offender := accused{r.EventID, r.Type}, accused{r.Offender, r.Type}
	if !t.Reading() {
		_, err := parseReportType(string(r.Type))
		t.Check(r.Type == "" || err == nil, "e", string(r.Type), "must have one of the report types of NIP-56, such as spam")
		event.typ, offender.typ = r.types(t)
	}
	// Outside a community, NIP-56 also lets a report name only a key.
	inCommunity := r.Event == nil || !r.Community.IsZero() || wire.Prefixed(r.Event.Tags, "A", communityPrefix) != ""
	if inCommunity {
		wire.Required(t, "e", &event, accusedType)
	} else {
		wire.Optional(t, "e", &event, accusedType)
	}
	wire.Essential(t, "p", &offender, accusedType)
	r.EventID, r.Offender, r.Type = event.value, offender.value, cmp.Or(event.typ, offender.typ, ReportOther)
	if inCommunity {
		wire.Required(t, "A", &r.Community, communityType)
	}
	t.Content(&r.Reason)
}

// types gives what "e" and "p" are to say. While Type is unchanged, each keeps its own.
func (r *Report) types(t *wire.Table) (event, offender ReportType) {
	e, _ := accusedType.Read(t.Old("e", r.EventID))
	p, _ := accusedType.Read(t.Old("p", r.Offender))
	if e.value != "" && p.value != "" && cmp.Or(e.typ, p.typ) == r.Type {
		return e.typ, p.typ
	}
	typ, _ := parseReportType(string(r.Type))
	return cmp.Or(typ, ReportOther), cmp.Or(typ, ReportOther)
}

// ParseReport reads a kind 1984 event that is not a ban.
func ParseReport(ev *nostr.Event) (Report, error) { return wire.Parse(ev, (*Report).table) }

// Validate implements [moot.Model].
func (r Report) Validate() error { return wire.Validate(r, (*Report).table) }

// Build implements [moot.Model].
func (r Report) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(r, author, at, (*Report).table)
}
