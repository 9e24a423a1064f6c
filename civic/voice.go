package civic

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Voice is a key's stance on an entity (kind 30800). A newer one replaces it.
// To take it back, set Revoked with moot.Edit.
//
// In [DialectClient] it has no Topics or Content, and once revoked only Entity.
type Voice struct {
	moot.Meta
	Entity       string // the "d" tag: the Slug of an [Entity], which need not be published
	Jurisdiction string
	Stance       Stance
	Topics       []string
	Content      string // a remark; a revoked voice has none
	Revoked      bool
	Dialect      Dialect // DialectSpec or DialectClient
}

// A Stance is the position of a [Voice] or [Comment].
type Stance string

// The stances.
const (
	StanceSupport  Stance = "support"
	StanceOppose   Stance = "oppose"
	StanceWatching Stance = "watching"
)

const revokedContent = "revoked"

var stanceType = wire.Enum(StanceSupport, StanceOppose, StanceWatching)

func (v *Voice) table(t *wire.Table) {
	model.Kind(t, &v.Meta, KindVoice)
	wire.Essential(t, "d", &v.Entity, wire.Text)
	if t.Reading() {
		v.readForm(t)
	}
	v.Dialect.check(t, DialectClient)
	dropStaleWork(t, v.Event)
	t.NoConflicts("d", "j", "stance")
	if v.Dialect == DialectClient && v.Revoked {
		// The client writes neither, so only a revocation that came with them keeps them.
		if t.Reading() || v.Event != nil && revokes(v.Event, v.Entity) {
			wire.Optional(t, "j", &v.Jurisdiction, wire.Text)
			wire.Optional(t, "stance", &v.Stance, stanceType)
		}
		statement(t, voicePrefix, v.Entity, "revoke", createdAtText(t))
		return
	}
	wire.Required(t, "j", &v.Jurisdiction, wire.Text)
	if v.Revoked {
		wire.Required(t, "stance", &v.Stance, stanceType)
	} else {
		wire.Essential(t, "stance", &v.Stance, stanceType)
	}
	if v.Dialect == DialectClient {
		statement(t, voicePrefix, v.Entity, string(v.Stance), createdAtText(t))
		return
	}
	wire.Repeated(t, "t", &v.Topics, wire.Text)
	if v.Revoked {
		t.Content(new(revokedContent))
		return
	}
	t.Content(&v.Content)
	t.Check(v.Content != revokedContent && !contentHasPrefix(t.Event(), voicePrefix), "content", v.Content, "is reserved; set Revoked or Dialect instead")
}

func (v *Voice) readForm(t *wire.Table) {
	switch ev := t.Event(); {
	case contentHasPrefix(ev, initiativePrefix):
		t.NotMine("it announces an initiative, and is not a voice")
	case contentHasPrefix(ev, voicePrefix):
		v.Dialect, v.Revoked = DialectClient, revokes(ev, v.Entity)
	default:
		v.Revoked = ev.Content == revokedContent
	}
}

// revokes recognises the client's revocation.
func revokes(ev *nostr.Event, entity string) bool {
	rest, isVoice := strings.CutPrefix(ev.Content, voicePrefix)
	rest, ours := strings.CutPrefix(rest, entity)
	return isVoice && ours && strings.HasPrefix(rest, ":revoke:")
}

// ParseVoice reads a kind 30800 event that is not an [Initiative].
func ParseVoice(ev *nostr.Event) (Voice, error) { return wire.Parse(ev, (*Voice).table) }

// Validate implements [moot.Model].
func (v Voice) Validate() error { return wire.Validate(v, (*Voice).table) }

// Build implements [moot.Model].
func (v Voice) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(v, author, at, (*Voice).table)
}
