package communikey

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Publish puts an event in the named section, or with "" in a community that has none.
// It fails with a moot.Reason if that section does not take the kind or the key. It
// does not change ev.
//
// Of an unsigned event it uses the kind, tags and content. A message, forum post, comment,
// reaction or label gets the community's "h", and any other kind a [Targeting]. In a branch
// so does a repository. In a section of rooms, a forum post becomes a room and needs a title. Budabit shows a
// message only if it names its room, as a built [Message] does.
//
// A signed event stays as it is, and the change is only its targeting, or is empty if
// the key has shared it already.
//
// No event names a section, so it also appears in any other that takes it.
func (s *State) Publish(key, section string, ev *nostr.Event) (Change, error) {
	if err := model.Join(s.checkActor(key), wire.CheckSize(ev)); err != nil {
		return Change{}, err
	}
	only, err := s.narrowedTo(section, ev.Kind)
	if err != nil {
		return Change{}, err
	}
	if ev.Sig != "" {
		if r := s.input.Check(ev); r != nil {
			return Change{}, about(core.Refusal(r.Reason, r.Err), ev)
		}
		return only.share(key, ev, s.targetingOf(ev))
	}
	if ev, err = (draft{ev}).Build(key, s.input.Later()); err != nil {
		return Change{}, err
	}
	switch {
	case isExclusive(ev.Kind) || slices.Contains(discussionKinds, ev.Kind) || ev.Kind == nostr.KindRepositoryAnnouncement && s.address.Kind == KindBranch:
		return only.publishByTag(ev)
	case moot.AddressOf(ev).IsZero():
		// Its id is not known until it is signed, so it names the targeting instead.
		g := s.target(NewTargeting(ev.Kind))
		ev.Tags = append(ev.Tags, g.Tag())
		return only.share(key, ev, g, draft{ev})
	default:
		return only.share(key, ev, s.targetingOf(ev), draft{ev})
	}
}

// narrowedTo returns a copy of s in which only the named section takes the kind.
func (s *State) narrowedTo(section string, kind int) (*State, error) {
	entrances := slices.DeleteFunc(slices.Clone(s.byKind[kind]), func(e entrance) bool { return e.section.Name != section })
	takesAnything := len(s.community.Sections) == 0 && section == ""
	if len(entrances) == 0 && !takesAnything || kind == KindTargeting || kind == moot.KindDeletion {
		return nil, fmt.Errorf("%w: there is no section %s for kind %d", ReasonNoSection, wire.Quote(section), kind)
	}
	only := *s
	only.byKind = map[int][]entrance{kind: entrances}
	return &only, nil
}

func (s *State) publishByTag(ev *nostr.Event) (Change, error) {
	if !wire.Has(ev.Tags, "h", idOf(s.address)) {
		ev.Tags = append(ev.Tags, nostr.Tag{"h", idOf(s.address)})
	}
	entrances := s.byKind[ev.Kind]
	if ev.Kind == KindForumPost && len(entrances) > 0 {
		switch isRoom := wire.Has(ev.Tags, "room"); {
		case isRoom && !slices.ContainsFunc(entrances, func(e entrance) bool { return e.rooms }):
			return Change{}, fmt.Errorf("%w: the section takes threads, and no rooms", ReasonNoSection)
		case !isRoom && !slices.ContainsFunc(entrances, func(e entrance) bool { return e.threads }):
			ev.Tags = append(ev.Tags, nostr.Tag{"room"})
		}
	}
	p := s.postOf(ev, !s.sentElsewhere(ev, nil))
	if _, reason := s.sectionsByTag(ev, p); reason != "" {
		return Change{}, reason
	}
	if reason := s.lacksRoot(ev); reason != "" && s.rules.Newest == 0 && s.rules.Since == 0 { // a window may just lack it
		return Change{}, reason
	}
	if ev.Kind == KindForumPost && p.isRoom && wire.Value(ev.Tags, "title") == "" {
		return Change{}, wire.Invalid("title", "", "is required for a room")
	}
	return s.change(ev.PubKey, draft{ev})
}

func (s *State) target(g Targeting) Targeting {
	if s.address.Kind == KindBranch {
		g.Branches = []Ref{s.community.Ref()}
	} else {
		g.Destinations = []Destination{s.community.Destination()}
	}
	return g
}

// targetingOf gives each community a slug of its own. The usual one would replace the
// targeting that shares ev with others, which a state need not have.
func (s *State) targetingOf(ev *nostr.Event) Targeting {
	g := s.target(Targeting{Publication: moot.TargetOf(ev)})
	name := ev.ID
	if a := g.Publication.Address; !a.IsZero() {
		name, g.Publication.ID = a.String(), ""
	}
	sum := sha256.Sum256([]byte(s.owner + s.address.Identifier + name))
	g.Slug = hex.EncodeToString(sum[:16])
	return g
}

// share returns the change in which the key signs g and then the rest.
func (s *State) share(key string, ev *nostr.Event, g Targeting, rest ...moot.Model) (Change, error) {
	p, known := s.routesOf(ev)
	now, planned := s.input.Later(), &trackedTargeting{Targeting: g}
	planned.Author = key
	for _, tt := range known {
		if tt.Author != key {
			continue
		}
		// The key has shared it already, perhaps with other communities too.
		if _, reason := s.sectionsBy(tt, p, now); reason == "" {
			return s.change(key, rest...)
		}
	}
	if _, reason := s.sectionsBy(planned, p, now); reason != "" {
		return Change{}, reason
	}
	return s.change(key, append([]moot.Model{g}, rest...)...)
}

// A draft is the model of an event of any kind: it has no rules but the limits.
type draft struct{ event *nostr.Event }

// Validate implements [moot.Model].
func (d draft) Validate() error {
	kind := strconv.Itoa(d.event.Kind)
	if _, err := wire.ParseKind(kind); err != nil {
		return wire.Invalid("kind", kind, "must be from 0 to 65535")
	}
	return wire.CheckSize(d.event)
}

// Build implements [moot.Model].
func (d draft) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	if err := model.Join(model.CheckKeys("pubkey", author), d.Validate()); err != nil {
		return nil, err
	}
	ev := wire.Clone(d.event)
	ev.ID, ev.Sig, ev.PubKey, ev.CreatedAt = "", "", author, at
	return ev, nil
}
