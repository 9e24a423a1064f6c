// Package dump finds the events in a file, however a relay or a tool has written it.
package dump

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/nostrmoot/moot/internal/wire"
)

// An Item is the JSON of what should be an event, or why there is none.
type Item struct {
	Line int
	JSON []byte
	Err  error
}

// Items yields what src holds. An error beside an item ends the reading.
func Items(src io.Reader) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		text, err := unpack(src)
		if err != nil {
			yield(Item{Line: 1}, err)
			return
		}
		s := &splitter{input: newInput(text)}
		for s.has(0) {
			line := s.line
			if value, err := s.next(); (value != nil || err != nil) && !yield(Item{line, value, err}, nil) {
				return
			}
		}
		if !errors.Is(s.err, io.EOF) {
			yield(Item{Line: s.line}, s.err)
		} else if s.arrays > 0 {
			yield(Item{Line: s.opened, Err: errors.New("the array that opens here is never closed, so the file may be cut short")}, nil)
		}
	}
}

// unread are the formats that are only named, by how they start.
var unread = []struct {
	at            int
	start, advice string
}{
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; read it through zstd -dc"},
	{1, "\x2a\x4d\x18", "compressed with zstd; read it through zstd -dc"},
	{0, "\xfd7zXZ", "compressed with xz; read it through xz -dc"},
	{0, "\x04\x22\x4d\x18", "compressed with lz4; read it through lz4 -dc"},
	{0, "PK\x03\x04", "a zip archive; unpack it first"},
	{0, "7z\xbc\xaf", "a 7z archive; unpack it first"},
	{0, "SQLite format 3", "an SQLite database, and not JSON; open it as a store"},
	{257, "ustar\x00", "a tar archive; unpack it first"},
	{257, "ustar  \x00", "a tar archive; unpack it first"},
}

// unpack inflates gzip and bzip2.
func unpack(src io.Reader) (io.Reader, error) {
	packed := &counter{src: src}
	var inflated io.Reader
	in, start := peek(packed)
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		z, err := gzip.NewReader(in)
		if err != nil {
			return nil, explain(err)
		}
		inflated = z
	case bytes.HasPrefix(start, []byte("BZh")):
		inflated = bzip2.NewReader(in)
	}
	if inflated != nil {
		if in, start = peek(&inflater{counter{src: inflated}, packed}); bytes.HasPrefix(start, []byte("\x1f\x8b")) {
			return nil, errors.New("the file is compressed twice; read it through gzip -dc")
		}
	}
	for _, format := range unread {
		if len(start) > format.at && bytes.HasPrefix(start[format.at:], []byte(format.start)) {
			return nil, errors.New("the file is " + format.advice)
		}
	}
	return in, nil
}

// peek returns a reader for all of src, and how that starts. It waits for no more
// than one byte of JSON, which may come from a slow stream.
func peek(src io.Reader) (io.Reader, []byte) {
	in := bufio.NewReaderSize(src, 64<<10)
	start, err := in.Peek(1)
	if err == nil && start[0] != '{' && start[0] != '[' && !isSpace(start[0]) {
		start, err = in.Peek(512)
	}
	if err != nil { // which Peek has used up
		return io.MultiReader(bytes.NewReader(start), failing{err}), start
	}
	return in, start
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

type counter struct {
	src  io.Reader
	read int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.src.Read(p)
	c.read += int64(n)
	return n, err
}

// A file may inflate to freeInflation, and beyond that to mostInflation times its size.
// Real events come nowhere near, since ids and signatures do not compress.
const (
	freeInflation = 64 << 20
	mostInflation = 256
)

type inflater struct {
	counter
	packed *counter
}

func (z *inflater) Read(p []byte) (int, error) {
	if z.read > freeInflation+mostInflation*z.packed.read {
		return 0, fmt.Errorf("%w: the file inflates to more than %d MiB and %d times its size", wire.ErrTooLarge, freeInflation>>20, mostInflation)
	}
	n, err := z.counter.Read(p)
	return n, explain(err)
}

func explain(err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the compressed file is cut short")
	}
	return fmt.Errorf("inflating the compressed file: %w", err)
}
