package page

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/match"
)

var errHidden = fmt.Errorf("%w: events that the relay does not show fill a page", moot.ErrCrowded)

// fetchByID fetches a second that holds more than a page, if the source names its
// events. It reports whether those were all, which a longer list for a wider filter shows.
func (w *walk) fetchByID(ctx context.Context, second nostr.Filter, pageSize int) bool {
	if w.pager.Compare == nil || second.IDs != nil {
		return false
	}
	ids, _, err := w.pager.Compare(ctx, second, nil)
	if err != nil || len(ids) <= pageSize {
		return false
	}
	const day = 24 * 60 * 60
	always, around := second, nostr.Filter{Since: new(max(*second.Since-day, 0)), Until: new(*second.Since + day)}
	always.Since, always.Until, second.IDs = nil, nil, ids
	w.run(ctx, second)
	return slices.ContainsFunc(nostr.Filters{always, around}, func(wider nostr.Filter) bool {
		more, _, err := w.pager.Compare(ctx, wider, nil)
		return err == nil && len(more) > len(ids)
	})
}

// checkHidden makes sure that a walk has reached the end. Relays hide private kinds
// after they apply the limit, so anyone can make a page of a filter without kinds
// look like the last. The usual kinds of content, asked for by name, show if it was not.
func (w *walk) checkHidden(ctx context.Context) error {
	rest := w.filter
	if w.pager.Separate == nil || rest.Kinds != nil || rest.Authors != nil || rest.IDs != nil || w.oldest == nil && w.byKind && !w.kindless.Load() {
		return nil
	}
	usual := []int{moot.KindComment, nostr.KindSimpleGroupChatMessage, nostr.KindTextNote, nostr.KindReaction}
	if w.oldest != nil {
		if rest.Until = new(w.oldest.CreatedAt - 1); *rest.Until <= 0 || rest.Since != nil && *rest.Since > *rest.Until {
			return nil
		}
		if kind := w.oldest.Kind; !slices.Contains(usual, kind) && !IsPrivateKind(kind) {
			usual = slices.Insert(usual, 0, kind)
		}
	}
	probe := rest
	probe.Kinds, probe.Limit = usual[:min(len(usual), w.pager.known().limits()[kinds])], 1
	answer, err := w.ask(ctx, probe)
	if _, refused := errors.AsType[Refusal](err); err != nil && !refused {
		return err
	}
	if slices.ContainsFunc(answer.Events, match.Filter(probe)) {
		if rest.Limit = w.wanted; w.oldest != nil {
			rest.Until = &w.oldest.CreatedAt
		}
		w.addGap(rest, errHidden)
	}
	return nil
}
