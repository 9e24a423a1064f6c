package profile_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode"

	"github.com/nbd-wtf/go-nostr"
	"github.com/rivo/uniseg"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profile"
)

var pub = mootest.Pub

func short(key string) string { return (*profile.Directory)(nil).Name(key) }

// shown returns what is shown for keys that claim the names.
func shown(claimed ...string) (names []string) {
	var keys []string
	var events []*nostr.Event
	for i, name := range claimed {
		keys = append(keys, mootest.ID(fmt.Sprint(i)))
		events = append(events, mootest.Unsigned(keys[i], 0, profile.Profile{Name: name}))
	}
	d := mootest.Must(profile.Resolve(keys, events, moot.AssumeVerified()))
	for _, key := range keys {
		names = append(names, d.Name(key))
	}
	return names
}

func TestNamesAreSafeToShow(t *testing.T) {
	npub := short(mootest.ID("0"))
	for claimed, want := range map[string]string{
		"  Ana \n\t\u2028María ":                "Ana María",
		"\u202eAna\u2066\x00\x1b\u200b\ufeff":   "Ana",
		"Ana\U000e0041\ufe0f\u034f":             "Ana",
		"\u3164\u2800\u115f\uffa0 \u0301":       npub,
		"":                                      npub,
		"Z" + strings.Repeat("\u0301", 500):     "Z\u0301\u0301\u0301",
		"Z" + strings.Repeat("\u0301\u200d", 9): "Z\u0301\u0301\u0301",
		strings.Repeat("é", 32):                 strings.Repeat("é", 32),
		strings.Repeat("🇰🇪", 33):                strings.Repeat("🇰🇪", 31) + "…",
		strings.Repeat("\u1100", 5000):          strings.Repeat("\u1100", 161) + "…",
		"श्रीमती 李 مريم <b>":                    "श्रीमती 李 مريم <b>",
	} {
		assert.Equal(t, []string{want}, shown(claimed), "%+.40q", claimed)
	}
}

func TestLikeNamesAreToldApart(t *testing.T) {
	for _, other := range []string{"Alice", "ALICE", "Аlісе", "AIice", "Ａｌｉｃｅ", "Alíce", "A lice.", "Al\u200bice"} {
		names := shown("Alice", other, "Ben")
		assert.Equal(t, "Alice ("+short(mootest.ID("0"))+")", names[0], other)
		assert.Contains(t, names[1], short(mootest.ID("1")), other)
		assert.Equal(t, "Ben", names[2])
	}
	// Nor can a name pass for one that was told apart, or for a key without a name.
	names := shown("Al", "Al", "", shown("Al", "Al")[0], short(mootest.ID("2")))
	assert.Equal(t, names[0]+" ("+short(mootest.ID("3"))+")", names[3])
	assert.Equal(t, names[2]+" ("+short(mootest.ID("4"))+")", names[4])
}

func TestAnyNamesComeOutShortVisibleAndDistinct(t *testing.T) {
	tricky := rapid.StringOf(rapid.SampledFrom([]rune("aA \n\u0301\u093e\u200d\u202e\u0600\u1100🇰")))
	mootest.Property(t, func(t *rapid.T) {
		seen := map[string]bool{}
		for i, name := range shown(rapid.SliceOfN(rapid.OneOf(tricky, rapid.String()), 1, 6).Draw(t, "names")...) {
			require.False(t, seen[name])
			seen[name] = true
			name = strings.TrimSuffix(name, " ("+short(mootest.ID(fmt.Sprint(i)))+")")
			require.NotEmpty(t, name)
			require.LessOrEqual(t, uniseg.GraphemeClusterCount(name), 32)
			require.False(t, strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) }))
		}
	})
}

func TestResolve(t *testing.T) {
	gone, stranger := mootest.Sign("cy", 0, profile.Profile{Name: "Cy"}), mootest.Sign("eli", 0, profile.Profile{Name: "Ana"})
	events := []*nostr.Event{
		mootest.Sign("ana", 0, profile.Profile{Name: "Old"}),
		mootest.Sign("ana", 1, profile.Profile{Name: "ana", DisplayName: "Ana", Picture: "https://example.com/a", About: "Hi", NIP05: "a@b.example", LightningAddress: "a@c.example"}),
		mootest.Sign("ana", 1, profile.RelayList{Relays: []profile.Relay{{URL: "wss://a.example"}, {URL: "wss://b.example", Use: profile.UseRead}}}),
		mootest.Sign("ben", 0, profile.Profile{Name: "Ben"}), mootest.Raw("ben", 1, 0, "not JSON"),
		gone, mootest.Sign("cy", 1, moot.Delete(gone)),
		mootest.Sign("dee", 0, profile.Profile{Name: "dee", DisplayName: "\u200b"}),
		stranger,
	}
	keys := []string{pub("ana"), pub("ben"), pub("cy"), pub("dee"), pub("ana")}
	d := mootest.Must(profile.Resolve(keys, events))
	want := fmt.Sprintf(`{
		%q: {"name":"Ana", "picture":"https://example.com/a", "about":"Hi", "claimed_nip05":"a@b.example", "claimed_lightning_address":"a@c.example",
			"relays":[{"url":"wss://a.example"}, {"url":"wss://b.example", "use":"read"}]},
		%q: {"name":%q}, %q: {"name":%q}, %q: {"name":"dee"}}`, pub("ana"), pub("ben"), short(pub("ben")), pub("cy"), short(pub("cy")), pub("dee"))
	assert.JSONEq(t, want, string(mootest.Must(json.Marshal(d))))
	for seed := range uint64(5) {
		assert.JSONEq(t, want, string(mootest.Must(json.Marshal(mootest.Must(profile.Resolve(keys, mootest.Noisy(seed, events)))))))
	}
	assert.Equal(t, moot.ReasonDeleted, mootest.ReasonFor(gone, d.Ignored()))
	assert.Equal(t, moot.ReasonUnrelated, mootest.ReasonFor(stranger, d.Ignored()))
	assert.Equal(t, short(pub("eli")), d.Name(pub("eli")))
	assert.Empty(t, d.Name("no key"))

	p, ok := d.Profile(pub("ana"))
	assert.True(t, ok)
	assert.Equal(t, "ana", p.Name)
	_, ok = d.Profile(pub("cy"))
	assert.False(t, ok)
	_, ok = d.RelayList(pub("ben"))
	assert.False(t, ok)
	list, _ := d.RelayList(pub("ana"))
	list.Relays[0].URL = "wss://edited.example"
	assert.JSONEq(t, want, string(mootest.Must(json.Marshal(d))))
}

func TestLoad(t *testing.T) {
	broken := mootest.Failing(moot.NewMemorySource(), profile.KindProfile, errors.New("down"))
	d, err := profile.Load(t.Context(), broken, []string{pub("ana")})
	assert.ErrorIs(t, err, moot.ErrIncomplete)
	assert.Equal(t, short(pub("ana")), d.Name(pub("ana")))

	_, err = profile.Load(t.Context(), broken, nil)
	assert.NoError(t, err, "no keys, no query")
	_, err = profile.Load(t.Context(), broken, []string{"npub1"})
	assert.ErrorIs(t, err, moot.ErrInvalid)
}
