package moot

import (
	"io"
	"iter"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/dump"
)

// DecodeEvent reads an event from JSON, without verifying it. Unlike go-nostr's
// decoder it passes over members that it does not know, names one that is
// missing or of the wrong type, and stops at the limits.
func DecodeEvent(text []byte) (*nostr.Event, error) { return wire.DecodeEvent(text) }

// A Record is one event of a file, or why there is none where one should be.
type Record struct {
	Line  int          // on which it starts
	Event *nostr.Event // not verified
	Err   error
}

// ReadEvents yields the events in a file as it reads them. It takes one event to a
// line, JSON arrays, indented objects and ["EVENT",…] frames, in any mix. The file may be
// compressed with gzip or bzip2, and may be UTF-16 with a byte-order mark.
//
// A damaged event costs only its own record. An error beside a record means that
// the rest of the file cannot be read, and names the cause, such as another format.
func ReadEvents(r io.Reader) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for item, err := range dump.Items(r) {
			record := Record{Line: item.Line, Err: item.Err}
			if item.JSON != nil {
				record.Event, record.Err = DecodeEvent(item.JSON)
			}
			if !yield(record, err) {
				return
			}
		}
	}
}
