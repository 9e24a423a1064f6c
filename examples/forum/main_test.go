//go:build !js

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
	"github.com/nostrmoot/moot/thread"
)

type site struct {
	*testing.T
	url string
}

func serve(t *testing.T, c config) site {
	c.addr = "127.0.0.1:0"
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	done := make(chan error, 1)
	go func() {
		err := run(ctx, c, w)
		_ = w.CloseWithError(err)
		done <- err
	}()
	t.Cleanup(func() { cancel(); assert.NoError(t, <-done) })
	line, err := bufio.NewReader(r).ReadString('\n')
	require.NoError(t, err)
	return site{t, strings.TrimSpace(line)}
}

func (s site) request(method, path, body string, edit func(*http.Request)) (int, string) {
	r := mootest.Must(http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body)))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if edit != nil {
		edit(r)
	}
	response, err := http.DefaultTransport.RoundTrip(r)
	require.NoError(s, err)
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, string(mootest.Must(io.ReadAll(response.Body)))
}

func (s site) get(path string) string {
	_, body := s.request(http.MethodGet, path, "", nil)
	if !strings.HasPrefix(path, "/api") {
		require.Contains(s, body, "</html>", "the template ran to its end")
	}
	return body
}

func (s site) await(path, text string) {
	for deadline := time.Now().Add(time.Minute); !strings.Contains(s.get(path), text); time.Sleep(20 * time.Millisecond) {
		require.True(s, time.Now().Before(deadline), "%s never showed %q", path, text)
	}
}

// act returns the refusal, or "".
func (s site) act(form string) string {
	status, body := s.request(http.MethodPost, "/act", form, nil)
	if status == http.StatusSeeOther {
		return ""
	}
	return body
}

func (s site) feed(after thread.Cursor) (page thread.Page) {
	require.NoError(s, json.Unmarshal([]byte(s.get("/api/feed?after="+string(after))), &page))
	return page
}

func TestTheDemo(t *testing.T) {
	s := serve(t, config{})
	s.await("/", "Ana Ribeiro")
	s.await("/", "🍲")
	assert.Contains(t, s.get("/"), "Reported as spam")
	assert.Contains(t, s.get("/reports"), "It is pond water.")
	assert.Contains(t, s.get("/members"), "Gardener, banned")
	assert.NotContains(t, s.get("/api/feed"), "No regrets")

	first := s.feed("")
	require.Empty(t, s.act("do=post&text="+url.QueryEscape("<b>Hello</b>")))
	assert.Contains(t, s.get("/"), "&lt;b&gt;Hello")
	assert.Contains(t, s.get("/?after="+string(first.Next)), "Close the gate")
	assert.Empty(t, s.feed(first.Next).Next)

	workday, advert := first.Threads[0], first.Threads[1]
	require.Empty(t, s.act("do=post&text=Me+too&post="+workday.ID))
	assert.Contains(t, s.get("/thread/"+workday.ID), "Me too")
	require.Empty(t, s.act("do=report&type=other&text=Soup&post="+workday.ID))
	assert.Contains(t, s.get("/reports"), "Soup")
	require.Empty(t, s.act("do=ban&who="+advert.Event.PubKey))
	assert.NotContains(t, s.get("/"), "MIRACLE")
	assert.Contains(t, s.act("do=post&text=Hi&post="+advert.ID), "gone")
	require.Empty(t, s.act("do=unban&who="+advert.Event.PubKey))
	s.await("/", "MIRACLE")
	require.Empty(t, s.act("do=remove&post="+advert.ID))
	assert.NotContains(t, s.get("/"), "MIRACLE")
	require.Empty(t, s.act("do=award&rank=2&who="+mootest.Must(moot.Npub(mootest.Pub("new")))))
	assert.Contains(t, s.get("/members"), "member-"+mootest.Pub("new"))

	assert.Contains(t, s.act("do=ban&who="+workday.Event.PubKey), "rank too low")
	for _, form := range []string{"", "do=post&text=+", "do=report", "do=remove", "do=approve", "do=ban", "do=award&who=x", "%", "do=post&text=" + strings.Repeat("x", 1<<18)} {
		assert.Contains(t, s.act(form), "Not done")
	}
	for path, want := range map[string]int{"/?after=x": 400, "/thread/x": 404, "/demo.tsv": 404, "/static/live.js": 200} {
		status, _ := s.request(http.MethodGet, path, "", nil)
		assert.Equal(t, want, status, path)
	}
}

