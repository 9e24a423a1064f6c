package communikey

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban.
const ReasonNothingToUndo = hierarchy.ReasonNothingToUndo

// Report puts a warning on a post, and the post in [State.Reports]. Any member can. It
// never hides the post, even if a moderator reports spam. An empty type is hierarchy.ReportOther.
func (s *State) Report(key string, post *nostr.Event, typ hierarchy.ReportType, reason string) (Change, error) {
	if err := model.Join(s.checkActor(key), wire.CheckSize(post)); err != nil {
		return Change{}, err
	}
	if refusal := s.isMember(key); refusal != "" {
		return Change{}, refusal
	}
	// It is a ranked community's report, with "h" for "A". With "a" it could be a ban.
	ranked := moot.Address{Kind: hierarchy.KindCommunity, PubKey: s.owner, Identifier: s.owner}
	ev, err := hierarchy.Report{Community: ranked, EventID: post.ID, Offender: post.PubKey, Type: typ, Reason: reason}.Build(key, s.input.Later())
	if err != nil {
		return Change{}, err
	}
	ev.Tags = append(slices.DeleteFunc(ev.Tags, func(tag nostr.Tag) bool { return tag[0] == "A" }), nostr.Tag{"h", s.owner})
	if a := moot.AddressOf(post); !a.IsZero() { // so that it outlives an edit
		ev.Tags = append(ev.Tags, nostr.Tag{"a", a.String()})
	}
	return s.change(key, draft{ev})
}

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
		sections = []string{cmp.Or(append(sections, "General")...)}
	case sections == nil, len(shown) > 0 && !slices.ContainsFunc(shown, func(name string) bool { return s.mayModerate(key, name) == "" }):
		return Change{}, fmt.Errorf("%w: moderates no section that has the post", moot.ReasonUntrusted)
	case s.isModerator(post.PubKey):
		return Change{}, fmt.Errorf("%w: only the community's key can hide a moderator's post", moot.ReasonUntrusted)
	}
	var bans []moot.Model
	for _, name := range firstOfEach(sections, func(name string) string { return name }) {
		ban := Hide(s.owner, name, post)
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
		return s.change(key, MemberBan{Community: s.owner, Offender: offender, Reason: reason})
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
	c, err := s.change(key, deletions...)
	c.Remaining = remaining
	return c, err
}
