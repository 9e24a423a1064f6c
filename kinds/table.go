package kinds

import (
	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora"
	"github.com/nostrmoot/moot/agora/avatar"
	"github.com/nostrmoot/moot/agora/colormoment"
	"github.com/nostrmoot/moot/agora/dm"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/agora/letter"
	"github.com/nostrmoot/moot/agora/weather"
	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/civic"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/profile"
	"github.com/nostrmoot/moot/profiletabs"
)

// table is every sort of event, by kind, and within a kind the most specific first.
var table = []entry{
	row(avatar.KindProfile, "profile", avatar.ParseProfile).shared(never, noRules),
	row(dm.KindLegacyMessage, "direct message, NIP-04", dm.ParseLegacyMessage),
	row(moot.KindDeletion, "deletion", moot.ParseDeletion),
	row(hierarchy.KindAward, "badge award", hierarchy.ParseAward),
	row(communikey.KindMessage, "chat message", communikey.ParseMessage).shared(namesCommunikey, noRules),
	row(communikey.KindForumPost, "forum post", communikey.ParseForumPost).shared(namesCommunikey, noRules),
	row(dm.KindSeal, "seal", dm.ParseSeal),
	row(dm.KindMessage, "direct message", dm.ParseMessage),
	row(dm.KindFile, "file message", dm.ParseFile),
	row(dm.KindWrap, "gift wrap", dm.ParseWrap).shared(never, nip59),
	row(communikey.KindResponse, "form response", communikey.ParseResponse),
	row(moot.KindComment, "community post", hierarchy.ParsePost).when(rootedAt(hierarchy.KindCommunity)).shared(never, nip22),
	row(moot.KindComment, "action submission", agora.ParseSubmission).when(rootedAt(agora.KindAction)).shared(never, nip22),
	row(moot.KindComment, "geocache comment log", geocache.ParseCommentLog).when(answersCache),
	row(moot.KindComment, "comment", moot.ParseComment).shared(never, nip22),
	row(blobbi.KindInteraction, "pet interaction", blobbi.ParseInteraction),
	row(civic.KindVouch, "vouch", civic.ParseVouch),
	row(civic.KindNotification, "civic notification", civic.ParseNotification),
	row(civic.KindKeyLink, "key link", civic.ParseKeyLink),
	row(civic.KindFeedback, "civic feedback", civic.ParseFeedback),
	row(hierarchy.KindModeration, "content ban", hierarchy.ParseContentBan).when(isBan(true)),
	row(hierarchy.KindModeration, "member ban", hierarchy.ParseMemberBan).when(isBan(false)),
	row(communikey.KindBan, "Communikey content ban", communikey.ParseContentBan).shared(never, nip56),
	row(communikey.KindBan, "Communikey member ban", communikey.ParseMemberBan).shared(never, nip56),
	row(hierarchy.KindModeration, "report", hierarchy.ParseReport).shared(rootedAt(hierarchy.KindCommunity), nip56),
	row(agora.KindLabel, "curation label", agora.ParseLabel),
	row(agora.KindLabel, "verification", agora.ParseVerification),
	row(colormoment.KindMoment, "colour moment", colormoment.ParseMoment).when(notCyberspace),
	row(weather.KindReading, "weather reading", weather.ParseReading),
	row(hierarchy.KindApproval, "post approval", hierarchy.ParseApproval).shared(never, noRules),
	row(geocache.KindFoundLog, "geocache found log", geocache.ParseFoundLog),
	row(geocache.KindProof, "geocache proof", geocache.ParseProof),
	row(letter.KindLetter, "letter", letter.ParseLetter),
	row(agora.KindZapRequest, "zap request", agora.ParseZapRequest).shared(never, nip57Request),
	row(agora.KindZapReceipt, "zap receipt", agora.ParseZapReceipt),
	row(profile.KindRelayList, "relay list", profile.ParseRelayList).shared(never, noRules),
	row(hierarchy.KindBookmarks, "bookmarked communities", hierarchy.ParseBookmarks).shared(never, noRules),
	row(hierarchy.KindProfileBadges, "profile badges", hierarchy.ParseProfileBadges),
	row(dm.KindInboxRelays, "inbox relays", dm.ParseInboxRelays),
	row(communikey.KindCommunity, "Communikey definition", communikey.ParseCommunity),
	row(civic.KindProvenance, "provenance", civic.ParseProvenance),
	row(blobbi.KindProfile, "pet owner's profile", blobbi.ParseProfile),
	row(agora.KindVerifierStatement, "verifier's statement", agora.ParseVerifierStatement),
	row(blobbi.KindLogEntry, "pet interaction log", blobbi.ParseLogEntry),
	row(blobbi.KindBreeding, "pet breeding", blobbi.ParseBreeding),
	row(blobbi.KindRecord, "pet life record", blobbi.ParseRecord),
	row(weather.KindStation, "weather station", weather.ParseStation),
	row(profiletabs.KindList, "profile tabs", profiletabs.ParseList),
	row(agora.KindMessage, "geo chat message", agora.ParseMessage).when(has("g")),
	row(agora.KindHeartbeat, "geo chat heartbeat", agora.ParseHeartbeat).when(has("g")),
	row(dm.KindEphemeralWrap, "ephemeral gift wrap", dm.ParseWrap).shared(never, nip59),
	row(communikey.KindProfileList, "profile list", communikey.ParseProfileList).shared(has("form"), requireDTag),
	row(agora.KindCampaignList, "campaign list", agora.ParseCampaignList),
	row(hierarchy.KindOldProfileBadges, "profile badges, old form", hierarchy.ParseProfileBadges),
	row(hierarchy.KindBadge, "Communikey badge", communikey.ParseBadge).when(isCommunikeyBadge).shared(has("form"), requireDTag),
	row(hierarchy.KindBadge, "badge definition", hierarchy.ParseBadge).shared(never, requireDTag),
	row(committee.KindCommittee, "committee", committee.ParseCommittee),
	row(agora.KindAppData, "organizer list", agora.ParseOrganizers),
	row(agora.KindAppData, "pinned comments", agora.ParsePinnedComments),
	row(agora.KindAppData, "pinned posts", agora.ParsePins),
	row(communikey.KindForm, "form", communikey.ParseForm),
	row(communikey.KindTargeting, "targeted publication", communikey.ParseTargeting),
	row(agora.KindStats, "stats snapshot", agora.ParseStats),
	row(civic.KindVoice, "voice", civic.ParseVoice),
	row(civic.KindVoice, "initiative", civic.ParseInitiative),
	row(civic.KindEntity, "civic entity", civic.ParseEntity),
	row(civic.KindEntity, "commitment, old form", civic.ParseCommitment),
	row(civic.KindSubscription, "civic subscription", civic.ParseSubscription),
	row(civic.KindSubscription, "completion, old form", civic.ParseCompletion),
	row(civic.KindComment, "civic comment", civic.ParseComment),
	row(civic.KindAction, "civic action", civic.ParseAction),
	row(civic.KindCommitment, "commitment", civic.ParseCommitment),
	row(civic.KindCompletion, "completion", civic.ParseCompletion),
	row(civic.KindAttestation, "attestation", civic.ParseAttestation),
	row(blobbi.KindPet, "pet", blobbi.ParsePet),
	row(blobbi.KindOldProfile, "pet owner's profile, old form", blobbi.ParseProfile),
	row(communikey.KindBranch, "Communikey definition, with an id", communikey.ParseCommunity),
	row(agora.KindCampaign, "campaign", agora.ParseCampaign),
	row(hierarchy.KindCommunity, "community", hierarchy.ParseCommunity).shared(hasRanks, requireDTag),
	row(agora.KindAction, "activist action", agora.ParseAction),
	row(geocache.KindOldListing, "geocache, old form", geocache.ParseListing),
	row(geocache.KindListing, "geocache", geocache.ParseListing),
	row(geocache.KindList, "geocache list", geocache.ParseList),
	row(committee.KindMember, "committee member", committee.ParseMember),
	row(committee.KindOpening, "committee opening", committee.ParseOpening),
	row(agora.KindModeratorList, "moderator list", agora.ParseModeratorList).shared(never, noRules),
}
