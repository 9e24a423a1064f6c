package relaytest_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/coder/websocket"
	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

// A session talks to a relay without our client, so that a test sees every message.
type session struct {
	*relaytest.Relay
	t        *testing.T
	http     *http.Client
	ws       *websocket.Conn
	messages chan []any
}

func open(t *testing.T, config relaytest.Config, events ...*nostr.Event) *session {
	var network relaytest.Network
	s := &session{Relay: network.Start(config, events...), t: t, messages: make(chan []any, 100)}
	t.Cleanup(s.Close)
	s.http = &http.Client{Transport: &http.Transport{DialContext: network.Dial}}
	ws, _, err := websocket.Dial(t.Context(), s.URL, &websocket.DialOptions{HTTPClient: s.http}) //nolint:bodyclose // Dial does
	require.NoError(t, err)
	s.ws = ws
	go func() {
		defer func() { _ = ws.CloseNow() }()
		for {
			var message []any
			if _, text, err := ws.Read(t.Context()); err != nil || json.Unmarshal(text, &message) != nil {
				return
			}
			s.messages <- message
		}
	}()
	return s
}

// send returns all that the relay says in answer.
func (s *session) send(items ...any) []string {
	require.NoError(s.t, s.ws.Write(s.t.Context(), websocket.MessageText, mootest.Must(json.Marshal(items))))
	return s.received()
}

// received shortens an event to its content, and leaves out the id in an OK.
func (s *session) received() (lines []string) {
	for synctest.Wait(); len(s.messages) > 0; {
		message := <-s.messages
		switch message[0] {
		case "EVENT":
			message[2] = message[2].(map[string]any)["content"]
		case "OK":
			message = slices.Delete(message, 1, 2)
		}
		lines = append(lines, strings.TrimSpace(fmt.Sprintln(message...)))
	}
	return lines
}

// fresh signs an event so many seconds from now.
func fresh(who string, after, kind int, content string, tags ...nostr.Tag) *nostr.Event {
	return mootest.Raw(who, int(nostr.Now()-mootest.Epoch)+after, kind, content, tags...)
}

func TestStrfryJudgesEvents(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		const years = 365 * 24 * 3600
		tagged := func(tags ...nostr.Tag) *nostr.Event { return fresh("ana", 0, 1, "", tags...) }
		sized := func(n int) *nostr.Event { return fresh("ana", 0, 1, strings.Repeat("x", n-len(tagged().String()))) }
		deleting := func(who string) *nostr.Event {
			return fresh("ana", 0, 5, "", nostr.Tag{"a", "30023:" + mootest.Pub(who) + ":x"})
		}
		note, list := fresh("ana", 0, 1, "Hello"), fresh("ana", 0, 10004, "")
		held := []*nostr.Event{mootest.Sign("ana", 0, moot.Delete(note)), list}
		for _, c := range []struct {
			good, bad *nostr.Event
			reason    string
		}{
			{sized(65_536), sized(65_537), "invalid: event too large"},
			{tagged(slices.Repeat(nostr.Tags{{"t", "x"}}, 2000)...), tagged(slices.Repeat(nostr.Tags{{"t", "x"}}, 2001)...), "invalid: too many tags"},
			{
				tagged(nostr.Tag{"r", strings.Repeat("x", 1024)}, nostr.Tag{"description", strings.Repeat("x", 2000)}),
				tagged(nostr.Tag{"r", strings.Repeat("x", 1025)}), "invalid: tag val too large",
			},
			{tagged(nostr.Tag{"p", note.PubKey}), tagged(nostr.Tag{"p", "x"}), "invalid: unexpected size for fixed-size tag: p"},
			{tagged(nostr.Tag{"e", note.ID}), tagged(nostr.Tag{"e"}), "invalid: unexpected size for fixed-size tag: e"},
			{fresh("ana", -3*years, 1, ""), fresh("ana", -3*years-1, 1, ""), "invalid: created_at too early"},
			{fresh("ana", -60, 20000, ""), fresh("ana", -61, 20000, ""), "invalid: created_at too early"},
			{fresh("ana", 900, 1, ""), fresh("ana", 901, 1, ""), "invalid: created_at too late"},
			{tagged(nostr.Tag{"expiration", fmt.Sprint(nostr.Now() + 1)}), tagged(nostr.Tag{"expiration", fmt.Sprint(nostr.Now())}), "invalid: event expired"},
			{deleting("ana"), deleting("ben"), "invalid: can't delete other user's events"},
			{tagged(), tagged(nostr.Tag{"-"}), "blocked: event marked as protected"},
			{fresh("ben", 0, 1, "Hello"), note, "deleted: user requested deletion"},
			{fresh("ana", 1, 10004, ""), fresh("ana", -1, 10004, ""), "replaced: have newer event"},
		} {
			s := open(t, relaytest.Strfry(), held...)
			assert.Equal(t, []string{"OK false " + c.reason}, s.send("EVENT", c.bad))
			assert.ElementsMatch(t, held, s.Events(), c.reason)
			assert.Equal(t, []string{"OK true"}, s.send("EVENT", c.good), c.reason)
			assert.Equal(t, []string{"OK true"}, open(t, relaytest.Config{}, held...).send("EVENT", c.bad), c.reason)
		}

		s := open(t, relaytest.Strfry(), list)
		assert.Equal(t, []string{"OK true duplicate: have this event"}, s.send("EVENT", list))
		s.Add(sized(70_000))
		s.Publish(fresh("ana", -4*years, 1, ""))
		assert.Len(t, s.Events(), 3, "a test can store anything")
	})
}

