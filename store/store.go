//go:build !js

package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/page"
	"github.com/nostrmoot/moot/internal/below/wire"
)

// A Store is an open file of events. It is a moot.Source, is safe for concurrent
// use, and must be closed.
type Store struct {
	grouped
	// SQLite has one writer at a time, and readers do not wait for it.
	writer, readers *sql.DB
}

// grouped tells loaders that they need neither page nor verify.
type grouped = page.Grouped

// Close closes the file. It may be called more than once.
func (s *Store) Close() error { return errors.Join(s.readers.Close(), s.writer.Close()) }

// Save saves the valid events, all or none, and returns once they are on disk.
// Those already there stay as they are. An invalid event does not stop the others:
// the error then names it, and matches what moot.Verify gives.
func (s *Store) Save(ctx context.Context, events ...*nostr.Event) error {
	valid, invalid := partition(events, func(i int) string { return fmt.Sprint("event ", i) })
	if _, err := s.insert(ctx, valid); err != nil {
		return err
	}
	return invalid.err()
}

func partition(events []*nostr.Event, name func(i int) string) (valid []*nostr.Event, invalid problems) {
	for i, err := range moot.VerifyAll(events) {
		if err != nil {
			invalid.add(fmt.Errorf("%s: %w", name(i), err))
		} else {
			valid = append(valid, events[i])
		}
	}
	return valid, invalid
}

// problems are the first few errors of many.
type problems struct {
	first []error
	count int
}

func (p *problems) add(err error) {
	if p.count++; len(p.first) < 10 {
		p.first = append(p.first, err)
	}
}

func (p *problems) err() error {
	if p.count == 0 {
		return nil
	}
	return fmt.Errorf("%d not saved: %w", p.count, errors.Join(p.first...))
}

// insert returns how many of the events are new.
func (s *Store) insert(ctx context.Context, events []*nostr.Event) (added int, err error) {
	err = s.write(ctx, "saving", func(tx *sql.Tx) error {
		addEvent, errEvent := tx.PrepareContext(ctx, `INSERT OR IGNORE INTO events (id, author, kind, created_at, data) VALUES (?, ?, ?, ?, ?)`)
		addTag, errTag := tx.PrepareContext(ctx, `INSERT OR IGNORE INTO tags (hash, kind, created_at, event) VALUES (?, ?, ?, ?)`)
		if err := errors.Join(errEvent, errTag); err != nil {
			return err
		}
		for _, ev := range events {
			result, err := addEvent.ExecContext(ctx, unhex(ev.ID), hashOf("", ev.PubKey), ev.Kind, int64(ev.CreatedAt), encode(ev))
			if err != nil {
				return err
			}
			if n, _ := result.RowsAffected(); n == 0 { // SQLite's results cannot fail
				continue
			}
			added++
			row, _ := result.LastInsertId()
			for hash := range tagHashes(ev) {
				if _, err := addTag.ExecContext(ctx, hash, ev.Kind, int64(ev.CreatedAt), row); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return added, nil
}

// Remove removes the events with the ids, where they are there.
func (s *Store) Remove(ctx context.Context, ids ...string) error {
	return s.write(ctx, "removing", func(tx *sql.Tx) error {
		for _, id := range ids {
			if !wire.IsHex(id, 64) {
				return wire.Invalid("id", id, "must be 64 lower-case hex digits")
			}
			var row int64
			var data string
			err := tx.QueryRowContext(ctx, `DELETE FROM events WHERE id = ? RETURNING row, data`, unhex(id)).Scan(&row, &data)
			if errors.Is(err, sql.ErrNoRows) {
				continue
			} else if err != nil {
				return err
			}
			ev, err := decode(data)
			if err != nil {
				return err
			}
			for hash := range tagHashes(ev) {
				const remove = `DELETE FROM tags WHERE hash = ? AND kind = ? AND created_at = ? AND event = ?`
				if _, err := tx.ExecContext(ctx, remove, hash, ev.Kind, int64(ev.CreatedAt), row); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// Note returns the value that [Store.SetNote] saved under a key, or "".
func (s *Store) Note(ctx context.Context, key string) (value string, err error) {
	err = s.readers.QueryRowContext(ctx, `SELECT value FROM notes WHERE key = ?`, key).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return value, explain("reading a note", err)
}

// SetNote saves a small value under a key. Package live keeps its progress in
// notes whose keys start with "live/". Notes are not exported.
func (s *Store) SetNote(ctx context.Context, key, value string) error {
	_, err := s.writer.ExecContext(ctx, `INSERT OR REPLACE INTO notes (key, value) VALUES (?, ?)`, key, value)
	return explain("saving a note", err)
}

func (s *Store) write(ctx context.Context, doing string, work func(*sql.Tx) error) error {
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return explain(doing, err)
	}
	if err := work(tx); err != nil {
		_ = tx.Rollback() // SQLite may have done so already
		return explain(doing, cmp.Or(ctx.Err(), err))
	}
	return explain(doing, tx.Commit())
}
