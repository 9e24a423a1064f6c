package profiletabs

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// Filters asks for the owners' tabs. For what they need, see [Page.VariableFilters].
func Filters(owners ...string) nostr.Filters {
	return query.Kinds(KindList).Authors(owners...).Filters()
}
