package relaytest

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

func (p *Peer) accept(ev *nostr.Event) {
	r := p.relay
	if r.config.OnEvent != nil && r.config.OnEvent(p, ev) {
		return
	}
	accepted, message := p.judge(ev)
	if accepted {
		r.Publish(ev)
	}
	p.Send("OK", ev.ID, accepted, message)
}

func (p *Peer) judge(ev *nostr.Event) (accepted bool, message string) {
	r, c := p.relay, &p.relay.config
	if c.Login == LoginForEverything && !p.isLoggedIn() {
		return false, "auth-required: members only"
	}
	if err := moot.Verify(ev); err != nil {
		return false, "invalid: " + err.Error()
	}
	if reason := c.EventRules.objection(ev); reason != "" {
		return false, "invalid: " + reason
	}
	if !c.EventRules.Strict {
		return true, ""
	}
	protected := slices.ContainsFunc(ev.Tags, func(tag nostr.Tag) bool { return len(tag) > 0 && tag[0] == "-" })
	if protected && c.Login != NoLogin && !p.isLoggedIn() {
		p.Send("AUTH", p.challenge)
		return false, "auth-required: event marked as protected"
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case protected && p.user != ev.PubKey:
		return false, "blocked: event marked as protected"
	case r.store.isDeleted(ev):
		return false, "deleted: user requested deletion"
	case r.store.isReplaced(ev):
		return false, "replaced: have newer event"
	case r.store.held[ev.String()]:
		return true, "duplicate: have this event"
	}
	return true, ""
}

// objection returns the rule that an event breaks by itself, or "".
func (rules EventRules) objection(ev *nostr.Event) string {
	now := nostr.Now()
	age := float64(now) - float64(ev.CreatedAt) // in seconds, since a Duration could overflow
	switch {
	case rules.MaxSize > 0 && len(ev.String()) > rules.MaxSize:
		return "event too large"
	case exceeds(len(ev.Tags), rules.MaxTags):
		return "too many tags"
	case exceeds(age, rules.MaxAge.Seconds()), nostr.IsEphemeralKind(ev.Kind) && exceeds(age, rules.MaxEphemeralAge.Seconds()):
		return "created_at too early"
	case exceeds(-age, rules.MaxAhead.Seconds()):
		return "created_at too late"
	}
	for _, tag := range ev.Tags {
		var name, value string
		if len(tag) > 0 {
			name = tag[0]
		}
		if len(tag) > 1 {
			value = tag[1]
		}
		switch {
		case len(name) == 1 && exceeds(len(value), rules.MaxValueLength):
			return "tag val too large"
		case !rules.Strict:
		case (name == "e" || name == "p") && isMalformedID(value):
			return "unexpected size for fixed-size tag: " + name
		case name == "expiration":
			if at, err := wire.ParseTime(value); err == nil && at <= now {
				return "event expired"
			}
		case name == "a" && ev.Kind == moot.KindDeletion:
			if a, err := moot.ParseAddress(value); err == nil && a.PubKey != ev.PubKey {
				return "can't delete other user's events"
			}
		}
	}
	return ""
}

func isMalformedID(s string) bool { return !wire.IsHex(strings.ToLower(s), 64) }
