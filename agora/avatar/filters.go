package avatar

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/query"
)

// Filters asks for the users' profiles. Pass the answer through moot.Current.
func Filters(users ...string) nostr.Filters {
	return query.Kinds(KindProfile).Authors(users...).Filters()
}
