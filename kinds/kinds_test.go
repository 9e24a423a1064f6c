package kinds_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

// event reads tags written as "name=value=more name=value".
func event(kind int, content, words string) *nostr.Event {
	fill := strings.NewReplacer("KEY", mootest.Pub("ben"), "ID", mootest.ID("an event"))
	var tags nostr.Tags
	for word := range strings.FieldsSeq(fill.Replace(words)) {
		tags = append(tags, strings.Split(word, "="))
	}
	return mootest.Raw("ana", 0, kind, content, tags...)
}

func TestOtherAppsGoodEventsPass(t *testing.T) {
	for name, ev := range map[string]*nostr.Event{
		"profile with an old shape":   event(0, `{"name":"Ana","shape":"star"}`, ""),
		"deletion with no kinds":      event(5, "", "e=ID"),
		"award":                       event(8, "", "a=30009:"+mootest.Pub("ana")+":x p=KEY=wss://r.example"),
		"NIP-29 chat":                 event(9, "hi", "h=pizza previous=eb96c864"),
		"NIP-C7 chat":                 event(9, "hi", ""),
		"NIP-7D thread":               event(11, "hi", "title=GM"),
		"comment on a web page":       event(1111, "hi", "I=https://example.com K=web i=https://example.com k=web"),
		"comment on an article":       event(1111, "hi", "A=30023:KEY:x K=30023 P=KEY a=30023:KEY:x e=ID k=30023 p=KEY"),
		"NIP-72 post":                 event(1111, "hi", "A=34550:KEY:x a=34550:KEY:x P=KEY p=KEY K=34550 k=34550"),
		"report of a profile":         event(1984, "", "p=KEY=nudity L=social.nos.ontology l=NS-nud=social.nos.ontology"),
		"report of a blob":            event(1984, "", "x=ID=malware e=ID=malware"),
		"follow set":                  event(30000, "private", "d=friends p=KEY"),
		"follow set, empty d":         event(30000, "", "d="),
		"badge with no name":          event(30009, "", "d=bravery"),
		"list with a bad item":        event(30000, "", "d=x p=npub p=KEY"),
		"badge with a bad image":      event(30009, "", "d=x image=javascript:x"),
		"community with a bad image":  event(34550, "", "d=x image=data:,x"),
		"ranked one with a bad image": event(34550, "", "d=x name=X a=30009:KEY:b==1 p=KEY image=None"),
		"deletion with a bad item":    event(5, "", "e=ID e=note1"),
		"comment with no parent":      event(1111, "hi", "E=ID K=11 P=KEY"),
		"comment with no kinds":       event(1111, "hi", "E=ID e=ID"),
		"report of a note alone":      event(1984, "", "e=ID=spam"),
		"wrap with another cipher":    event(1059, "v2:abc", "p=KEY"),
		"NIP-72 community":            event(34550, "", "d=x p=KEY==moderator"),
	} {
		assert.NoError(t, kinds.Validate(ev), name)
		reject, msg := kinds.Policy(t.Context(), ev)
		assert.False(t, reject, "%s: %s", name, msg)
	}
}

func TestOtherUsesOfAKindAreUnknown(t *testing.T) {
	for name, ev := range map[string]*nostr.Event{
		"note":               event(1, "hi", ""),
		"app data":           event(30078, "x", "d=another-app"),
		"badge set":          event(30008, "", "d=favourites"),
		"trusted assertion":  event(30385, "", "d=isbn:9780765382030 rank=89"),
		"mesh bridge":        event(20000, "hi", "r=cell"),
		"Cyberspace palette": event(3367, "", "c=#000000 c=#ffffff e=ID==previous"),
		"place":              event(37515, "{}", "d=x g=u10hb"),
	} {
		assert.ErrorIs(t, kinds.Validate(ev), kinds.ErrUnknownKind, name)
		m, err := kinds.Parse(ev)
		assert.ErrorIs(t, err, kinds.ErrUnknownKind, name)
		assert.Nil(t, m, name)
		_, known := kinds.Identify(ev)
		assert.False(t, known, name)
		reject, _ := kinds.Policy(t.Context(), ev)
		assert.False(t, reject, name)
	}
}

func TestSharedKindsAreStillJudged(t *testing.T) {
	for field, events := range map[string][]*nostr.Event{
		"d": {event(30000, "", ""), event(30009, "", ""), event(34550, "", "")},
		"p": {event(1984, "", ""), event(34550, "", "d=x name=X a=30009:KEY:b==1")},
	} {
		for _, ev := range events {
			mootest.RequireProblem(t, kinds.Validate(ev), field)
			reject, msg := kinds.Policy(t.Context(), ev)
			assert.True(t, reject)
			assert.True(t, strings.HasPrefix(msg, "invalid: "+field), msg)
		}
	}
}

func TestForgeriesAreRefused(t *testing.T) {
	for _, ev := range []*nostr.Event{mootest.Forge(event(30068, "", "d=x")), mootest.Junk(event(9, "hi", "")), nil} {
		assert.Error(t, kinds.Validate(ev))
		reject, msg := kinds.Policy(t.Context(), ev)
		assert.True(t, reject)
		assert.True(t, strings.HasPrefix(msg, "invalid: "), msg)
	}
	assert.ErrorIs(t, kinds.Validate(mootest.Forge(event(1, "hi", ""))), moot.ErrBadSignature)
}

func TestAllIsInOrderOfKind(t *testing.T) {
	assert.True(t, slices.IsSortedFunc(kinds.All(), func(a, b kinds.Info) int { return cmp.Compare(a.Kind, b.Kind) }))
}
