package communikey

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban.
const ReasonNothingToUndo = hierarchy.ReasonNothingToUndo

// BanPost hides a post: the community's key everywhere, and a moderator in each of
// their sections that takes it. [Change.StillIn] names the sections that go on showing it.
func (s *State) BanPost(key string, post *nostr.Event, reason string) (Change, error) {
	if err := model.Join(s.checkActor(key), wire.CheckSize(post)); err != nil {
		return Change{}, err
	}
	var sections []string
	for _, e := range s.byKind[post.Kind] {
		if e.takes(s.postOf(post, true)) && s.mayModerate(key, e.section.Name) == "" {
			sections = append(sections, e.section.Name)
		}
	}
	shown := s.sectionsShowing(post)
	switch {
	case s.banned[key]:
		return Change{}, ReasonBanned
	case key == s.owner:
		// Its ban holds everywhere, but has to name some section.
		sections = []string{s.sectionOf(post)}
	case sections == nil, len(shown) > 0 && !slices.ContainsFunc(shown, func(name string) bool { return s.mayModerate(key, name) == "" }):
		return Change{}, fmt.Errorf("%w: moderates no section that has the post", moot.ReasonUntrusted)
	case s.isModerator(post.PubKey):
		return Change{}, fmt.Errorf("%w: only the community's key can hide a moderator's post", moot.ReasonUntrusted)
	}
	var bans []moot.Model
	for _, name := range firstOfEach(sections, func(name string) string { return name }) {
		ban := Hide("", name, post)
		ban.Community, ban.Branch = split(s.address)
		ban.Reason = reason
		bans = append(bans, ban)
	}
	c, err := s.change(key, bans...)
	if err == nil {
		c.StillIn = s.after(c).sectionsShowing(post)
	}
	return c, err
}

func (s *State) sectionsShowing(ev *nostr.Event) []string {
	item, reason := s.judgePost(ev, s.input.Later())
	if reason == moot.ReasonUnrelated && ev.Kind == moot.KindComment {
		item.Sections, _ = s.sectionsByTag(ev, s.postOf(ev, !s.sentElsewhere(ev, nil)))
	}
	return item.Sections
}

// Ban shuts a key out, and hides its posts. See [MemberBan] for who can.
func (s *State) Ban(key, offender, reason string) (Change, error) {
	if err := model.Join(s.checkActor(key), model.CheckKeys("offender", offender)); err != nil {
		return Change{}, err
	}
	switch refusal := s.judgeMemberBan(MemberBan{Meta: moot.Meta{Author: key}, Offender: offender}); {
	case refusal == "":
		ban := MemberBan{Offender: offender, Reason: reason}
		ban.Community, ban.Branch = split(s.address)
		return s.change(key, ban)
	case refusal == ReasonBanned:
		return Change{}, refusal
	case s.isModerator(offender):
		return Change{}, fmt.Errorf("%w: only the community's key can ban a moderator, and nobody can ban that key", refusal)
	default:
		return Change{}, fmt.Errorf("%w: only a moderator of every section can ban a key", refusal)
	}
}

// Unban deletes the key's own bans of an offender, given by public key, or of a post,
// given by id. Only a ban's author can, so others' may remain: see [Change.Remaining],
// which is also set beside [ReasonNothingToUndo].
func (s *State) Unban(key, offenderOrPost string) (Change, error) {
	if err := s.checkActor(key); err != nil {
		return Change{}, err
	}
	deletions, remaining, err := s.core.Unban(key, offenderOrPost)
	if err != nil {
		return Change{Remaining: remaining}, err
	}
	if s.address.Kind == KindBranch {
		deletions = s.lifting(key, deletions)
	}
	c, err := s.change(key, deletions...)
	c.Remaining = remaining
	return c, err
}

// lifting rewrites deletions of bans as a branch has them, one for each. They never have
// its address, which would delete the branch itself.
func (s *State) lifting(key string, deletions []moot.Model) (models []moot.Model) {
	for _, m := range deletions {
		for _, id := range m.(moot.Deletion).IDs {
			d, _ := moot.ParseDeletion(&nostr.Event{Kind: moot.KindDeletion, PubKey: key, Tags: nostr.Tags{ // they are well formed
				{"h", idOf(s.address)}, {"e", id, "", key, "report"}, {"k", strconv.Itoa(KindBan)},
			}})
			models = append(models, d)
		}
	}
	return models
}
