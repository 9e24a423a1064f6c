package dump

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nostrmoot/moot/internal/wire"
)

// maxValue bounds the memory that one event's JSON can take.
const maxValue = wire.MaxJSONSize

var errTooLong = fmt.Errorf("%w: more than %d MiB of JSON in one event", wire.ErrTooLarge, maxValue>>20)

// An input is text with lookahead and a line count.
type input struct {
	src  io.Reader
	buf  []byte // read but not yet consumed
	line int    // of buf[0]
	last byte   // consumed
	err  error  // why src gave no more
}

// newInput drops a byte-order mark, and decodes UTF-16 if the mark says so.
func newInput(src io.Reader) *input {
	return &input{src: transform.NewReader(src, unicode.BOMOverride(transform.Nop)), line: 1}
}

// has reads until there are more than n bytes ahead, and reports whether there are.
func (in *input) has(n int) bool {
	for len(in.buf) <= n && in.err == nil {
		in.buf = slices.Grow(in.buf, 4096)
		var read int
		read, in.err = in.src.Read(in.buf[len(in.buf):cap(in.buf)])
		in.buf = in.buf[:len(in.buf)+read]
	}
	return len(in.buf) > n
}

func (in *input) skip(n int) {
	for _, c := range in.buf[:n] {
		if c == '\r' || c == '\n' && in.last != '\r' {
			in.line++
		}
		in.last = c
	}
	in.buf = in.buf[n:]
}

// skipUntil skips to the next of the stop bytes.
func (in *input) skipUntil(stop string) {
	for in.has(0) {
		if i := bytes.IndexAny(in.buf, stop); i >= 0 {
			in.skip(i)
			return
		}
		in.skip(len(in.buf))
	}
}

// after returns the first byte after the next one that is not space, or 0.
func (in *input) after() byte {
	for i := 1; i < maxValue && in.has(i); i++ {
		if !isSpace(in.buf[i]) {
			return in.buf[i]
		}
	}
	return 0
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }

// A lookahead reads an input without consuming it.
type lookahead struct {
	in *input
	at int
}

func (l *lookahead) Read(p []byte) (int, error) {
	if l.at > maxValue {
		return 0, errTooLong
	}
	if !l.in.has(l.at) {
		return 0, io.EOF
	}
	n := copy(p, l.in.buf[l.at:])
	l.at += n
	return n, nil
}
