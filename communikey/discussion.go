package communikey

import (
	"fmt"
	"maps"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Discussion is what the members of all a publication's communities say about
// it, together. Every list is oldest first.
type Discussion struct {
	Communities []Community    // those whose members take part
	Comments    []moot.Comment // the whole thread, replies too
	Reactions   []*nostr.Event
	Labels      []*nostr.Event
	// Zaps are receipts from anyone. Their amounts are unchecked claims; package
	// agora can check them.
	Zaps []*nostr.Event
	// Missing are the definitions and lists that might have admitted more.
	Missing []moot.Address

	input *input.Events
}

// Ignored returns the events that did not count, and why.
func (d *Discussion) Ignored() []moot.Rejection { return d.input.Ignored() }

// ResolveDiscussion gathers a publication's zaps, and the comments, reactions and
// labels that any of its communities admits. A community admits nothing that it has
// banned or hidden. What is dated in the future waits.
//
// The communities are those that the publication's author sent it to, and those that
// you pass, such as the community being viewed, each a key or a branch's address as text.
// An "h" alone does not say whose branch it is, so pass that. A stranger's targeting adds none,
// because anyone could create an open community just to join in.
func ResolveDiscussion(publication *nostr.Event, communities []string, events []*nostr.Event, opts ...moot.Option) (*Discussion, error) {
	given, err := checkDiscussion(publication, communities, opts)
	if err != nil {
		return nil, err
	}
	in := input.New(events, opts)
	certain, possible := selectAudience(in, publication, given)
	d := &Discussion{Communities: selectCommunities(in, possible), input: in}
	r := selectAccessIndex(in, d.Communities...)
	rules := option.Apply(opts)
	var perms []permissions
	for _, c := range d.Communities {
		// In a branch, replies go with the post that they are under.
		p := newPermissions(c, r, rules)
		if _, reason := p.sectionsFor(p.postOf(publication, true)); c.Slug == "" || reason != ReasonBanned && reason != ReasonHidden {
			perms = append(perms, p)
		}
		d.Missing = append(d.Missing, r.missing(slices.DeleteFunc(slices.Clone(c.Sections), acceptsNoDiscussion))...)
		delete(certain, c.address())
		delete(certain, addressOf(idOf(c.address()))) // if it has moved
	}
	refusal := ReasonNoSection
	for a := range certain {
		d.Missing = append(d.Missing, a)
		refusal = ReasonListMissing
	}
	d.Missing = distinct(d.Missing)

	audiences := map[int]audience{}
	for _, kind := range discussionKinds {
		audiences[kind] = newAudience(perms, kind, refusal)
	}
	subject := moot.TargetOf(publication)
	selected := in.Due(in.Select(func(ev *nostr.Event) moot.Reason {
		if about := isAbout(ev, subject); !about || ev.Kind == kindZap {
			return input.WantIf(about)
		}
		return audiences[ev.Kind].judge(ev)
	}))
	slices.SortFunc(selected, wire.OldestFirst)
	byKind := map[int][]*nostr.Event{}
	for _, ev := range selected {
		byKind[ev.Kind] = append(byKind[ev.Kind], ev)
	}
	d.Comments = input.Parse(in, byKind[moot.KindComment], moot.ParseComment)
	d.Reactions = withoutReactionsTo(in, byKind[moot.KindComment], byKind[kindReaction])
	d.Labels, d.Zaps = byKind[kindLabel], byKind[kindZap]
	return d, nil
}

// withoutReactionsTo rejects the reactions that are to one of the comments, although
// they repeat the publication's address.
func withoutReactionsTo(in *input.Events, comments, reactions []*nostr.Event) (rest []*nostr.Event) {
	ids := map[string]bool{}
	for _, ev := range comments {
		ids[ev.ID] = true
	}
	for _, ev := range reactions {
		if target, _ := core.Answers(ev); ids[target.ID] {
			in.Reject(ev, moot.ReasonUnrelated, nil)
		} else {
			rest = append(rest, ev)
		}
	}
	return rest
}

// discussionKinds are the kinds of a discussion that a community must admit.
var discussionKinds = []int{moot.KindComment, kindReaction, kindLabel}

func acceptsNoDiscussion(s Section) bool {
	return !slices.ContainsFunc(s.Kinds, func(k SectionKind) bool { return slices.Contains(discussionKinds, k.Kind) })
}

func checkDiscussion(publication *nostr.Event, communities []string, opts []moot.Option) (given []moot.Address, err error) {
	check := moot.Verify
	if option.Apply(opts).Verified {
		check = wire.CheckSize
	}
	if err := check(publication); err != nil {
		return nil, fmt.Errorf("publication: %w", err)
	}
	var keys []string
	for _, text := range communities {
		branch := parseBranch(text)
		if given = append(given, either(text, branch)); branch.IsZero() {
			keys = append(keys, text)
		}
	}
	return given, model.Join(model.CheckKeys("communities", keys...), checkOptions(opts))
}

// selectAudience returns what are certainly a publication's communities,
// and what may be. Except on a chat message or forum post, an "h" can also
// be a targeting's slug or another app's group.
func selectAudience(in *input.Events, publication *nostr.Event, given []moot.Address) (certain, possible map[moot.Address]bool) {
	certain = input.Set(given...)
	byReference, _ := selectTargetings(in, func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == KindTargeting && ev.PubKey == publication.PubKey && !isExclusive(publication.Kind))
	})
	for tt := range byReference.forEvent(publication) {
		for _, d := range tt.Destinations {
			certain[addressOf(d.Community)] = true
		}
		for _, branch := range tt.Branches {
			certain[branch.Address] = true
		}
	}
	if branch := markedBranch(publication.Tags); !branch.IsZero() {
		certain[branch] = true
	}
	possible = maps.Clone(certain)
	ids := map[string]bool{}
	for a := range certain {
		ids[a.Identifier] = true
	}
	for _, tag := range publication.Tags {
		if wire.At(tag, 0) == "h" && wire.IsHex(wire.At(tag, 1), 64) && !ids[tag[1]] {
			possible[addressOf(tag[1])] = true
			if isExclusive(publication.Kind) {
				certain[addressOf(tag[1])] = true
			}
		}
	}
	return certain, possible
}

func isAbout(ev *nostr.Event, subject moot.Target) bool {
	named := func(id, address string) bool {
		return wire.Has(ev.Tags, id, subject.ID) || !subject.Address.IsZero() && wire.Has(ev.Tags, address, subject.Address.String())
	}
	switch ev.Kind {
	case moot.KindComment:
		// Some apps give the root by id alone, and its address only as the parent. Under
		// another root address, any "a" but the first is a mention.
		address := subject.Address.String()
		return named("E", "A") || address != "" && wire.Has(ev.Tags, "a", address) && (!wire.Has(ev.Tags, "A") || wire.Value(ev.Tags, "a") == address)
	case kindLabel, kindZap:
		return named("e", "a")
	case kindReaction:
		target, _ := core.Answers(ev)
		return target.ID == subject.ID || target.Address != "" && target.Address == subject.Address.String()
	}
	return false
}
