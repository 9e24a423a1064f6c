package civic

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// EntityFilters asks for the entities that the publishers have in a jurisdiction.
func EntityFilters(jurisdiction string, publishers []string) nostr.Filters {
	return query.Kinds(KindEntity).Authors(publishers...).Tag("j", jurisdiction).Filters()
}

// VoiceFilters asks for the voices on the entities, by slug. Do not narrow it by
// "#j", or the client's revocations, which have only a "d" tag, will be missed.
func VoiceFilters(entities ...string) nostr.Filters {
	return query.Kinds(KindVoice).Tag("d", entities...).Filters()
}

// CommentFilters asks for the comments on the entities, by slug.
func CommentFilters(entities ...string) nostr.Filters {
	return query.Kinds(KindComment).Tag("d", entities...).Filters()
}

// RollFilters asks for all that the trusted issuers have attested in their jurisdiction.
func RollFilters(trust Trust) nostr.Filters {
	return query.Kinds(KindAttestation).Authors(trust.Issuers...).Tag("j", trust.Jurisdiction).Filters()
}

// AttestationFilters is [RollFilters] for some keys only, such as those in a tally.
func AttestationFilters(trust Trust, keys ...string) nostr.Filters {
	slugs := make([]string, len(keys))
	for i, key := range keys {
		slugs[i] = attestationSlug(trust.Jurisdiction, key)
	}
	return query.Kinds(KindAttestation).Authors(trust.Issuers...).Tag("d", slugs...).Filters()
}

// ProgressFilters asks for an action, and its commitments and completions in
// every dialect. A filter cannot match part of a tag, so for an identifier without
// its hash (see [ResolveProgress]) it has to ask for those of all actions.
func ProgressFilters(action moot.Address) nostr.Filters {
	return slices.Concat(query.At(actionAddresses(action)...), responseFilters(action))
}

func responseFilters(action moot.Address) nostr.Filters {
	responses := query.Kinds(KindCommitment, KindCompletion, KindEntity, KindSubscription)
	if stemType(action.Identifier) != "" {
		return responses.Filters()
	}
	return slices.Concat(
		query.Kinds(KindCommitment, KindCompletion).Refs("a", actionAddresses(action)...).Filters(),
		responses.Tag("d", action.Identifier, stemOf(action.Identifier)).Filters())
}

// actionAddresses adds where the client would have put the action.
func actionAddresses(action moot.Address) []moot.Address {
	return slices.DeleteFunc([]moot.Address{action, stemAddress(action)}, moot.Address.IsZero)
}

// VouchFilters asks for the vouches for the keys.
func VouchFilters(keys ...string) nostr.Filters {
	return query.Kinds(KindVouch).Tag("p", keys...).Filters()
}

// KeyLinkFilters asks for every key link. Relays do not index the old key, so
// nothing narrower would find a rival.
func KeyLinkFilters() nostr.Filters { return query.Kinds(KindKeyLink).Filters() }

// HistoryFilters asks for a key's voices, provenance, key links and
// attestations. If it has any links, follow it with [KeyLinkFilters].
func HistoryFilters(key string, trusts []Trust) nostr.Filters {
	filters := query.Kinds(KindVoice, KindProvenance, KindKeyLink).Authors(key).Filters()
	for _, trust := range trusts {
		filters = append(filters, AttestationFilters(trust, key)...)
	}
	return filters
}

// SubscriptionFilters asks for the subscriptions of the keys. It also finds
// their legacy completions, which [ParseSubscription] refuses.
func SubscriptionFilters(keys ...string) nostr.Filters {
	return query.Kinds(KindSubscription).Authors(keys...).Filters()
}

// NotificationFilters asks for the notifications of the trusted relays that could match a subscription.
func NotificationFilters(s Subscription, signers []string) nostr.Filters {
	q := query.Kinds(KindNotification).Authors(signers...)
	if s.Jurisdiction != "" {
		q = q.Tag("j", s.Jurisdiction)
	}
	return q.Filters()
}
