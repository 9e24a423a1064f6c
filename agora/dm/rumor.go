package dm

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

const ruleUnsigned = "must be empty: a signed rumor could be published"

func checkRumor(ev *nostr.Event) error {
	switch err := wire.CheckShape(ev); {
	case err != nil:
		return err
	case ev.Sig != "":
		return wire.Invalid("sig", "", ruleUnsigned)
	case !ev.CheckID():
		return moot.ErrBadID
	}
	return nil
}

// rumorTable binds what messages and files share.
func rumorTable(t *wire.Table, to *[]string, replyTo, subject *string) {
	t.Check(t.Event().Sig == "", "sig", "", ruleUnsigned)
	wire.Repeated(t, "p", to, wire.Hex)
	t.Check(len(*to) > 0, "p", "", "is required")
	wire.Optional(t, "e", replyTo, wire.Hex)
	wire.Optional(t, "subject", subject, wire.Text)
}

// membersOf returns the author and recipients of a rumor, sorted.
func membersOf(ev *nostr.Event) []string {
	members := []string{ev.PubKey}
	for tag := range ev.Tags.FindAll("p") {
		if wire.IsHex(tag[1], 64) {
			members = append(members, tag[1])
		}
	}
	slices.Sort(members)
	return slices.Compact(members)
}
