package hierarchy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Founding is a new community, signed.
type Founding struct {
	Community Community      // as published, so its Address and Award methods work
	Events    []*nostr.Event // publish in this order: the badges, then the definition
}

// Found signs a new community whose ranks are the badges, strongest first.
// With no badges it is a plain NIP-72 community, or an open group if c.Agora is set.
//
// It fills in c.Tiers, and gives a badge without a Slug one made from the
// community's and the badge's name. It lists the founder as a moderator, except in
// an open group, as Agora does. Nothing is signed unless everything is valid.
func Found(ctx context.Context, founder nostr.Signer, c Community, badges []Badge, opts ...moot.Option) (Founding, error) {
	if founder == nil {
		return Founding{}, errors.New("cannot sign: the signer is nil")
	}
	author, err := founder.GetPublicKey(ctx)
	if err != nil {
		return Founding{}, fmt.Errorf("asking the signer for its key: %w", err)
	}
	if len(c.Tiers) > 0 {
		return Founding{}, wire.Invalid("a", "", "comes from the badges: leave Tiers empty")
	}
	if open := c.Agora && len(badges) == 0; !open && !slices.Contains(c.Moderators, author) {
		c.Moderators = append([]string{author}, c.Moderators...)
	}
	var models []moot.Model
	for i, badge := range badges {
		badge.Slug = cmp.Or(badge.Slug, c.Slug+"-"+cmp.Or(wire.Slugify(badge.Name), strconv.Itoa(i+1)))
		c.Tiers = append(c.Tiers, Tier{i + 1, moot.Address{Kind: KindBadge, PubKey: author, Identifier: badge.Slug}})
		models = append(models, badge)
	}
	models = append(models, c)

	var problems error
	for _, m := range models {
		problems = model.Join(problems, m.Validate())
	}
	if problems != nil {
		return Founding{}, problems
	}
	events := make([]*nostr.Event, len(models))
	for i, m := range models {
		if events[i], err = moot.Sign(ctx, founder, m, opts...); err != nil {
			return Founding{}, err
		}
	}
	c, err = ParseCommunity(events[len(events)-1])
	return Founding{c, events}, err
}
