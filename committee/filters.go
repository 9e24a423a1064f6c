package committee

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// Filters asks for the committees of the trusted keys.
func Filters(trusted []string) nostr.Filters {
	return query.Kinds(KindCommittee).Authors(trusted...).Filters()
}

// MemberFilters asks for the members that the trusted keys put on the committees.
func MemberFilters(trusted []string, committees ...moot.Address) nostr.Filters {
	return query.Kinds(KindMember).Authors(trusted...).Refs("a", committees...).Filters()
}

// OpeningFilters asks for the openings that the trusted keys put on the committees.
func OpeningFilters(trusted []string, committees ...moot.Address) nostr.Filters {
	return query.Kinds(KindOpening).Authors(trusted...).Refs("a", committees...).Filters()
}
