package browser

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/profile"
	"github.com/nostrmoot/moot/relays/relaytest"
)

var screenshots = flag.String("screenshots", "", "a directory for pictures of the demo; docs/forum.png is wide-threads.png")

func TestASecondPageFollowsPostsAndBans(t *testing.T) {
	url := serve(t, "")
	moderator, reader := open(t, url), open(t, url)
	moderator.await("Sam Price", true)
	reader.await("Sam Price", true)

	assert.NotContains(t, reader.text(), "MIRACLE")
	advert, workday := reader.post("MIRACLE"), reader.post("Work day")
	reader.click(advert + " .warning summary")
	reader.await("MIRACLE", true)
	reader.write("#compose textarea", "Half a thread")
	reader.click(advert + " .reply summary")
	reader.write(advert+" textarea", "Half an answer")
	reader.click(workday + " .reply summary")
	reader.write(workday+" textarea", "I will br")

	moderator.write("#compose textarea", "The shed is open.")
	moderator.click("#compose button")
	moderator.await("The shed is open.", true)
	reader.await("The shed is open.", true)
	assert.Contains(t, reader.text(), "MIRACLE", "an opened warning stays open")

	moderator.click(advert + " .moderate summary")
	moderator.click(advert + " button[value=ban]")
	reader.await("MIRACLE", false)
	reader.await("Seedling, banned", true)
	assert.Empty(t, eval[string](moderator, `document.querySelector("#compose textarea").value`))
	assert.Equal(t, []string{"Half a thread", "I will br", "Half an answer"},
		eval[[]string](reader, `[...document.querySelectorAll("textarea")].map(box => box.value).filter(Boolean)`))

	reader.do(chromedp.KeyEvent("ing bread.")) // the focus has not moved
	reader.click(workday + " .reply button")
	moderator.await("I will bring bread.", true)

	reader.click("#drafts button")
	reader.await("that post is gone", true)
	assert.Equal(t, "Half an answer", eval[string](reader, `document.querySelector("#drafts textarea").value`))
}

func TestHTMLStaysText(t *testing.T) {
	const (
		name = `</text><img src=x onerror=f()>`
		html = `"'></textarea></title></svg><script>f()</script><img src=x onerror=f()><marquee>&amp;{{.}}`
	)
	founder, member := moot.GenerateKey(), moot.GenerateKey()
	founding, err := hierarchy.Found(t.Context(), founder, hierarchy.Community{Slug: "x", Name: html, Description: html}, []hierarchy.Badge{{Slug: "b", Name: html}})
	require.NoError(t, err)
	relay := relaytest.Start(relaytest.Config{}, founding.Events...)
	t.Cleanup(relay.Close)
	publish := func(key moot.Key, m moot.Model) *nostr.Event {
		ev, err := moot.Sign(t.Context(), key, m)
		require.NoError(t, err)
		relay.Publish(ev)
		return ev
	}
	address := founding.Community.Address()
	naddr, err := address.Naddr(relay.URL)
	require.NoError(t, err)
	url := serve(t, founder.Nsec(), "-relays", relay.URL, naddr)
	w := open(t, url)
	w.await(html, true)

	// These reach the open page through its script, and the later pages as they load.
	publish(founder, profile.Profile{Name: `"><img src=x>`})
	publish(member, profile.Profile{Name: name, About: html})
	publish(founder, founding.Community.Award(1, member.PubKey()))
	publish(member, hierarchy.Post{Community: address, Content: "theirs " + html + strings.Repeat("W", 300)})
	reported := publish(member, hierarchy.Post{Community: address, Content: html})
	publish(founder, hierarchy.Report{Community: address, EventID: reported.ID, Offender: member.PubKey(), Reason: "because " + html})
	w.write("#compose textarea", "mine "+html)
	w.click("#compose button")

	check := func(texts ...string) {
		for _, text := range append(texts, name, html) {
			w.await(text, true)
		}
		assert.Equal(t, html, eval[string](w, "document.title"))
		assert.Zero(t, eval[int](w, `document.querySelectorAll("img, marquee, body script, [onerror]").length`))
		w.do(chromedp.EmulateViewport(360, 740))
		w.checkWidth()
	}
	check("mine "+html, "theirs "+html)
	for path, text := range map[string]string{"/": "theirs " + html, "/members": `"><img src=x>`, "/reports": "because " + html} {
		w.do(chromedp.Navigate(url + path))
		check(text)
	}
}

func TestEachPageFitsItsScreen(t *testing.T) {
	url := serve(t, "")
	w := open(t, url)
	for screen, size := range map[string][2]int64{"wide": {1100, 900}, "phone": {375, 1300}} {
		for page, path := range map[string]string{"threads": "/", "members": "/members", "reports": "/reports"} {
			w.do(chromedp.EmulateViewport(size[0], size[1]), chromedp.Navigate(url+path))
			w.await("Sam Price", true)
			w.checkWidth()
			if *screenshots != "" {
				picture, err := chromedp.Run(w.ctx, chromedp.CaptureScreenshot())
				require.NoError(t, err)
				require.NoError(t, os.WriteFile(filepath.Join(*screenshots, screen+"-"+page+".png"), picture, 0o644))
			}
		}
	}
}
