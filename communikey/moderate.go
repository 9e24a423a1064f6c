package communikey

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ReasonNothingToUndo is a key that has signed no such ban.
const ReasonNothingToUndo = hierarchy.ReasonNothingToUndo

// checkActor is the first step of every action.
func (s *State) checkActor(key string) error {
	if s.input == nil {
		return fmt.Errorf("%w: no community was resolved", ReasonNoSection)
	}
	return model.CheckKeys("key", key)
}

// change returns the change in which a key signs the models, if they are valid.
func (s *State) change(key string, models ...moot.Model) (Change, error) {
	for _, m := range models {
		if err := m.Validate(); err != nil {
			return Change{}, err
		}
	}
	c := Change{Author: key, Models: models}
	for ev := range s.input.UnverifiedBy(key) {
		if ev.Kind == moot.KindDeletion {
			c.follow(ev, s.input.Later())
		}
	}
	return c, nil
}

// follow dates the change after ev. A forgery can move it by no more than clocks differ.
func (c *Change) follow(ev *nostr.Event, now nostr.Timestamp) {
	if !input.IsFuture(ev.CreatedAt, now) && (c.after == nil || ev.CreatedAt > c.after.CreatedAt) {
		c.after = ev
	}
}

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
	stillIn := slices.DeleteFunc(slices.Clone(shown), func(name string) bool { return s.mayModerate(key, name) == "" })
	switch {
	case s.banned[key]:
		return Change{}, ReasonBanned
	case key == s.owner:
		// Its ban holds everywhere, but has to name some section.
		sections = []string{cmp.Or(append(sections, "General")...)}
	case sections == nil, len(shown) > 0 && len(stillIn) == len(shown):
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
	if err == nil && len(stillIn) > 0 {
		c.StillIn = stillIn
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
	if err := model.Join(s.checkActor(key), model.CheckKeys("offender or post", offenderOrPost)); err != nil {
		return Change{}, err
	}
	post, references := s.input.Lookup(offenderOrPost), []reference{{id: offenderOrPost}}
	if post != nil {
		references = referencesTo(post) // a ban of an earlier version hides it too
	}
	isAboutIt := func(ev *nostr.Event) bool {
		if b, err := ParseMemberBan(ev); err == nil {
			return b.Community == s.owner && b.Offender == offenderOrPost
		}
		b, err := ParseContentBan(ev)
		return err == nil && b.Community == s.owner && slices.ContainsFunc(b.references(), func(r reference) bool { return slices.Contains(references, r) })
	}
	var own, others []*nostr.Event
	for _, ev := range slices.Concat(s.memberBans, s.hides) {
		switch {
		case !isAboutIt(ev):
		case ev.PubKey == key:
			own = append(own, ev)
		case post == nil || ev.PubKey == s.owner || !s.isModerator(post.PubKey):
			others = append(others, ev)
		}
	}
	// A ban that does not count today would count again if its author regained authority.
	for ev := range s.input.UnverifiedBy(key) {
		if ev.Kind == KindBan && isAboutIt(ev) && s.input.Check(ev) == nil {
			own = append(own, ev)
		}
	}
	slices.SortFunc(own, wire.NewestFirst)
	slices.SortFunc(others, wire.NewestFirst)
	if own == nil {
		return Change{Remaining: others}, ReasonNothingToUndo
	}
	own = firstOfEach(own, func(ev *nostr.Event) string { return ev.ID })
	return Change{Author: key, Models: []moot.Model{moot.Delete(own...)}, Remaining: others}, nil
}
