package committee

import (
	"cmp"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/model"
	"github.com/nostrmoot/moot/internal/wire"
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
		*slug = committee.Identifier + "-" + cmp.Or(wire.Slugify(name), name)
	}
	wire.Essential(t, "d", slug, wire.Text)
}
