package committee

import (
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNoCommittee is a member or opening whose committee is not in the directory.
const ReasonNoCommittee moot.Reason = "no such committee"

// A Directory is the committees of an organisation.
type Directory struct {
	Committees []Listing // by title

	records  map[moot.Address]record
	versions map[record][]*nostr.Event // newest first
	input    *input.Events
}

// A record is a member or an opening, whichever trusted keys have signed it.
type record struct {
	committee moot.Address
	kind      int
	slug      string
}

// A Listing is a committee with its people.
type Listing struct {
	Committee Committee
	Members   []Member  // chairs, vice-chairs, members, then other roles; each by name
	Openings  []Opening // by title
}

// Ignored returns the events that did not count, and why.
func (d *Directory) Ignored() []moot.Rejection { return d.input.Ignored() }

// Find returns the committee with an address, in any form that moot.ParseAddress
// accepts, or else the first committee with that slug.
func (d *Directory) Find(slugOrAddress string) (Listing, bool) {
	address, err := moot.ParseAddress(slugOrAddress)
	for _, l := range d.Committees {
		if err == nil && l.Committee.Address() == address || err != nil && l.Committee.Slug == slugOrAddress {
			return l, true
		}
	}
	return Listing{}, false
}

// Versions returns every current version of the member or opening at an address,
// newest first: one for each trusted key that has signed it. Deleting the newest
// hides the others only while that event is at hand, and relays drop it. To remove the
// record for good, every author must delete theirs.
func (d *Directory) Versions(address moot.Address) []*nostr.Event {
	return slices.Clone(d.versions[d.records[address]])
}

// Resolve lists the committees that the trusted keys published. Any trusted key may
// add members and openings to any of these committees. If two keys use the same slug
// on the same committee, the newer record is an edit of the older. A record dated in
// the future waits until its time.
func Resolve(trusted []string, events []*nostr.Event, opts ...moot.Option) (*Directory, error) {
	if err := model.CheckKeys("trusted", trusted...); err != nil {
		return nil, err
	}
	in, keys := input.New(events, opts), input.Set(trusted...)
	selectKind := func(kind int) []*nostr.Event {
		return input.SelectFrom(in, keys, moot.ReasonUntrusted, func(ev *nostr.Event) bool { return ev.Kind == kind })
	}

	d := &Directory{records: map[moot.Address]record{}, versions: map[record][]*nostr.Event{}, input: in}
	for _, c := range input.Parse(in, selectKind(KindCommittee), ParseCommittee) {
		d.Committees = append(d.Committees, Listing{Committee: c})
	}
	index := make(map[moot.Address]*Listing, len(d.Committees))
	for i := range d.Committees {
		index[d.Committees[i].Committee.Address()] = &d.Committees[i]
	}
	members, openings := in.Due(selectKind(KindMember)), in.Due(selectKind(KindOpening))
	// A deletion alone is no evidence: it does not say which committee the record was on.
	removed := input.RemovedBy(in, maps.Keys(keys), slices.Concat(members, openings), recordOf)
	// listingFor returns the listing to add a record to, or nil. Records come newest first.
	listingFor := func(ev *nostr.Event, committee moot.Address, slug string) *Listing {
		if index[committee] == nil {
			in.Reject(ev, ReasonNoCommittee, nil)
			return nil
		}
		r := record{committee, ev.Kind, slug}
		d.records[moot.AddressOf(ev)] = r
		d.versions[r] = append(d.versions[r], ev)
		if len(d.versions[r]) > 1 {
			in.Reject(ev, moot.ReasonSuperseded, nil)
			return nil
		}
		if removed.Hides(r, ev) {
			return nil
		}
		return index[committee]
	}
	for ev, m := range input.Each(in, members, ParseMember) {
		if l := listingFor(ev, m.Committee, m.Slug); l != nil {
			l.Members = input.Append(l.Members, m)
		}
	}
	for ev, o := range input.Each(in, openings, ParseOpening) {
		if l := listingFor(ev, o.Committee, o.Slug); l != nil {
			l.Openings = input.Append(l.Openings, o)
		}
	}
	d.sort()
	return d, nil
}
