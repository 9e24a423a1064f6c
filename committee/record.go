package committee

import (
	"crypto/sha256"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

var committeeType = model.AddressOf(KindCommittee)

// recordTable binds the tags that tie a member or an opening to its committee.
func recordTable(t *wire.Table, committee *moot.Address, slug *string, name string) {
	tag := "a"
	if t.Reading() && !wire.Has(t.Event().Tags, "a") && wire.Has(t.Event().Tags, "A") {
		tag = "A" // a dialect
	}
	wire.Essential(t, tag, committee, committeeType)
	if !t.Reading() && *slug == "" {
		// The hash keeps slugs distinct. Without it, "events" + "Team lead" and
		// "events-team" + "Lead" would replace each other. The time stops a new record from
		// replacing a renamed record that once had the same name.
		sum := sha256.Sum256(fmt.Appendf(nil, "%q%q%d", committee, name, t.Event().CreatedAt))
		*slug = fmt.Sprintf("%s-%x", wire.Slugify(committee.Identifier+" "+name), sum[:4])
	}
	wire.Essential(t, "d", slug, wire.Text)
}

// recordOf returns which record a member or an opening is.
func recordOf(ev *nostr.Event) (record, bool) {
	switch ev.Kind {
	case KindMember:
		m, err := ParseMember(ev)
		return record{m.Committee, ev.Kind, m.Slug}, err == nil
	case KindOpening:
		o, err := ParseOpening(ev)
		return record{o.Committee, ev.Kind, o.Slug}, err == nil
	}
	return record{}, false
}
