package agora

import (
	"slices"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Moderators says whose labels and verifications count. The zero value trusts nobody.
type Moderators struct {
	Keys []string
	// List, if set, is a [ModeratorList] whose keys count too. Its author does not,
	// unless listed. A resolver fails with moot.ErrNotFound without it, rather than
	// show what the moderators have hidden.
	List moot.Address
	// Curator is the key whose [CampaignList] features campaigns, as in the app. It need not be
	// a moderator. If it is empty, the newest such list by a moderator counts.
	Curator string
}

// curators takes the keys of the moderators.
func (m Moderators) curators(keys []string) []string {
	if m.Curator != "" {
		return []string{m.Curator}
	}
	return keys
}

func (m Moderators) check() error {
	err := model.CheckKeys("moderators", m.Keys...)
	if !m.List.IsZero() {
		err = model.Join(err, model.CheckAddress("moderators", m.List, KindModeratorList))
	}
	if m.Curator != "" {
		err = model.Join(err, model.CheckKeys("curator", m.Curator))
	}
	return err
}

// selectKeys returns the moderators, sorted, and their list if they have one. The
// list is authority, so it applies whatever its date.
func (m Moderators) selectKeys(in *input.Events) (keys []string, list ModeratorList, err error) {
	if !m.List.IsZero() {
		list, err = parseSubject(in.SelectAt(m.List), ParseModeratorList, "list of moderators", m.List)
	}
	keys = slices.Concat(m.Keys, list.PubKeys)
	slices.Sort(keys)
	return slices.Compact(keys), list, err
}
