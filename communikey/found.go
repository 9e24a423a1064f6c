package communikey

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/community/core"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Founding is a new community, signed.
type Founding struct {
	Community Community      // as published, so its Address and Link methods work
	Events    []*nostr.Event // publish in this order: the definition, then its lists
}

// Found signs a new community, and each list of the founder's that it names, empty.
// Nothing is signed unless everything is valid.
//
// With a Name it is of kind 32222, which Budabit needs. Found then makes up a Slug if there
// is none, and gives each section that has no list one of the founder's, so that it can
// have members. Without a Name it is of kind 10222, and such a section is open to all.
//
// Do not call it for a community that exists, whose lists it would empty.
func Found(ctx context.Context, founder nostr.Signer, c Community, opts ...moot.Option) (Founding, error) {
	if wire.IsNil(founder) {
		return Founding{}, errors.New("cannot sign: the signer is nil")
	}
	owner, err := founder.GetPublicKey(ctx)
	if err != nil {
		return Founding{}, fmt.Errorf("asking the signer for its key: %w", err)
	}
	if c.Name != "" && c.Slug == "" {
		c.Slug = NewID()
	}
	c.Sections = slices.Clone(c.Sections)
	for i, section := range c.Sections {
		if c.Slug == "" || len(section.Lists) > 0 {
			continue
		}
		list := moot.Address{Kind: KindProfileList, PubKey: owner, Identifier: c.Slug + "-" + wire.Slugify(section.Name)}
		for n := i + 1; !listSlug.MatchString(list.Identifier[len(c.Slug):]) || len(list.Identifier)-len(c.Slug) > 120 || slices.Contains(c.lists(), list); n++ {
			list.Identifier = fmt.Sprintf("%s-section-%d", c.Slug, n)
		}
		c.Sections[i].Lists = []Ref{{Address: list}}
	}
	steps := core.Steps(owner, c)
	for _, list := range c.lists() {
		if list.PubKey == owner {
			steps = append(steps, core.Step{Author: owner, Model: ProfileList{Slug: list.Identifier}})
		}
	}
	for _, step := range steps {
		if err := step.Model.Validate(); err != nil {
			return Founding{}, err
		}
	}
	events, err := (*core.State)(nil).Sign(ctx, steps, map[string]nostr.Signer{owner: founder}, opts)
	if err != nil {
		return Founding{}, err
	}
	c, err = ParseCommunity(events[0])
	return Founding{c, events}, err
}
