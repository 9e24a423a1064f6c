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
	"github.com/nostrmoot/moot/internal/load/page"
)

// A Store is an open file of events. It is a moot.Source, is safe for concurrent
// use, and must be closed.
type Store struct {
	grouped
	path string
	// SQLite has one writer at a time, and readers do not wait for it.
	writer, readers *sql.DB
}

// grouped tells loaders that they need neither page nor verify.
type grouped = page.Grouped

// Close closes the file. It may be called more than once.
func (s *Store) Close() error { return errors.Join(s.readers.Close(), s.writer.Close()) }

// Save saves the valid events, all or none, and returns once they are on disk.
// One that is already there stays as it is, unless it is damaged. An invalid event does
// not stop the others: the error then names it, and matches what moot.Verify gives.
func (s *Store) Save(ctx context.Context, events ...*nostr.Event) error {
	var invalid problems
	if _, err := s.insert(ctx, invalid.verify(events, func(i int) string { return fmt.Sprint("event ", i) })); err != nil {
		return err
	}
	return invalid.err("not saved")
}

// problems are the first few errors of many, and the last, which may say that a file is cut short.
type problems struct {
	some  []error
	count int
}

func (p *problems) add(err error) {
	p.some, p.count = append(p.some[:min(len(p.some), 10)], err), p.count+1
}

func (p *problems) err(what string) error {
	if p.count == 0 {
		return nil
	}
	return fmt.Errorf("%d %s: %w", p.count, what, errors.Join(p.some...))
}

// verify returns the valid events.
func (p *problems) verify(events []*nostr.Event, name func(i int) string) (valid []*nostr.Event) {
	for i, err := range moot.VerifyAll(events) {
		if err != nil {
			p.add(fmt.Errorf("%s: %w", name(i), err))
		} else {
			valid = append(valid, events[i])
		}
	}
	return valid
}

// insert returns how many of the events are new.
func (s *Store) insert(ctx context.Context, events []*nostr.Event) (added int, err error) {
	err = s.write(ctx, "saving", func(tx *sql.Tx) error {
		addEvent, errEvent := tx.PrepareContext(ctx, `INSERT OR IGNORE INTO events (id, author, kind, created_at, data) VALUES (?, ?, ?, ?, ?)`)
		addTag, errTag := tx.PrepareContext(ctx, `INSERT OR IGNORE INTO tags (hash, kind, created_at, event) VALUES (?, ?, ?, ?)`)
		isErased, errErased := erasedIn(ctx, tx)
		if err := errors.Join(errEvent, errTag, errErased); err != nil {
			return err
		}
		for _, ev := range events {
			if erased, err := isErased(ev); err != nil {
				return err
			} else if erased {
				if _, err := remove(ctx, tx, []string{ev.ID}); err != nil { // it may have been too damaged to judge
					return err
				}
				continue
			}
			result, err := addEvent.ExecContext(ctx, unhex(ev.ID), hashOf("", ev.PubKey), ev.Kind, int64(ev.CreatedAt), encode(ev))
			if err != nil {
				return err
			}
			if n, _ := result.RowsAffected(); n == 0 { // SQLite's results cannot fail
				if err := mend(ctx, tx, ev); err != nil {
					return err
				}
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

// mend replaces the stored copy of ev if that is damaged.
func mend(ctx context.Context, tx *sql.Tx, ev *nostr.Event) error {
	var data sql.NullString
	err := tx.QueryRowContext(ctx, `SELECT CAST(data AS TEXT) FROM events WHERE id = ?`, unhex(ev.ID)).Scan(&data)
	if _, damage := decode(data.String); err == nil && damage != nil {
		_, err = tx.ExecContext(ctx, `UPDATE events SET data = ? WHERE id = ?`, encode(ev), unhex(ev.ID))
	}
	return err
}

// Note returns the value that [Store.SetNote] saved under a key, or "".
func (s *Store) Note(ctx context.Context, key string) (value string, err error) {
	err = s.readers.QueryRowContext(ctx, `SELECT value FROM notes WHERE key = ?`, key).Scan(&value)
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return value, explain("reading a note", err)
}

const setNote = `INSERT OR REPLACE INTO notes (key, value) VALUES (?, ?)`

// SetNote saves a small value under a key. Package live keeps its progress in
// notes whose keys start with "live/", and the store has its own under "store/".
// Notes are not exported.
func (s *Store) SetNote(ctx context.Context, key, value string) error {
	_, err := s.writer.ExecContext(ctx, setNote, key, value)
	return explain("saving a note", err)
}

// SwapNote is [Store.SetNote] if the note's value is old, and reports whether it was.
// No other program can change the note in between.
func (s *Store) SwapNote(ctx context.Context, key, old, value string) (swapped bool, err error) {
	result, err := s.writer.ExecContext(ctx, `INSERT OR REPLACE INTO notes (key, value)
		SELECT ?1, ?3 WHERE coalesce((SELECT value FROM notes WHERE key = ?1), '') = ?2`, key, old, value)
	if err != nil {
		return false, explain("saving a note", err)
	}
	n, _ := result.RowsAffected() // SQLite's results cannot fail
	return n > 0, nil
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
