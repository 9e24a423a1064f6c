package profiletabs

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/query"
)

// Filters asks for the owner's tabs. For what they need, see [Page.VariableFilters].
func Filters(owner string) nostr.Filters { return query.Kinds(KindList).Authors(owner).Filters() }
