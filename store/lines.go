//go:build !js

package store

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/nbd-wtf/go-nostr"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// Export writes every event as a line of JSON, oldest first, as nak and strfry do.
func (s *Store) Export(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriter(w)
	err := s.scan(ctx, nostr.Filter{}, "ASC", func(ev *nostr.Event) bool {
		_, err := out.WriteString(ev.String() + "\n")
		return err == nil // Flush returns it again
	})
	return explain("exporting", errors.Join(err, out.Flush()))
}

// Import saves the events in lines of JSON, as [Store.Export], nak and strfry write
// them, and returns how many were new. A line that is no valid event does not stop
// the others: the error then names it.
func (s *Store) Import(ctx context.Context, r io.Reader) (added int, err error) {
	const batchEvents, batchBytes = 2000, 16 << 20
	var batch []*nostr.Event
	var numbers []int
	var size int
	var invalid problems
	save := func() error {
		valid, forged := partition(batch, func(i int) string { return fmt.Sprint("line ", numbers[i]) })
		for _, err := range forged.first {
			invalid.add(err)
		}
		invalid.count += forged.count - len(forged.first)
		n, err := s.insert(ctx, valid)
		added += n
		batch, numbers, size = nil, nil, 0
		return err
	}

	// Windows shells write a byte-order mark, and often UTF-16.
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, wire.MaxJSONSize)
	number := 1
	for ; lines.Scan(); number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		ev, err := moot.DecodeEvent(line)
		if err != nil {
			invalid.add(fmt.Errorf("line %d: %w", number, err))
			continue
		}
		batch = append(batch, ev)
		numbers = append(numbers, number)
		if size += len(line); len(batch) == batchEvents || size > batchBytes {
			if err := save(); err != nil {
				return added, err
			}
		}
	}
	if err := save(); err != nil {
		return added, err
	}
	return added, errors.Join(explain(fmt.Sprint("importing line ", number), lines.Err()), invalid.err())
}
