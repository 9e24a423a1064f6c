// Package browser tests examples/forum in headless Chromium. It is a module of its
// own, so that the library does not depend on chromedp.
package browser

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// serve builds and starts the forum, and returns its URL.
func serve(t *testing.T, secret string, args ...string) string {
	program := filepath.Join(t.TempDir(), "forum")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, "./examples/forum")
	build.Dir = "../.."
	printed, err := build.CombinedOutput()
	require.NoError(t, err, "%s", printed)

	cmd := exec.Command(program, append([]string{"-addr", "127.0.0.1:0"}, args...)...)
	cmd.Dir, cmd.Env, cmd.Stderr = t.TempDir(), append(os.Environ(), "MOOT_KEY="+secret), os.Stderr
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	t.Cleanup(func() {
		assert.NoError(t, cmd.Process.Signal(os.Interrupt))
		assert.NoError(t, cmd.Wait())
	})
	line, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	return strings.TrimSpace(line)
}

// A window is one page in a Chromium of its own.
type window struct {
	t   *testing.T
	ctx context.Context
}

func open(t *testing.T, url string) window {
	path, err := exec.LookPath("chromium")
	require.NoError(t, err)
	opts := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.UserDataDir(t.TempDir()), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for _, flag := range strings.Fields(`headless disable-gpu disable-quic no-first-run disable-background-networking
		disable-component-update disable-sync disable-dev-shm-usage hide-scrollbars no-proxy-server`) {
		opts = append(opts, chromedp.Flag(flag, true))
	}
	opts = append(opts, chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))

	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, opts...)
	t.Cleanup(cancel)
	ctx, _ = chromedp.NewContext(ctx)
	t.Cleanup(func() { _ = chromedp.Cancel(ctx) }) // which waits, so that the directory can be removed
	w := window{t, ctx}
	w.do(chromedp.EmulateViewport(1100, 900), chromedp.Navigate(url))
	return w
}

func (w window) do(steps ...chromedp.Action[chromedp.Void]) {
	w.t.Helper()
	require.NoError(w.t, chromedp.Do(w.ctx, steps...))
}

func (w window) click(selector string) {
	w.t.Helper()
	w.do(chromedp.Click(chromedp.CSS(selector)))
}

func (w window) write(selector, text string) {
	w.t.Helper()
	w.do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

func eval[T any](w window, expression string, args ...any) T {
	w.t.Helper()
	value, err := chromedp.Run(w.ctx, chromedp.Evaluate[T](fmt.Sprintf(expression, args...)))
	require.NoError(w.t, err)
	return value
}

// text is what a person can read on the page now.
func (w window) text() string { return eval[string](w, "document.body.innerText") }

func (w window) await(text string, shown bool) {
	w.t.Helper()
	for deadline := time.Now().Add(time.Minute); strings.Contains(w.text(), text) != shown; time.Sleep(50 * time.Millisecond) {
		require.True(w.t, time.Now().Before(deadline), "waited for %q to be shown: %t\n%s", text, shown, w.text())
	}
}

// post returns the selector of the post that has a text.
func (w window) post(text string) string {
	w.t.Helper()
	return "#" + eval[string](w, `[...document.querySelectorAll("article")].find(a => a.textContent.includes(%q)).id`, text)
}

// checkWidth requires that the page does not scroll sideways.
func (w window) checkWidth() {
	w.t.Helper()
	assert.Zero(w.t, eval[int](w, "document.documentElement.scrollWidth - document.documentElement.clientWidth"))
}
