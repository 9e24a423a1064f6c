package agora

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/query"
)

// OrganizerFilters asks for the admins' lists of organizers.
func OrganizerFilters(admins []string) nostr.Filters {
	return query.Kinds(KindAppData).Authors(admins...).Tag("d", organizerSlugs...).Filters()
}

// PinFilters asks for a country's pins. trusted is [Trust.Keys] for it.
func PinFilters(country Country, trusted []string) nostr.Filters {
	return query.Kinds(KindAppData).Authors(trusted...).Tag("d", country.pinSlugs()...).Filters()
}

// ActionFilters asks for the newest 50 actions of a country, or with [Global] of
// all, by anyone. Strangers can fill those 50; [LoadActions] asks by author instead.
func ActionFilters(country Country) nostr.Filters { return actionQuery(country).Limit(50).Filters() }

func actionQuery(country Country) query.Query {
	q := query.Kinds(KindAction).Tag("t", actionMarkers...)
	if country != Global {
		q = q.Tag("i", country.id(), legacyIsoPrefix+string(country))
	}
	return q
}

// GroupPledgeFilters asks for a group's pledges. leaders are its founder and moderators.
func GroupPledgeFilters(group moot.Address, leaders []string) nostr.Filters {
	return query.Kinds(KindAction).Authors(leaders...).Refs("A", group).Filters()
}

// CampaignFilters asks for the campaigns of a country, or with [Global] for all, by anyone.
func CampaignFilters(country Country) nostr.Filters {
	q := query.Kinds(KindCampaign)
	if country != Global {
		q = q.Tag("i", country.id())
	}
	return q.Filters()
}

// FeaturedFilters asks for the curators' lists of featured campaigns.
func FeaturedFilters(curators []string) nostr.Filters {
	return query.Kinds(KindCampaignList).Authors(curators...).Tag("d", FeaturedSlug).Filters()
}

// LabelFilters asks for the moderators' labels and verifications.
func LabelFilters(moderators []string) nostr.Filters {
	return query.Kinds(KindLabel).Authors(moderators...).Tag("L", moderationNamespace, verificationNamespace).Filters()
}

// VerifierFilters asks for the keys' statements and verifications.
func VerifierFilters(keys ...string) nostr.Filters {
	return append(query.Kinds(KindVerifierStatement).Authors(keys...).Filters(),
		query.Kinds(KindLabel).Authors(keys...).Tag("L", verificationNamespace).Filters()...)
}

// PinnedCommentFilters asks for the list of comments that the author of root has pinned under it.
func PinnedCommentFilters(root moot.Address) nostr.Filters { return query.At(pinnedCommentsAt(root)) }

// SubmissionFilters asks for the submissions to the actions, and their replies.
func SubmissionFilters(actions ...moot.Address) nostr.Filters {
	return query.Kinds(moot.KindComment).Refs("A", actions...).Filters()
}

// CommentFilters asks for the comments in a country's feed, or with [Global] in any.
func CommentFilters(country Country) nostr.Filters {
	return query.Kinds(moot.KindComment).Tag("I", country.ids()...).Filters()
}

// ZapFilters asks for the receipts of zaps on the events.
func ZapFilters(eventIDs ...string) nostr.Filters {
	return query.Kinds(KindZapReceipt).Tag("e", eventIDs...).Filters()
}

// StatsFilters asks for the stats of a country, or of [Global]. trusted is [Trust.Keys] for it.
func StatsFilters(country Country, trusted []string) nostr.Filters {
	return query.Kinds(KindStats).Authors(trusted...).Tag("d", country.id()).Limit(10).Filters()
}

// ChatFilters asks for the messages and heartbeats in the rooms, from an hour before now.
func ChatFilters(now nostr.Timestamp, geohashes ...string) nostr.Filters {
	lower := make([]string, len(geohashes))
	for i, geohash := range geohashes {
		lower[i] = strings.ToLower(geohash)
	}
	return lastHour(now).Tag("g", lower...).Filters()
}

// ActivityFilters asks for the messages and heartbeats everywhere, from an hour before now.
func ActivityFilters(now nostr.Timestamp) nostr.Filters { return lastHour(now).Filters() }

func lastHour(now nostr.Timestamp) query.Query {
	return query.Kinds(KindMessage, KindHeartbeat).Since(now - chatWindow)
}