func TestOtherSitesAreRefused(t *testing.T) {
	s := serve(t, config{})
	s.await("/", "Work day")
	rebound := func(r *http.Request) { r.Host = "other.example" }
	for _, edit := range []func(*http.Request){
		func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "cross-site") },
		func(r *http.Request) { r.Header.Set("Origin", "http://other.example") },
		rebound,
	} {
		status, _ := s.request(http.MethodPost, "/act", "do=post&text=Forged", edit)
		assert.Equal(t, http.StatusForbidden, status)
	}
	status, _ := s.request(http.MethodGet, "/api/feed", "", rebound)
	assert.Equal(t, http.StatusForbidden, status)
	assert.NotContains(t, s.get("/"), "Forged")
}

func found(t *testing.T, c hierarchy.Community, badges ...hierarchy.Badge) (*relaytest.Relay, config) {
	c.Slug, c.Name = "x", "The Square"
	f := mootest.Must(hierarchy.Found(t.Context(), mootest.Key("ana"), c, badges))
	relay := relaytest.Start(relaytest.Config{}, f.Events...)
	t.Cleanup(relay.Close)
	t.Setenv("MOOT_KEY", "")
	return relay, config{link: mootest.Must(f.Community.Address().Naddr()), relays: relay.URL, store: filepath.Join(t.TempDir(), "forum.db")}
}

func TestAPlainCommunityNeedsApproval(t *testing.T) {
	relay, c := found(t, hierarchy.Community{})
	t.Setenv("MOOT_KEY", mootest.Secret("ben"))
	ben := serve(t, c)
	c.keyFile, c.store = filepath.Join(t.TempDir(), "key"), c.store+"2"
	require.NoError(t, os.WriteFile(c.keyFile, []byte(mootest.Key("ana").Nsec()+"\n"), 0o600))
	ana := serve(t, c)

	ben.await("/", "The Square")
	require.Empty(t, ben.act("do=post&text=May+I"))
	assert.NotContains(t, ben.get("/"), "May I")
	ana.await("/reports", "May I")
	for _, ev := range relay.Events() {
		if ev.Kind == moot.KindComment {
			assert.NotEmpty(t, ben.act("do=approve&post="+ev.ID))
			require.Empty(t, ana.act("do=approve&post="+ev.ID))
		}
	}
	ben.await("/", "May I")
	assert.NotContains(t, ana.get("/members"), `value="award"`)
}

func TestAnOpenGroupIsReadFromTheStoreWhileItsRelayIsDown(t *testing.T) {
	relay, c := found(t, hierarchy.Community{Agora: true})
	t.Run("online", func(t *testing.T) {
		t.Setenv("MOOT_KEY", mootest.Secret("ben"))
		s := serve(t, c)
		s.await("/", "The Square")
		require.Empty(t, s.act("do=post&text=Anyone+may"))
	})
	relay.Close()
	s := serve(t, c)
	assert.Contains(t, s.get("/"), "Anyone may")
	assert.Contains(t, s.get("/"), "may be incomplete")
	assert.Contains(t, s.get("/api/feed"), `"incomplete":`)
	assert.NotContains(t, s.get("/"), "<form")
	assert.Contains(t, s.act("do=post&text=Hi"), "needs a key")
}

func TestAStrangerCannotPostInARankedCommunity(t *testing.T) {
	_, c := found(t, hierarchy.Community{}, hierarchy.Badge{Name: "Member"})
	t.Setenv("MOOT_KEY", mootest.Secret("ben"))
	s := serve(t, c)
	s.await("/", "Only members")
	assert.Contains(t, s.act("do=post&text=Hi"), "not a member")

	c.addr, c.keyFile = "127.0.0.1:0", mootest.Key("ben").Nsec()
	err := run(t.Context(), c, io.Discard)
	require.ErrorContains(t, err, "-key-file")
	assert.NotContains(t, err.Error(), c.keyFile)
}
