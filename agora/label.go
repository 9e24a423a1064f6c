package agora

import (
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Label is a moderator's decision to hide or feature a campaign, a group or a
// pledge (kind 1985, in the namespace "agora.moderation"). Anyone can sign one:
// see [ResolveCuration]. To undo it, sign the opposite decision.
type Label struct {
	moot.Meta
	Subject  moot.Address
	Decision Decision
	Rank     *int64 // among the featured, highest first; nil is the label's own time
}

// A Decision is what a [Label] says. Other values, such as the retired "approved",
// are read and have no effect.
type Decision string

// The decisions. Hiding and featuring are settled apart, and hiding wins.
const (
	DecisionHidden     Decision = "hidden"
	DecisionUnhidden   Decision = "unhidden"
	DecisionFeatured   Decision = "featured"
	DecisionUnfeatured Decision = "unfeatured"
)

const (
	moderationNamespace   = "agora.moderation"
	verificationNamespace = "agora.verified"
)

var (
	parseDecision = wire.OneOf(DecisionHidden, DecisionUnhidden, DecisionFeatured, DecisionUnfeatured)
	subjectKinds  = []int{KindCampaign, hierarchy.KindCommunity, KindAction}

	decisionType = wire.Type[Decision]{
		Read: func(tag nostr.Tag) (Decision, error) {
			if wire.At(tag, 2) != moderationNamespace {
				return "", wire.Foreign("is in another namespace")
			}
			return Decision(tag[1]), nil
		},
		Write: func(d Decision) []string {
			if d == "" {
				return nil
			}
			return []string{string(d), moderationNamespace}
		},
	}

	// Moving an item to the end of the list can take its rank below zero.
	rankType = wire.Pointer(wire.Scalar(func(s string) (int64, error) {
		n, err := strconv.ParseInt(s, 10, 64)
		if err != nil {
			return 0, wire.Rule("must be a whole number")
		}
		return n, nil
	}, wire.FormatInt64))
)

func (l *Label) table(t *wire.Table) {
	model.Kind(t, &l.Meta, KindLabel)
	if t.Reading() && !isLabel(t.Event()) {
		t.NotMine("it is not one of Agora's moderation labels")
		return
	}
	t.Fixed("L", moderationNamespace)
	wire.Essential(t, "l", &l.Decision, decisionType)
	wire.Essential(t, "a", &l.Subject, model.Address)
	wire.Optional(t, "rank", &l.Rank, rankType)
	t.Alt("Agora moderation: " + string(l.Decision))
	// The app has written other decisions, on other kinds. A new label must have an effect.
	if !t.Reading() && l.Event == nil {
		if _, err := parseDecision(string(l.Decision)); err != nil {
			t.Check(l.Decision == "", "l", string(l.Decision), err.Error())
		}
		t.Check(l.Subject.IsZero() || slices.Contains(subjectKinds, l.Subject.Kind), "a", l.Subject.String(), "must be a campaign, a group or a pledge")
	}
}

func isLabel(ev *nostr.Event) bool {
	return ev.Kind == KindLabel && wire.Has(ev.Tags, "L", moderationNamespace) && wire.Has(ev.Tags, "a")
}

func (l Label) rank() int64 {
	if l.Rank == nil {
		return int64(l.CreatedAt)
	}
	return *l.Rank
}

// ParseLabel reads a kind 1985 event about an address, in the namespace
// "agora.moderation". Any other is moot.ErrWrongKind.
func ParseLabel(ev *nostr.Event) (Label, error) { return wire.Parse(ev, (*Label).table) }

// Validate implements [moot.Model].
func (l Label) Validate() error { return wire.Validate(l, (*Label).table) }

// Build implements [moot.Model].
func (l Label) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(l, author, at, (*Label).table)
}
