package moot_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func gzipped(text string) string {
	var file bytes.Buffer
	z := gzip.NewWriter(&file)
	mootest.Must(io.WriteString(z, text))
	return mootest.Must(&file, z.Close()).String()
}

// readAll returns the lines of the events, and every error.
func readAll(r io.Reader) (lines []int, err error) {
	for record, failure := range moot.ReadEvents(r) {
		if err = errors.Join(err, record.Err, failure); record.Event != nil {
			lines = append(lines, record.Line)
		}
	}
	return lines, err
}

func TestReadEventsReadsOrNamesTheCause(t *testing.T) {
	one := mootest.Raw("ana", 0, 1, "a note").String()
	two, packed := one+"\n"+one+"\n", gzipped(one+"\n"+one+"\n")
	for name, c := range map[string]struct {
		file  string
		lines []int
		cause string
	}{
		"carriage returns":   {one + "\rjunk\r" + one + "\r\n" + one, []int{1, 3, 4}, "not an event"},
		"gzip":               {packed, []int{1, 2}, ""},
		"two gzip files":     {packed + packed, []int{1, 2, 3, 4}, ""},
		"gzip, cut short":    {packed[:len(packed)-4], []int{1, 2}, "cut short"},
		"gzip's header, cut": {packed[:5], nil, "cut short"},
		"gzip twice":         {gzipped(packed), nil, "compressed twice"},
		"tar in gzip":        {gzipped("events.jsonl" + strings.Repeat("\x00", 245) + "ustar\x0000" + two), nil, "tar archive"},
		"zstd":               {"\x28\xb5\x2f\xfd" + two, nil, "zstd"},
		"zip":                {"PK\x03\x04" + two, nil, "zip archive"},
		"a store":            {"SQLite format 3\x00", nil, "SQLite"},
		"cut short":          {two + one[:50], []int{1, 2}, "cut short"},
		"an open array":      {"[" + one + ",", []int{1}, "cut short"},
	} {
		lines, err := readAll(iotest.OneByteReader(strings.NewReader(c.file)))
		if assert.Equal(t, c.lines, lines, name); c.cause == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, c.cause, name)
		}
	}
	_, err := readAll(io.MultiReader(strings.NewReader("x"), iotest.ErrReader(io.ErrClosedPipe)))
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func TestInflatingHasALimit(t *testing.T) {
	_, err := readAll(strings.NewReader(strings.Repeat(gzipped(strings.Repeat("x", 4<<20)), 100)))
	assert.ErrorIs(t, err, moot.ErrTooLarge)
	assert.ErrorContains(t, err, "256 times")
}

func FuzzReadEvents(f *testing.F) {
	one := mootest.Raw("ana", 0, 1, "a note").String()
	for _, seed := range []string{one, gzipped("[" + one + "]"), "BZh91AY&SY", "\xff\xfe{\x00", "[\"EVENT\",\r" + one} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		for record, err := range moot.ReadEvents(strings.NewReader(file)) {
			require.Equal(t, record.Event == nil, err != nil || record.Err != nil)
		}
	})
}

func TestSearchMatchesWords(t *testing.T) {
	src := moot.NewMemorySource(
		mootest.Raw("ana", 4, 1, "The GARDEN, on Saturday."), mootest.Raw("ana", 3, 1, "gardeners of Straße 5"),
		mootest.Raw("ana", 2, 1, "土曜日に庭で"), mootest.Raw("ana", 1, 11, "cafe\u0301 🌱", nostr.Tag{"title", "Garden"}))
	for search, want := range map[string][]int{
		"garden": {4, 1}, "saturday garden?": {4}, "garden zebra": nil, "arden": nil, "STRASSE": {3}, "庭": {2},
		"café": {1}, "cafe": nil, "🌱": {1}, "garden language:en": {4, 1},
	} {
		var got []int
		for _, ev := range mootest.Must(src.QuerySync(t.Context(), nostr.Filter{Search: search})) {
			got = append(got, int(ev.CreatedAt-mootest.Epoch))
		}
		assert.Equal(t, want, got, search)
	}
}

func ExampleReadEvents() {
	file := strings.NewReader(`["EVENT","feed",{"id":"","pubkey":"","sig":"","created_at":1,"kind":1,"tags":[],"content":"Hello"}]
		{"kind":`)
	for record, err := range moot.ReadEvents(file) {
		switch {
		case err != nil:
			fmt.Println("the rest cannot be read:", err)
		case record.Err != nil:
			fmt.Println(record.Line, record.Err)
		default:
			fmt.Println(record.Line, record.Event.Content)
		}
	}
	// Output:
	// 1 Hello
	// 2 not JSON: the input ends inside it, so the file may be cut short
}
