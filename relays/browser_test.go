package relays_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/relays/relaytest"
)

func TestDeadlinesHoldInABrowser(t *testing.T) {
	if _, err := exec.LookPath("node"); err != nil {
		t.Skip("needs Node, whose WebSocket stands in for a browser's")
	}
	t.Parallel()
	program := filepath.Join(t.TempDir(), "browser.wasm")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, "./testdata/browser")
	build.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	text, err := build.CombinedOutput()
	require.NoError(t, err, string(text))

	good := start(t, relaytest.Config{}, notes(3)...)
	frozen := start(t, onRequest(func(p *relaytest.Peer, id string) {
		p.Send("EVENT", id, notes(1)[0])
		p.Send("EOSE", id)
		<-t.Context().Done() // it reads no more, and so answers no close
	}))
	root := strings.TrimSpace(string(mootest.Must(exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output())))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // fail rather than hang
	defer cancel()
	run := exec.CommandContext(ctx, "node", "--experimental-websocket", "--no-warnings", filepath.Join(root, "lib/wasm/wasm_exec_node.js"), program, good.URL, frozen.URL)
	run.Env = []string{} // wasm has little room for it
	text, err = run.CombinedOutput()
	require.NoError(t, err, string(text))
	require.Equal(t, `query: 4 true
close: <nil>
follow: false false
follow: true false
follow: false true
close: <nil>
own client: true
`, string(text))
}
