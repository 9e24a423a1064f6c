package blobbi

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// PetFilters asks for the owners' pets. Apps add "#b", which would miss the
// oldest pets, and a newer version that lacks the tag.
func PetFilters(owners ...string) nostr.Filters {
	return query.Kinds(KindPet).Authors(owners...).Filters()
}

// ProfileFilters asks for the owners' profiles, of both kinds.
func ProfileFilters(owners ...string) nostr.Filters {
	return query.Kinds(KindProfile, KindOldProfile).Authors(owners...).Filters()
}

// InteractionFilters asks for the interactions that a parsed pet's stats may not
// yet include at a time.
func InteractionFilters(pet Pet, now nostr.Timestamp) nostr.Filters {
	if checkPet(pet.address()) != nil {
		return nil
	}
	return query.Kinds(KindInteraction).Refs("a", pet.address()).Since(max(windowStart(now), pet.Checkpoint.At)).Filters()
}

// HistoryFilters asks for a pet's history. Relays do not index the tags by which
// the older kinds name a pet, so it matches those of the owner's other pets too.
func HistoryFilters(pet moot.Address) nostr.Filters {
	return slices.Concat(
		query.Kinds(KindLogEntry, KindBreeding, KindRecord).Authors(pet.PubKey).Filters(),
		query.Kinds(KindInteraction).Refs("a", pet).Filters())
}
