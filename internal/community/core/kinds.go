package core

import "github.com/nbd-wtf/go-nostr"

// A Class is what events of a kind are to a community.
type Class int

// The classes.
const (
	ClassPost     Class = iota // something to read. So is any kind that is not in the table
	ClassResponse              // it is about another event, and is nothing alone
	ClassRecord                // a list, setting or definition: a post only where a section asks for that kind
	ClassNever                 // private, or a part of the protocol
)

// kindTable follows the list of kinds in the NIPs. Each row is a first and a last kind.
var kindTable = []struct {
	first, last int
	class       Class
}{
	{0, 0, ClassRecord},           // profile
	{3, 3, ClassRecord},           // follows
	{4, 5, ClassNever},            // private message, deletion
	{7, 7, ClassResponse},         // reaction
	{8, 8, ClassRecord},           // badge award
	{13, 15, ClassNever},          // seal, private messages
	{17, 17, ClassResponse},       // reaction to a website
	{40, 41, ClassRecord},         // channel
	{43, 44, ClassNever},          // a user's hiding and muting in a channel
	{62, 62, ClassNever},          // request to vanish
	{443, 445, ClassNever},        // encrypted groups
	{818, 818, ClassResponse},     // wiki merge request
	{1018, 1018, ClassResponse},   // poll vote
	{1021, 1022, ClassResponse},   // bid, and its confirmation
	{1040, 1040, ClassResponse},   // timestamp proof
	{1059, 1059, ClassNever},      // gift wrap
	{1069, 1069, ClassResponse},   // form response
	{1234, 1234, ClassNever},      // a draft's checkpoint
	{1630, 1633, ClassResponse},   // status of a patch or issue
	{1984, 1985, ClassResponse},   // report, label
	{4550, 4554, ClassResponse},   // approval, and Chorus's removal, and requests to join and leave
	{5000, 7000, ClassRecord},     // jobs for data vending machines
	{7374, 7376, ClassNever},      // wallet
	{8000, 8001, ClassRecord},     // a relay's members
	{8333, 8333, ClassResponse},   // on-chain zap
	{9000, 9030, ClassNever},      // control of a NIP-29 group
	{9321, 9321, ClassResponse},   // nutzap
	{9734, 9735, ClassResponse},   // zap
	{10000, 19999, ClassRecord},   // lists and settings
	{20000, 29999, ClassRecord},   // what is not stored
	{30000, 30009, ClassRecord},   // sets, badges
	{30015, 30015, ClassRecord},   // interests
	{30024, 30024, ClassNever},    // draft article
	{30030, 30030, ClassRecord},   // emoji set
	{30063, 30063, ClassRecord},   // release
	{30078, 30078, ClassRecord},   // an app's data
	{30166, 30166, ClassRecord},   // relay discovery
	{30168, 30168, ClassRecord},   // form
	{30222, 30222, ClassNever},    // targeting
	{30267, 30267, ClassRecord},   // set of apps
	{30315, 30315, ClassRecord},   // user status
	{30382, 30385, ClassRecord},   // assertions
	{30403, 30403, ClassNever},    // draft listing
	{30618, 30618, ClassRecord},   // state of a repository
	{30819, 30819, ClassRecord},   // wiki redirect
	{31234, 31234, ClassNever},    // draft
	{31925, 31925, ClassResponse}, // RSVP
	{31989, 31990, ClassRecord},   // handlers
	{34550, 34554, ClassRecord},   // community, and Chorus's lists of members and pins
	{39000, 39009, ClassRecord},   // state of a NIP-29 group
	{39089, 39089, ClassRecord},   // starter pack
	{39092, 39092, ClassRecord},
}

// ClassOf returns the class of a kind.
func ClassOf(kind int) Class {
	if kind == nostr.KindComment || kind == nostr.KindTextNote { // most events
		return ClassPost
	}
	for _, row := range kindTable {
		if kind <= row.last {
			if kind >= row.first {
				return row.class
			}
			break
		}
	}
	return ClassPost
}
