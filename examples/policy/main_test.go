//go:build !js

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/communikey"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// TestMain lets the test binary act as the plugin.
func TestMain(m *testing.M) {
	if os.Getenv("MOOT_BE_PLUGIN") != "" {
		main()
		return
	}
	m.Run()
}

// plug starts the plugin for an empty relay, and returns a function that gives it one line.
func plug(t *testing.T, community string) (ask func(line string) answer, relay *relaytest.Relay) {
	relay = relaytest.Start(relaytest.Strfry())
	t.Cleanup(relay.Close)
	child := exec.CommandContext(context.Background(), os.Args[0], "-community", community, "-relay", relay.URL, "-store", filepath.Join(t.TempDir(), "copy.db"))
	child.Env, child.Stderr = append(os.Environ(), "MOOT_BE_PLUGIN=1"), os.Stderr
	in, out := mootest.Must(child.StdinPipe()), bufio.NewScanner(mootest.Must(child.StdoutPipe()))
	require.NoError(t, child.Start())
	t.Cleanup(func() { assert.NoError(t, errors.Join(in.Close(), child.Wait())) })
	return func(line string) (a answer) {
		mootest.Must(fmt.Fprintln(in, line))
		require.True(t, out.Scan())
		require.NoError(t, json.Unmarshal(out.Bytes(), &a))
		return a
	}, relay
}

func request(ev *nostr.Event) string {
	return `{"event":` + ev.String() + `,"receivedAt":1,"sourceInfo":"127.0.0.1","sourceType":"IP4","type":"new"}`
}

// verdicts plays strfry, which tells its subscribers of an event 100 ms after it accepts it.
func verdicts(t *testing.T, community string, events ...*nostr.Event) (got []string) {
	ask, relay := plug(t, community)
	for _, ev := range events {
		a := ask(request(ev))
		require.Equal(t, ev.ID, a.ID)
		if got = append(got, a.Action+" "+strings.Split(a.Msg, ":")[0]); a.Action == "accept" {
			time.AfterFunc(100*time.Millisecond, func() { relay.Publish(ev) })
		}
	}
	return got
}

func TestARankedCommunity(t *testing.T) {
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("ana"), hierarchy.Community{Slug: "garden", Name: "Garden"}, []hierarchy.Badge{{Name: "Member"}}))
	garden := f.Community.Address()
	post := func(who string, n int) *nostr.Event {
		return mootest.Sign(who, n, hierarchy.Post{Community: garden, Content: "Hello"})
	}
	got := verdicts(t, mootest.Must(garden.Naddr()), post("ben", 0), f.Events[0], f.Events[1], mootest.Sign("ana", 0, f.Community.Award(1, mootest.Pub("ben"))),
		post("ben", 1), post("cy", 1), mootest.Forge(post("ben", 2)), mootest.Sign("ana", 0, hierarchy.MemberBan{Community: garden, Offender: mootest.Pub("ben")}), post("ben", 3))
	assert.Equal(t, []string{"reject error", "accept ", "accept ", "accept ", "accept ", "reject restricted", "reject invalid", "accept ", "reject restricted"}, got)
}

func TestACommunikey(t *testing.T) {
	club := mootest.Pub("club")
	list := mootest.Sign("moderator", 0, communikey.ProfileList{Slug: "chat", Members: []string{mootest.Pub("ben")}})
	definition := mootest.Sign("club", 0, communikey.Community{
		Relays:   []communikey.Relay{{URL: "wss://relay.example.com"}},
		Sections: []communikey.Section{{Name: "Chat", Kinds: communikey.Kinds(9), Lists: []communikey.Ref{{Address: moot.AddressOf(list)}}}},
	})
	message := communikey.Message{Community: club, Content: "Hello"}
	assert.Equal(t, []string{"accept ", "accept ", "accept ", "reject restricted"},
		verdicts(t, club, definition, list, mootest.Sign("ben", 1, message), mootest.Sign("cy", 1, message)))
}

func TestABadLineIsRefusedAndEndsNothing(t *testing.T) {
	ask, _ := plug(t, mootest.Pub("ana"))
	good := mootest.Raw("ana", 0, 1, "Hello")
	for line, id := range map[string]string{
		"junk": "", "null": "", `{"event":7}`: "", `{"event":null}`: "", request(good)[:150]: good.ID,
		strings.Replace(request(good), `"tags":[]`, `"tags":[7]`, 1):                   good.ID,
		strings.Replace(request(good), "Hello", strings.Repeat("x", 2*longestLine), 1): good.ID,
	} {
		a := ask(line)
		assert.Equal(t, [2]string{id, "reject"}, [2]string{a.ID, a.Action}, "%.99s", line)
		assert.True(t, strings.HasPrefix(a.Msg, "invalid:"), a.Msg)
	}
	assert.Equal(t, answer{ID: good.ID, Action: "accept"}, ask(request(good)))
}

func FuzzEachLineGetsOneAnswer(f *testing.F) {
	f.Add(request(mootest.Raw("ana", 0, 1, "Hello")) + "\n\n{")
	f.Fuzz(func(t *testing.T, text string) {
		var out strings.Builder
		require.NoError(t, serve(t.Context(), strings.NewReader(text), &out, func(context.Context, *nostr.Event) (bool, string) { return true, "blocked:\n" }))
		lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.TrimSpace(line) == "" })
		require.Equal(t, len(lines), strings.Count(out.String(), "\n"))
	})
}
