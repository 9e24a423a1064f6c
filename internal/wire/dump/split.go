package dump

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
)

var errNoEvent = errors.New("not an event: expected a JSON object or an EVENT frame")

// A splitter finds the events in a stream, and recovers after invalid JSON.
type splitter struct {
	*input
	arrays, opened int // how many are open, and the line of the first
}

// next consumes at least one byte. It returns nothing for punctuation.
func (s *splitter) next() ([]byte, error) {
	const bom = "\ufeff" // where files were joined
	switch c := s.buf[0]; {
	case c == '[' && s.after() == '"':
		return s.frame()
	case c == '[':
		s.arrays++
		if s.arrays == 1 {
			s.opened = s.line
		}
	case c == ']' && s.arrays > 0:
		s.arrays--
	case c == bom[0] && s.has(2) && bytes.HasPrefix(s.buf, []byte(bom)):
		s.skip(len(bom) - 1)
	case c == 0 || c == '{' && s.has(1) && s.buf[1] == 0:
		s.skip(1)
		s.skipRestOfLine()
		return nil, errors.New("a zero byte: this is binary, or UTF-16 without a byte-order mark; save it as UTF-8")
	case c == '{':
		return s.value()
	case c != ',' && !isSpace(c):
		s.skip(1)
		s.skipRestOfLine()
		return nil, errNoEvent
	}
	s.skip(1)
	return nil, nil
}

// frame returns the event in a relay's or a client's frame. Other frames hold none.
func (s *splitter) frame() ([]byte, error) {
	text, err := s.value()
	if err != nil {
		return nil, err
	}
	var parts []json.RawMessage
	var label string
	_ = json.Unmarshal(text, &parts) // known to be an array that starts with a string
	_ = json.Unmarshal(parts[0], &label)
	switch {
	case label == "EVENT" && len(parts) > 1:
		return parts[len(parts)-1], nil
	case slices.Contains([]string{"EOSE", "OK", "NOTICE", "CLOSED", "AUTH", "COUNT", "REQ", "CLOSE"}, label):
		return nil, nil
	}
	return nil, errNoEvent
}

// value consumes one JSON value, or the broken part of it.
func (s *splitter) value() ([]byte, error) {
	ahead := &lookahead{in: s.input}
	var text json.RawMessage
	dec := json.NewDecoder(ahead)
	err := dec.Decode(&text)
	if err == nil {
		s.skip(int(dec.InputOffset()))
		return text, nil
	}
	end := ahead.at
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		end, err = int(syntax.Offset), fmt.Errorf("not JSON: %w", err)
	} else if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("not JSON: the input ends inside it, so the file may be cut short")
	}
	s.resume(min(end, len(s.buf)))
	return nil, err
}

// resume goes on to the next event after one that broke within end bytes.
func (s *splitter) resume(end int) {
	// A truncated line can swallow the next event as its own value, and then fails at
	// the event after that. Going back at most two events keeps this linear.
	back := 0
	for i, found := end-1, 0; i > 0 && found < 2; i-- {
		if isLineEnd(s.buf[i-1]) && startsEvent(s.buf[i:]) {
			back, found = i, found+1
		}
	}
	if back > 0 {
		s.skip(back)
		return
	}
	first := s.buf[:end]
	if i := bytes.IndexAny(first, "\r\n"); i >= 0 {
		first = first[:i]
	}
	pretty := len(bytes.TrimSpace(first)) == 1
	s.skip(max(end-1, 1))
	if !pretty {
		s.skipRestOfLine()
		return
	}
	// Skip the rest of the broken object, so that it is reported once.
	for s.skipUntil("\r\n"); s.has(0); s.skipUntil("\r\n") {
		for s.has(0) && isSpace(s.buf[0]) {
			s.skip(1)
		}
		switch {
		case !s.has(0) || s.buf[0] == '{':
			return
		case s.buf[0] == '}':
			s.skip(1)
			return
		}
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func startsEvent(line []byte) bool {
	line = bytes.TrimLeft(line[:min(len(line), 64)], " \t")
	return bytes.HasPrefix(line, []byte("{")) || bytes.HasPrefix(line, []byte(`["EVENT"`))
}

// skipRestOfLine stops early at the start of another object, because a whole array
// may be on one line. Inside a string, that quote would be escaped.
func (s *splitter) skipRestOfLine() {
	for s.skipUntil("{\r\n"); s.has(0) && s.buf[0] == '{'; s.skipUntil("{\r\n") {
		if s.has(2) && s.buf[1] == '"' && s.buf[2] >= 'a' && s.buf[2] <= 'z' {
			return
		}
		s.skip(1)
	}
}
