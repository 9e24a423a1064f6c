//go:build !js

package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"

	"github.com/nbd-wtf/go-nostr"
)

// Events are found by columns and rows that have no checksum. One changed bit there
// would hide an event from a query, and it may be a ban. They all derive from the events,
// so they are checked against those, and made again if they differ.

// sums are what the numbers of some rows add up to. Any one changed number changes them.
type sums [6]int64

func (s *sums) add(hash int64, ev *nostr.Event, row int64) {
	at := int64(ev.CreatedAt)
	for i, n := range (sums{1, hash >> 32, hash & 0xffffffff, int64(ev.Kind), at&0xffffffff + at>>32, row}) {
		s[i] += n
	}
}

func sumsOf(ctx context.Context, tx *sql.Tx, table, hash, row string, damaged []int64) (s sums, err error) {
	err = tx.QueryRowContext(ctx, `SELECT count(*), coalesce(sum(`+hash+` >> 32), 0), coalesce(sum(`+hash+` & 4294967295), 0), coalesce(sum(kind), 0),
		coalesce(sum((created_at & 4294967295) + (created_at >> 32)), 0), coalesce(sum(`+row+`), 0) FROM `+table+` WHERE NOT `+among(row, damaged)).
		Scan(&s[0], &s[1], &s[2], &s[3], &s[4], &s[5])
	return s, err
}

func among(column string, rows []int64) string {
	return in(column, rows, func(row int64) string { return strconv.FormatInt(row, 10) })
}

// eachRow calls work for each sound event, and returns the rows of the others.
func eachRow(ctx context.Context, tx *sql.Tx, work func(row int64, id []byte, ev *nostr.Event) error) (damaged []int64, err error) {
	rows, err := tx.QueryContext(ctx, `SELECT row, CAST(id AS BLOB), coalesce(CAST(data AS TEXT), '') FROM events`)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var row int64
	var id []byte
	var data string
	for rows.Next() {
		if err := rows.Scan(&row, &id, &data); err != nil {
			return nil, err
		}
		if ev, err := decode(data); err != nil {
			damaged = append(damaged, row)
		} else if err := work(row, id, ev); err != nil {
			return nil, err
		}
	}
	return damaged, rows.Err()
}

func (s *Store) checkIndexes(ctx context.Context) error {
	tx, err := s.readers.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	sound := indexesAgree(ctx, tx)
	if _ = tx.Rollback(); sound { // it has only read
		return nil
	}
	return s.write(ctx, "mending the indexes", func(tx *sql.Tx) error { return reindex(ctx, tx) })
}

func indexesAgree(ctx context.Context, tx *sql.Tx) bool {
	var events, tags sums
	damaged, err := eachRow(ctx, tx, func(row int64, id []byte, ev *nostr.Event) error {
		events.add(hashOf("", ev.PubKey), ev, row)
		for _, hash := range slices.Compact(slices.Sorted(tagHashes(ev))) {
			tags.add(hash, ev, row)
		}
		if !bytes.Equal(id, unhex(ev.ID)) {
			return ErrCorrupt
		}
		return nil
	})
	gotEvents, errEvents := sumsOf(ctx, tx, "events NOT INDEXED", "author", "row", damaged)
	gotTags, errTags := sumsOf(ctx, tx, "tags", "hash", "event", damaged)
	var verdict string
	errOwn := tx.QueryRowContext(ctx, `PRAGMA integrity_check(events)`).Scan(&verdict) // of SQLite's own indexes
	return errors.Join(err, errEvents, errTags, errOwn) == nil && gotEvents == events && gotTags == tags && verdict == "ok"
}

// reindex keeps a damaged event's rows, by which a query finds out that it lacks that event.
func reindex(ctx context.Context, tx *sql.Tx) error {
	if _, err := tx.ExecContext(ctx, `REINDEX; CREATE TEMP TABLE sound_tags (hash, kind, created_at, event);
		CREATE TEMP TABLE sound_events (row INTEGER PRIMARY KEY, id, author, kind, created_at)`); err != nil {
		return err
	}
	damaged, err := eachRow(ctx, tx, func(row int64, _ []byte, ev *nostr.Event) error {
		for hash := range tagHashes(ev) {
			if _, err := tx.ExecContext(ctx, `INSERT INTO sound_tags VALUES (?, ?, ?, ?)`, hash, ev.Kind, int64(ev.CreatedAt), row); err != nil {
				return err
			}
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO sound_events VALUES (?, ?, ?, ?, ?)`, row, unhex(ev.ID), hashOf("", ev.PubKey), ev.Kind, int64(ev.CreatedAt))
		return err
	})
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO sound_tags SELECT * FROM tags WHERE `+among("event", damaged)+`;
		DELETE FROM tags; INSERT OR IGNORE INTO tags SELECT * FROM sound_tags;
		UPDATE events SET (id, author, kind, created_at) = (s.id, s.author, s.kind, s.created_at) FROM sound_events AS s WHERE s.row = events.row;
		DROP TABLE sound_tags; DROP TABLE sound_events`)
	return err
}
