package relays

import (
	"context"
	"errors"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/sync/follow"
)

// QuerySync returns the genuine events that match the filter on any relay, each
// once, newest first. It pages each relay until that has no more, or until it
// has the filter's Limit. A filter with an empty list matches nothing and is not sent.
//
// If any relay did not answer in full, the events come with a
// *moot.IncompleteError that has a gap for it. Each call tries every relay, but
// does not wait long for one that has timed out within the last minute.
func (c *Client) QuerySync(ctx context.Context, filter nostr.Filter) ([]*nostr.Event, error) {
	if err := page.CheckFilter(filter); err != nil {
		return nil, err
	}
	if c.relays == nil {
		return nil, errNoRelays
	}
	if filter.LimitZero {
		return nil, nil
	}
	ctx, release := c.bind(ctx)
	defer release()
	var sessions []*page.Session
	for _, r := range c.relays {
		sessions = append(sessions, r.pager.Start())
	}
	events, gaps := page.Newest(ctx, filter, sessions...)
	if len(gaps) > 0 {
		return events, &moot.IncompleteError{Gaps: gaps}
	}
	return events, nil
}

// query asks for one page.
func (r *relay) query(ctx context.Context, filter nostr.Filter) (page.Answer, error) {
	last, err := r.do(ctx, &request{filter: filter})
	if last == nil {
		return page.Answer{}, forPager(err)
	}
	answer := page.Answer{Events: last.events}
	if err == nil {
		answer.More = slices.Contains(last.end.hints, "more")
		answer.Last = slices.Contains(last.end.hints, "finish") && !answer.More
	}
	return answer, forPager(err)
}

// forPager tells the pager what to make of an error.
func forPager(err error) error {
	_, refused := errors.AsType[*RefusedError](err)
	_, ofLogin := errors.AsType[loginError](err)
	_, past := errors.AsType[pastError](err)
	switch {
	case past && !isLinkError(err):
		return err
	case isRateLimit(err): // it has been waited for as long as it can be
		return page.Down(err)
	case ofLogin, errors.Is(err, ErrLoginRequired):
		return err
	case refused, errors.Is(err, errTooLong):
		return page.Refuse(err)
	case isLinkError(err), errors.Is(err, ErrTimeout), errors.Is(err, follow.ErrRenew):
		return page.Down(err)
	}
	return err
}
