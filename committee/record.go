package committee

import (
	"crypto/sha256"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/model"
	"github.com/nostrmoot/moot/internal/below/wire"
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
		// The words alone would give "events" and "Team lead" the slug of
		// "events-team" and "Lead", and one record would replace the other.
		// The time keeps a namesake off the slug of a record since renamed.
		sum := sha256.Sum256(fmt.Appendf(nil, "%q%q%d", committee, name, t.Event().CreatedAt))
		*slug = fmt.Sprintf("%s-%x", wire.Slugify(committee.Identifier+" "+name), sum[:4])
	}
	wire.Essential(t, "d", slug, wire.Text)
}