func TestAProtectedEventNeedsItsAuthorsLogin(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		s, protected := open(t, relaytest.StrfryWithLogin()), fresh("ana", 0, 1, "", nostr.Tag{"-"})
		answer := s.send("EVENT", protected)
		require.Equal(t, []string{"OK false auth-required: event marked as protected"}, answer[1:])
		challenge := strings.TrimPrefix(answer[0], "AUTH ")
		s.send("AUTH", fresh("ana", 0, nostr.KindClientAuthentication, "", nostr.Tag{"challenge", challenge}, nostr.Tag{"relay", s.URL}))
		assert.Equal(t, []string{"OK true"}, s.send("EVENT", protected))
		assert.Equal(t, []string{"OK false blocked: event marked as protected"}, s.send("EVENT", fresh("ben", 0, 1, "", nostr.Tag{"-"})))
	})
}

func TestStrfryJudgesFilters(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		strfry, plain, x := open(t, relaytest.Strfry()), open(t, relaytest.Config{}), []string{"x"}
		assert.Equal(t, []string{"EOSE a"}, strfry.send("REQ", "a", nostr.Filter{Tags: nostr.TagMap{"a": x, "b": x, "e": {mootest.ID("x")}}}))
		for _, f := range []nostr.Filter{
			{Tags: nostr.TagMap{"a": x, "b": x, "c": x, "d": x}}, {Search: "x"}, {Tags: nostr.TagMap{"e": x}}, {Tags: nostr.TagMap{"p": x}},
		} {
			assert.Regexp(t, `^CLOSED a ERROR: bad req: [^\n]+$`, strings.Join(strfry.send("REQ", "a", f), "\n"))
			assert.Equal(t, []string{"EOSE a"}, plain.send("REQ", "a", f))
		}
	})
}

func TestStrfryPastItsSubscriptions(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		s, notes := open(t, relaytest.Strfry(), fresh("ana", 0, 1, "old")), nostr.Filter{Kinds: []int{1}}
		for i := range 200 {
			require.Equal(t, []string{fmt.Sprint("EOSE ", i)}, s.send("REQ", fmt.Sprint(i), nostr.Filter{Kinds: []int{7}}))
		}
		assert.Equal(t, []string{"EVENT late old", "EOSE late", "NOTICE ERROR: too many concurrent REQs"}, s.send("REQ", "late", notes))
		s.Publish(fresh("ana", 1, 1, "new"))
		assert.Empty(t, s.received())
		assert.Equal(t, 1, s.Stats().Refusals)

		s.send("CLOSE", "0")
		assert.Equal(t, []string{"EVENT late new", "EVENT late old", "EOSE late"}, s.send("REQ", "late", notes))
	})
}

func TestStrfryStatesItsLimits(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		s := open(t, relaytest.Strfry())
		resp, err := s.http.Get("http" + strings.TrimPrefix(s.URL, "ws"))
		require.NoError(t, err)
		defer func() { _ = resp.Body.Close() }()
		assert.JSONEq(t, `{"name": "strfry", "supported_nips": [1, 11, 77], "limitation":
			{"max_limit": 500, "max_subscriptions": 200, "max_message_length": 131072, "auth_required": false}}`, string(mootest.Must(io.ReadAll(resp.Body))))
	})
}

func TestNoEOSEForLimitZero(t *testing.T) {
	mootest.Bubble(t, func(t *testing.T) {
		s := open(t, relaytest.NostrRsRelay(), fresh("ana", 0, 1, "old"))
		notes, likes := nostr.Filter{Kinds: []int{1}, LimitZero: true}, nostr.Filter{Kinds: []int{7}, LimitZero: true}
		assert.Empty(t, s.send("REQ", "a", notes, likes))
		assert.Equal(t, []string{"EOSE b"}, s.send("REQ", "b", likes, nostr.Filter{Kinds: []int{5}}))
		s.Publish(fresh("ana", 1, 1, "new"))
		assert.Equal(t, []string{"EVENT a new"}, s.received())
	})
}
