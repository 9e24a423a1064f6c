package agora

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// The kinds of this package. Submissions are moot.KindComment.
const (
	KindLabel             = 1985 // labels and verifications, among other apps' labels
	KindZapRequest        = 9734
	KindZapReceipt        = 9735
	KindVerifierStatement = 14672
	KindMessage           = 20000
	KindHeartbeat         = 20001
	KindCampaignList      = 30003 // among other apps' bookmark sets
	KindAppData           = 30078 // organizers and pins, among other apps' data
	KindStats             = 30385
	KindCampaign          = 33863
	KindAction            = 36639 // pledges too
	KindModeratorList     = 39089
)

// Why an event does not count, beyond the reasons in package moot.
const (
	ReasonReply           moot.Reason = "a reply"               // to a submission, so not one itself
	ReasonUnproven        moot.Reason = "unproven zap"          // the request or invoice does not support the receipt
	ReasonWrongRecipient  moot.Reason = "paid to somebody else" // than the author of the event zapped
	ReasonSelfZap         moot.Reason = "paid to oneself"
	ReasonRepeatedInvoice moot.Reason = "invoice already counted"
	ReasonHidden          moot.Reason = "hidden by a moderator"
)

// Validate checks the id, the signature and every rule of an event of any kind
// in this package. A comment that is not about an action is judged by NIP-22.
func Validate(ev *nostr.Event) error {
	return model.Validate(ev,
		model.Of(ParseAction), model.Of(ParseSubmission), model.Of(moot.ParseComment), model.Of(ParseZapReceipt),
		model.Of(ParseZapRequest), model.Of(ParseOrganizers), model.Of(ParsePins), model.Of(ParseStats),
		model.Of(ParseMessage), model.Of(ParseHeartbeat), model.Of(ParseCampaign), model.Of(ParseLabel), model.Of(ParseVerification),
		model.Of(ParseModeratorList), model.Of(ParseCampaignList), model.Of(ParseVerifierStatement), model.Of(ParsePinnedComments), model.Of(moot.ParseDeletion))
}
