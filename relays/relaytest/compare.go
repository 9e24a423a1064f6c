package relaytest

import (
	"cmp"
	"encoding/json"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/sync/reconcile"
)

// compare answers a message of NIP-77.
func (p *Peer) compare(label, id string, items []json.RawMessage) {
	r := p.relay
	var f nostr.Filter
	if label == "NEG-OPEN" && len(items) == 2 && json.Unmarshal(items[0], &f) == nil {
		if reason := r.config.objection(nostr.Filters{f}); reason != "" || r.config.Login == LoginForEverything && !p.isLoggedIn() {
			p.Send("NEG-ERR", id, cmp.Or(reason, "auth-required: members only"))
			return
		}
		var events []*nostr.Event
		r.locked(func() {
			found, _ := r.store.find(f, r.config.MaxCompared)
			for _, e := range found {
				if p.mayRead(e.Event) {
					events = append(events, e.Event)
				}
			}
			r.stats.Comparisons++
		})
		p.comparisons[id], items = reconcile.New(events, 60_000), items[1:]
	}
	var message string
	switch session := p.comparisons[id]; {
	case label == "NEG-CLOSE":
		delete(p.comparisons, id)
	case session == nil || len(items) != 1 || json.Unmarshal(items[0], &message) != nil:
		p.Send("NEG-ERR", id, "closed: unknown or malformed")
	default:
		if answer, err := session.Answer(message); err != nil {
			p.Send("NEG-ERR", id, "closed: "+err.Error())
		} else {
			p.Send("NEG-MSG", id, answer)
		}
	}
}
