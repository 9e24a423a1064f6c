//go:build !js

package store

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/page"
)

// Export writes every event as a line of JSON, oldest first, as nak and strfry do.
// If some are damaged it writes the rest, and returns [ErrCorrupt] with their ids.
func (s *Store) Export(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriter(w)
	err := s.scan(ctx, nostr.Filter{}, "ASC", func(ev *nostr.Event) bool {
		_, err := out.WriteString(ev.String() + "\n")
		return err == nil // Flush returns it again
	})
	return explain("exporting", errors.Join(err, out.Flush()))
}

// Import saves the events that moot.ReadEvents finds, such as those that [Store.Export],
// nak and strfry write, and returns how many were new. What is no valid event does not
// stop the others: the error then names its line.
func (s *Store) Import(ctx context.Context, r io.Reader) (added int, err error) {
	const batchEvents, batchBytes = 2000, 16 << 20
	var batch []*nostr.Event
	var lines []int
	var size int
	var invalid problems
	save := func() error {
		n, err := s.insert(ctx, invalid.verify(batch, func(i int) string { return fmt.Sprint("line ", lines[i]) }))
		added += n
		batch, lines, size = nil, nil, 0
		return err
	}
	var unread error
	for record, err := range moot.ReadEvents(r) {
		switch {
		case ctx.Err() != nil:
			return added, explain("importing", ctx.Err())
		case err != nil:
			unread = explain(fmt.Sprint("importing line ", record.Line), err)
		case errors.Is(record.Err, moot.ErrInvalid), errors.Is(record.Err, moot.ErrTooLarge):
			invalid.add(fmt.Errorf("line %d: %w", record.Line, record.Err))
		case record.Err != nil:
			invalid.add(fmt.Errorf("line %d: %w: %w", record.Line, moot.ErrInvalid, record.Err))
		default:
			batch, lines = append(batch, record.Event), append(lines, record.Line)
			if size += page.Size(record.Event); len(batch) == batchEvents || size > batchBytes {
				if err := save(); err != nil {
					return added, err
				}
			}
		}
	}
	err = save()
	return added, errors.Join(err, unread, invalid.err("not saved"))
}
