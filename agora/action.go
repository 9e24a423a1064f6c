package agora

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// An Action is a task with a bounty for the best submissions (kind 36639). Without a
// Type it is a pledge, the only form that today's app writes. Anyone can sign one:
// [ResolveActions] lists those of trusted keys, and [ResolvePledges] everyone's.
type Action struct {
	moot.Meta
	Slug        string // the "d" tag; if empty, made from the title and the time
	Title       string
	Type        ActionType // empty for a pledge
	BountySats  int64
	Country     Country // a new action with a Type needs this or a Group
	Subdivision string  // an ISO 3166-2 code such as "US-CA", within Country
	Topics      []string
	Image       string
	Start       nostr.Timestamp // zero is when it is first signed
	Deadline    nostr.Timestamp // zero is 48 hours after the start, or never for a pledge
	Content     string
	Group       moot.Address // the kind 34550 group that it is made in, if any
	Marked      bool         // has the "agora" marker, which the app's activity feed needs
}

// An ActionType is what an [Action] asks for.
type ActionType string

// The types of action.
const (
	ActionPhoto  ActionType = "photo"
	ActionArt    ActionType = "art"
	ActionInfo   ActionType = "info"
	ActionDirect ActionType = "action"
)

// A Status says whether an [Action] is upcoming, running or ended.
type Status string

// The statuses, in display order.
const (
	StatusRunning  Status = "running"
	StatusUpcoming Status = "upcoming"
	StatusEnded    Status = "ended"
)

const defaultDuration = 48 * 60 * 60

var (
	// actionMarkers are the "t" values by which actions are found. Build writes the first.
	actionMarkers = []string{"agora-action", "pathos-challenge", "agora-challenge"}

	parseActionType = wire.OneOf(ActionPhoto, ActionArt, ActionInfo, ActionDirect)

	// An unknown type is kept. Without it the action would look like a pledge.
	actionTypeType = wire.String(func(s string) (ActionType, error) {
		if _, err := parseActionType(s); err != nil {
			return ActionType(s), wire.Flaw(err.Error())
		}
		return ActionType(s), nil
	})

	actionTopicType = topicsExcept(actionMarkers...)
	groupType       = model.AddressOf(hierarchy.KindCommunity)

	// Early versions of the app offered covers by a path on its own site.
	coverType = wire.String(func(s string) (string, error) {
		link, err := wire.ParseURL(s)
		if err != nil && strings.HasPrefix(s, "/") {
			err = wire.Foreign(err.Error())
		}
		return link, err
	})

	momentType = wire.Type[nostr.Timestamp]{
		Read: func(tag nostr.Tag) (nostr.Timestamp, error) {
			at, err := wire.Time.Read(tag)
			if err == nil && at == 0 {
				err = wire.Rule("must be a time after 1970 began")
			}
			return at, err
		},
		Write: wire.Time.Write,
	}
)

func (a *Action) table(t *wire.Table) {
	model.Kind(t, &a.Meta, KindAction)
	if !t.Reading() && a.Slug == "" {
		a.Slug = newSlug(t, a.Title, "action")
	}
	wire.Essential(t, "d", &a.Slug, wire.Text)
	wire.Essential(t, "title", &a.Title, wire.Text)
	wire.Optional(t, "challenge-type", &a.Type, actionTypeType)
	wire.Required(t, "bounty", &a.BountySats, wire.Amount)
	a.placeTable(t)
	groupTable(t, a.Event, &a.Group)
	marked := slices.ContainsFunc(actionMarkers, func(marker string) bool { return t.Fixed("t", marker) })
	t.Check(marked, "t", "", "must include agora-action")
	topicsTable(t, a.Event, &a.Marked, &a.Topics, actionTopicType)
	wire.Optional(t, "image", &a.Image, coverType)
	if !t.Reading() {
		a.fixTimes(t.Event())
	}
	wire.Optional(t, "start", &a.Start, momentType)
	wire.Optional(t, "deadline", &a.Deadline, momentType)
	if a.IsPledge() {
		t.RequiredAlt("Agora pledge: " + a.Title)
	} else {
		t.RequiredAlt("Agora activist action: " + a.Title)
	}
	t.Check(!t.Reading() || wire.Has(t.Event().Tags, "alt"), "alt", "", "is required")
	t.Content(&a.Content)
}

func groupTable(t *wire.Table, source *nostr.Event, group *moot.Address) {
	changed := !t.Reading() && *group != fieldOf(source, "A", groupType)
	if changed {
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "K" || wire.At(tag, 0) == "P" })
	}
	if wire.Optional(t, "A", group, groupType) {
		companion(t, changed, "K", strconv.Itoa(hierarchy.KindCommunity))
		companion(t, changed, "P", group.PubKey)
	}
}

// fixTimes fills in the defaults for the event being written. Left out, they would
// move with each edit, and today's app would never end the action.
func (a *Action) fixTimes(next *nostr.Event) {
	old, err := ParseAction(a.Event)
	if isEdit := err == nil && old.Author == next.PubKey && old.Slug == a.Slug; isEdit {
		if next.CreatedAt == old.CreatedAt {
			return // the same version again
		}
		if a.Start == 0 && old.Start == 0 {
			a.Start = old.CreatedAt
		}
		if a.Deadline == 0 && old.Deadline == 0 && a.Start == old.Starts() {
			a.Deadline, _ = old.Ends()
		}
	}
	a.CreatedAt = next.CreatedAt
	a.Deadline, _ = a.Ends()
}

// isAction reports whether the discovery filters would find ev.
func isAction(ev *nostr.Event) bool {
	return ev.Kind == KindAction && slices.ContainsFunc(actionMarkers, func(marker string) bool { return wire.Has(ev.Tags, "t", marker) })
}

// IsPledge reports whether a has no type. A pledge has no default deadline.
func (a Action) IsPledge() bool { return a.Type == "" }

// Starts returns Start, or its default.
func (a Action) Starts() nostr.Timestamp { return cmp.Or(a.Start, a.CreatedAt) }

// Ends returns Deadline, or its default. It reports false for a pledge that never ends.
func (a Action) Ends() (nostr.Timestamp, bool) {
	if a.Deadline != 0 || a.IsPledge() {
		return a.Deadline, a.Deadline != 0
	}
	return saturatingAdd(a.Starts(), defaultDuration), true
}

// Status returns the action's status at a time. An action runs from its start until its deadline.
func (a Action) Status(at nostr.Timestamp) Status {
	switch end, ends := a.Ends(); {
	case ends && at >= end:
		return StatusEnded
	case at < a.Starts():
		return StatusUpcoming
	}
	return StatusRunning
}

// ParseAction reads a kind 36639 event.
func ParseAction(ev *nostr.Event) (Action, error) { return wire.Parse(ev, (*Action).table) }

// Validate implements [moot.Model].
func (a Action) Validate() error { return wire.Validate(a, (*Action).table) }

// Build implements [moot.Model].
func (a Action) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(a, author, at, (*Action).table)
}
