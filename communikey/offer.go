package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Budabit's definition names no forms. A moderator offers one by naming the
// community and a section in it.

func offersForm(ev *nostr.Event, community moot.Address) bool {
	return ev.Kind == KindForm && wire.Has(ev.Tags, "content") && addressedCommunity(ev.Tags) == community
}

func (s *State) judgeOffer(ev *nostr.Event) moot.Reason {
	if !offersForm(ev, s.address) {
		return moot.ReasonUnrelated
	}
	return s.mayModerate(ev.PubKey, wire.Value(ev.Tags, "content"))
}

// selectOffers returns the forms that moderators offer, newest first.
func (s *State) selectOffers() []*nostr.Event { return s.input.Due(s.input.Select(s.judgeOffer)) }

// OfferedForm returns the newest form in which the community's key or a moderator of
// the section names both. That is how Budabit finds the form to apply with. Other
// apps name it in [Section.Form].
func (s *State) OfferedForm(section string) (Form, bool) {
	for _, ev := range s.offers {
		if wire.Value(ev.Tags, "content") == section {
			form, err := ParseForm(ev)
			return form, err == nil
		}
	}
	return Form{}, false
}
