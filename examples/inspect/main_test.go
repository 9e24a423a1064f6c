package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var (
	event   = mootest.Sign("ana", 0, committee.Committee{Slug: "events", Title: "Évents {\"x\":[", Openings: new(0), Topics: []string{"a b"}})
	compact = event.String()
	pretty  = string(mootest.Must(json.MarshalIndent(event, "", "  ")))
	heading = regexp.MustCompile(`(?m)^stdin:(\d+: \w+)`)
)

func inspectText(text string) (out string, status int) {
	var buf bytes.Buffer
	status = run(nil, iotest.HalfReader(strings.NewReader(text)), &buf, &buf)
	return buf.String(), status
}

func TestTypedFields(t *testing.T) {
	out, status := inspectText(compact)
	assert.Zero(t, status)
	assert.Equal(t, `stdin:1: committee (kind 30068)
  ID: "`+event.ID+`"
  Author: "`+event.PubKey+`"
  CreatedAt: 2026-01-01T00:00:00Z
  Slug: "events"
  Title: "Évents {\"x\":["
  Openings: 0
  Topics: ["a b"]
`, out)
}

func TestLayoutsAndDamage(t *testing.T) {
	next := strconv.Itoa(strings.Count(pretty, "\n") + 2)
	frame := `["EVENT","sub",` + compact + `]`
	for text, want := range map[string]string{
		"":   "",
		"[]": "",
		"\ufeff" + compact + "\r\n\r\n\ufeff" + compact:                                                "1: committee, 3: committee",
		mootest.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(compact)): "1: committee",
		"[" + compact + "," + compact + "]":                                                            "1: committee, 1: committee",
		"[\n" + frame + ",\n" + pretty + "\n]":                                                         "2: committee, 3: committee",
		pretty + "\n" + pretty:                                                                         "1: committee, " + next + ": committee",
		frame + "\n" + `["EOSE","sub"]` + "\n" + `["EVENT",` + compact + `]`:                           "1: committee, 3: committee",
		`{"seen_on":["x"],` + compact[1:]:                                                              "1: committee",
		mootest.Raw("ana", 0, 1, "").String():                                                          "1: event",
		"junk\n42\n" + compact:                                                                         "1: invalid, 2: invalid, 3: committee",
		"{}\n" + `["WHAT"]` + "\n" + `["EVENT"]` + "\n" + compact:                                      "1: invalid, 2: invalid, 3: invalid, 4: committee",
		"[" + compact + ",\n" + compact:                                                                "1: committee, 2: committee, 1: invalid",
		"[" + strings.Replace(compact, ":", "", 1) + "," + compact + "]":                               "1: invalid, 1: committee",
		strings.Replace(pretty, ",", "", 1) + "\n" + pretty:                                            "1: invalid, " + next + ": committee",
		"[" + strings.Replace(pretty, ",", "", 1) + ",\n" + pretty + "]":                               "1: invalid, " + next + ": committee",
		mootest.Forge(event).String() + "\n" + compact:                                                 "1: invalid, 2: committee",
		`{"content":"` + strings.Repeat("x", 33<<20) + `"}` + "\n" + compact:                           "1: invalid, 2: committee",
	} {
		out, status := inspectText(text)
		assert.Equal(t, want, headings(out), "%.200q", text)
		assert.Equal(t, strings.Contains(want, "invalid"), status == 1, "%.200q", text)
	}
}

func headings(out string) string {
	var got []string
	for _, match := range heading.FindAllStringSubmatch(out, -1) {
		got = append(got, match[1])
	}
	return strings.Join(got, ", ")
}

func TestALineCutAnywhereCostsOnlyItself(t *testing.T) {
	for _, line := range []string{compact, `["EVENT","sub",` + compact + `]`} {
		for n := 2; n < len(line); n++ {
			out, status := inspectText(line[:n] + "\n" + line + "\n" + line)
			require.Equal(t, "1: invalid, 2: committee, 3: committee", headings(out), line[:n])
			require.Equal(t, 1, status)
		}
	}
}

func TestProblemsAreNamed(t *testing.T) {
	out, _ := inspectText("\n" + mootest.Raw("ana", 0, committee.KindCommittee, "", nostr.Tag{"d", "x"}, nostr.Tag{"image", "javascript:x"}).String())
	assert.Equal(t, "stdin:2: invalid committee (kind 30068)\n  image \"javascript:x\": must be an http or https URL\ninspect: -: 1 of 1 not valid\n", out)
}

func TestFiles(t *testing.T) {
	name := filepath.Join(t.TempDir(), "events.jsonl")
	require.NoError(t, os.WriteFile(name, []byte(compact), 0o600))
	var stdout, stderr bytes.Buffer
	assert.Equal(t, 2, run([]string{name + "\x1b[2J", name, "-"}, strings.NewReader(compact), &stdout, &stderr))
	assert.Contains(t, stderr.String(), `events.jsonl\x1b[2J`)
	assert.Equal(t, 2, strings.Count(stdout.String(), "committee (kind 30068)"))
}

func TestItStreams(t *testing.T) {
	in, feed := io.Pipe()
	printed, out := io.Pipe()
	go func() { _ = out.CloseWithError(exit(run(nil, in, out, out))) }()
	_, err := io.WriteString(feed, "["+compact)
	require.NoError(t, err)
	lines := bufio.NewReader(printed)
	assert.Equal(t, "stdin:1: committee (kind 30068)\n", mootest.Must(lines.ReadString('\n')), "printed while the input is still open")
	go func() {
		_, err := io.WriteString(feed, "]")
		_ = feed.CloseWithError(err)
	}()
	_, err = io.ReadAll(lines)
	assert.Equal(t, exit(0), err)
}

type exit int

func (e exit) Error() string { return "exit " + strconv.Itoa(int(e)) }

func FuzzNothingDrivesTheTerminal(f *testing.F) {
	const nasty = "\x1b[2J\r\u009b\u202e\x7f"
	f.Add(mootest.Raw("ana", 0, committee.KindCommittee, nasty, nostr.Tag{"d", nasty}, nostr.Tag{nasty, nasty}).String())
	f.Add(mootest.Raw("ana", 0, committee.KindCommittee, "", nostr.Tag{"d", "x"}, nostr.Tag{"image", nasty}).String())
	f.Add("{" + nasty + "\n[\n{\n\"a\"\x00")
	f.Fuzz(func(t *testing.T, text string) {
		out, _ := inspectText(text)
		require.False(t, strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && !strconv.IsPrint(r) }), "%q", out)
	})
}
