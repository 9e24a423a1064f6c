package relaytest

import (
	"encoding/json"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/load/match"
)

func (p *Peer) request(id string, items []json.RawMessage) {
	r, c := p.relay, &p.relay.config
	filters := make(nostr.Filters, len(items))
	for i, item := range items {
		if json.Unmarshal(item, &filters[i]) != nil {
			p.refuse(c.Refusal, id, "invalid: malformed filter")
			return
		}
	}
	if p.filters = filters; c.OnRequest != nil && c.OnRequest(p, id) {
		return
	}
	if reason := c.objection(filters); reason != "" {
		p.refuse(c.Refusal, id, reason)
		return
	}
	if (c.Login == LoginForEverything || c.Login == LoginOnDemand && !slices.ContainsFunc(filters, asksForPublic)) && !p.isLoggedIn() {
		p.Send("AUTH", p.challenge)
		p.refuse(ByClosed, id, "auth-required: members only")
		return
	}
	var full bool
	r.locked(func() {
		delete(p.subscriptions, id)
		if full = exceeds(len(p.subscriptions)+1, c.MaxSubscriptions); !full {
			p.subscriptions[id] = match.Any(filters)
		}
	})
	answer := func() {
		p.answer(id, filters)
		if full {
			p.refuse(ByNotice, id, "ERROR: too many concurrent REQs")
		}
	}
	switch {
	case full && !c.AnswerWhenFull:
		p.refuse(c.Refusal, id, "error: too many subscriptions")
	case c.Delay == 0:
		answer()
	default:
		r.serving.Go(func() {
			if r.delay() {
				answer()
			}
		})
	}
}

func asksForPublic(f nostr.Filter) bool {
	return f.Kinds == nil || slices.ContainsFunc(f.Kinds, func(kind int) bool { return !isPrivate(kind) })
}

func exceeds[T int | float64](n, limit T) bool { return limit > 0 && n > limit }

// objection returns why a request is past a limit, or "".
func (c *Config) objection(filters nostr.Filters) string {
	if exceeds(len(filters), c.MaxFilters) {
		return "error: too many filters"
	}
	for _, f := range filters {
		values, longest := 0, 0
		for _, list := range f.Tags {
			values += len(list)
			for _, value := range list {
				longest = max(longest, len(value))
			}
		}
		switch {
		case exceeds(f.Limit, c.MaxLimit):
			return "error: limit too large"
		case exceeds(len(f.IDs), c.MaxIDs):
			return "error: too many ids"
		case exceeds(len(f.Authors), c.MaxAuthors):
			return "error: too many authors"
		case exceeds(len(f.Kinds), c.MaxKinds):
			return "error: too many kinds"
		case exceeds(values, c.MaxTagValues):
			return "error: too many tag values"
		case exceeds(longest, c.MaxValueLength):
			return "bad req: filter item too large"
		case exceeds(len(f.Tags), c.MaxTagConditions):
			return "bad req: too many tags in filter"
		case c.StrictFilters && f.Search != "":
			return "bad req: unrecognised filter item: search"
		case c.StrictFilters && slices.ContainsFunc(slices.Concat(f.Tags["e"], f.Tags["p"]), isMalformedID):
			return "bad req: filter item is not 64 hex digits"
		}
	}
	return ""
}

func (p *Peer) refuse(how Refusal, id, reason string) {
	p.relay.locked(func() { p.relay.stats.Refusals++ })
	if how == ByClosed {
		p.Send("CLOSED", id, p.relay.config.ClosedPrefix+reason)
		return
	}
	p.Send("NOTICE", reason)
	if how == ByNoticeAndEOSE {
		p.Send("EOSE", id)
	}
}

func (p *Peer) answer(id string, filters nostr.Filters) {
	r := p.relay
	if r.config.NoEOSEForLimitZero && !slices.ContainsFunc(filters, func(f nostr.Filter) bool { return !f.LimitZero }) {
		return
	}
	var entries []entry
	hint := "finish"
	r.locked(func() {
		for _, f := range filters {
			if f.LimitZero {
				continue
			}
			limit := r.config.MaxEvents
			if f.Limit > 0 && !exceeds(f.Limit, limit) {
				limit = f.Limit
			}
			found, more := r.store.find(f, limit)
			if more {
				hint = "more"
			}
			// After the limit, as real relays do, so a short page need not be the last.
			entries = append(entries, slices.DeleteFunc(found, func(e entry) bool { return !p.mayRead(e.Event) })...)
		}
		r.stats.EventsSent += len(entries)
	})
	for _, e := range entries {
		p.sendEvent(id, e)
	}
	if r.config.NIP67 {
		p.Send("EOSE", id, []string{hint})
	} else {
		p.Send("EOSE", id)
	}
}
