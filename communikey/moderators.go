package communikey

import (
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// moderation is who moderates one community, and the bans that count there.
type moderation struct {
	address    moot.Address
	owner      string
	sections   int
	moderates  map[string]int     // by key: how many sections
	inSection  map[[2]string]bool // by key and section name
	banned     map[string]bool
	hidden     map[reference]*hiding
	memberBans []*nostr.Event
	bansOf     map[string][]*nostr.Event // by key
	hides      []*nostr.Event
}

// A hiding is where one event is hidden.
type hiding struct {
	byOwner  bool
	sections map[string]bool
	events   []*nostr.Event
}

type hidings []*hiding

func (list hidings) everywhere() bool {
	return slices.ContainsFunc(list, func(h *hiding) bool { return h.byOwner })
}

func (list hidings) in(section string) bool {
	return slices.ContainsFunc(list, func(h *hiding) bool { return h.sections[section] })
}

// newModeration finds the moderators: the authors of those of a section's lists that are in use.
func newModeration(c Community, inUse func(list moot.Address) bool) *moderation {
	m := &moderation{
		address: c.address(), owner: c.Author, sections: len(c.Sections), moderates: map[string]int{}, inSection: map[[2]string]bool{},
		banned: map[string]bool{}, hidden: map[reference]*hiding{}, bansOf: map[string][]*nostr.Event{},
	}
	for _, section := range c.Sections {
		keys := map[string]bool{}
		for _, list := range section.Lists {
			if inUse(list.Address) {
				keys[list.Address.PubKey] = true
			}
		}
		for key := range keys {
			m.moderates[key]++
			m.inSection[[2]string{key, section.Name}] = true
		}
	}
	return m
}

func (m *moderation) isModerator(key string) bool { return key == m.owner || m.moderates[key] > 0 }

// mayModerate answers whether a key may act in a section.
func (m *moderation) mayModerate(key, section string) moot.Reason {
	switch {
	case m.banned[key]:
		return ReasonBanned
	case key != m.owner && !m.inSection[[2]string{key, section}]:
		return moot.ReasonUntrusted
	}
	return ""
}

func (m *moderation) judgeMemberBan(b MemberBan) moot.Reason {
	switch {
	case m.banned[b.Author]:
		return ReasonBanned
	case b.Author == m.owner && b.Offender != m.owner:
		return ""
	case m.isModerator(b.Offender) || m.moderates[b.Author] < max(m.sections, 1):
		return moot.ReasonUntrusted
	}
	return ""
}

func (m *moderation) judgeContentBan(b ContentBan) moot.Reason {
	if b.Author != m.owner && m.isModerator(b.Offender) {
		return moot.ReasonUntrusted
	}
	return m.mayModerate(b.Author, b.Section)
}

// judgeBan tells whether a ban of either sort would count.
func (m *moderation) judgeBan(ev *nostr.Event) moot.Reason {
	if b, err := ParseMemberBan(ev); err == nil && b.address() == m.address {
		return m.judgeMemberBan(b)
	}
	if b, err := ParseContentBan(ev); err == nil && b.address() == m.address {
		return m.judgeContentBan(b)
	}
	return moot.ReasonUnrelated
}

func (m *moderation) applyMemberBan(ev *nostr.Event, b MemberBan) moot.Reason {
	reason := m.judgeMemberBan(b)
	if reason == "" {
		m.banned[b.Offender] = true
		m.memberBans, m.bansOf[b.Offender] = append(m.memberBans, ev), append(m.bansOf[b.Offender], ev)
	}
	return reason
}

func (m *moderation) applyContentBan(ev *nostr.Event, b ContentBan) moot.Reason {
	if reason := m.judgeContentBan(b); reason != "" {
		return reason
	}
	m.hides = append(m.hides, ev)
	for _, r := range b.references() {
		if m.hidden[r] == nil {
			m.hidden[r] = &hiding{sections: map[string]bool{}}
		}
		m.hidden[r].sections[b.Section], m.hidden[r].events = true, append(m.hidden[r].events, ev)
		m.hidden[r].byOwner = m.hidden[r].byOwner || b.Author == m.owner
	}
	return ""
}

// hidingsOf returns what hides ev. It goes by the real author, because a ban may
// name another one to get at a moderator.
func (m *moderation) hidingsOf(ev *nostr.Event) hidings {
	if len(m.hidden)+len(m.banned) == 0 {
		return nil
	}
	list := m.hidingsAt(ev.PubKey, referencesTo(ev))
	for _, reposted := range wire.Reposted(ev) {
		if list = append(list, m.hidingsAt(reposted.PubKey, referencesTo(reposted))...); m.banned[reposted.PubKey] {
			list = append(list, &hiding{byOwner: true, events: m.bansOf[reposted.PubKey]})
		}
	}
	return list
}

func (m *moderation) hidingsAt(author string, references []reference) (list hidings) {
	for _, r := range references {
		if h := m.hidden[r]; h != nil && (h.byOwner || !m.isModerator(author)) {
			list = append(list, h)
		}
	}
	return list
}

// selectBans applies the bans of each community, whatever their dates.
func selectBans(in *input.Events, byCommunity map[moot.Address]*moderation) {
	selected := in.Select(func(ev *nostr.Event) moot.Reason {
		if ev.Kind != KindBan {
			return moot.ReasonUnrelated
		}
		switch m := byCommunity[addressedCommunity(ev.Tags)]; {
		case m == nil || !bansMember(ev.Tags) && !bansContent(ev.Tags):
			return moot.ReasonUnrelated
		case !m.isModerator(ev.PubKey):
			return moot.ReasonUntrusted
		}
		return input.Wanted
	})
	// Only a community's key can ban a moderator, so its bans go first and decide whose count.
	var byOwners, byModerators, ofContent []*nostr.Event
	for _, ev := range selected {
		switch {
		case bansContent(ev.Tags):
			ofContent = append(ofContent, ev)
		case ev.PubKey == addressedCommunity(ev.Tags).PubKey:
			byOwners = append(byOwners, ev)
		default:
			byModerators = append(byModerators, ev)
		}
	}
	for ev, b := range input.Each(in, append(byOwners, byModerators...), ParseMemberBan) {
		if reason := byCommunity[b.address()].applyMemberBan(ev, b); reason != "" {
			in.Reject(ev, reason, nil)
		}
	}
	for ev, b := range input.Each(in, ofContent, ParseContentBan) {
		if reason := byCommunity[b.address()].applyContentBan(ev, b); reason != "" {
			in.Reject(ev, reason, nil)
		}
	}
}

// MemberBans returns the bans of keys that count, newest first. To lift one, its
// author deletes it.
func (s *State) MemberBans() []MemberBan {
	if s.moderation == nil {
		return nil
	}
	return parseAgain(s.memberBans, ParseMemberBan)
}

// ContentBans is [State.MemberBans] for the bans of events, which need not be at hand.
func (s *State) ContentBans() []ContentBan {
	if s.moderation == nil {
		return nil
	}
	return parseAgain(s.hides, ParseContentBan)
}

// parseAgain gives models that are safe to edit, newest first.
func parseAgain[T any](events []*nostr.Event, parse func(*nostr.Event) (T, error)) (models []T) {
	for _, ev := range slices.SortedFunc(slices.Values(events), wire.NewestFirst) {
		m, _ := parse(ev) // it has parsed before
		models = append(models, m)
	}
	return models
}
