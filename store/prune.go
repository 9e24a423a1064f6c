//go:build !js

package store

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// Prune erases the events that their authors have deleted and those that have expired,
// with their older versions, and returns how many. They leave the file's bytes too.
//
// It changes no answer. So the deletions stay, and so does a deleted list or other
// record for as long as it keeps an older copy of itself from counting.
//
// It rewrites the file, which takes as much free space again. Saves wait meanwhile.
func (s *Store) Prune(ctx context.Context) (erased int, err error) {
	var sweep input.Sweep
	err = s.scan(ctx, nostr.Filter{}, "", func(ev *nostr.Event) bool {
		sweep.Add(ev)
		return true
	})
	if _, damaged := errors.AsType[damage](err); err != nil && !damaged {
		return 0, explain("pruning", err)
	}
	erased, errErase := s.erase(ctx, sweep.Needless(nostr.Now()))
	return erased, errors.Join(errErase, explain("pruning", err))
}

// PruneBefore erases, as [Store.Prune] does, the events of some kinds that are dated
// before a time. With no kinds it erases posts and reactions: kinds 1, 7, 9, 11 and 1111.
// It refuses deletions and bans, whose loss would bring back what they removed.
func (s *Store) PruneBefore(ctx context.Context, before time.Time, kinds ...int) (erased int, err error) {
	if len(kinds) == 0 {
		kinds = []int{nostr.KindTextNote, nostr.KindReaction, nostr.KindSimpleGroupChatMessage, nostr.KindSimpleGroupThread, moot.KindComment}
	}
	for _, kind := range []int{moot.KindDeletion, nostr.KindReporting} {
		if slices.Contains(kinds, kind) {
			return 0, wire.Invalid("kind", strconv.Itoa(kind), "must not be pruned by age")
		}
	}
	var ids []string
	err = s.scan(ctx, nostr.Filter{Kinds: kinds, Until: new(nostr.Timestamp(before.Unix() - 1))}, "", func(ev *nostr.Event) bool {
		ids = append(ids, strings.Clone(ev.ID))
		return true
	})
	if _, damaged := errors.AsType[damage](err); err != nil && !damaged {
		return 0, explain("pruning", err)
	}
	erased, errErase := s.erase(ctx, ids)
	return erased, errors.Join(errErase, explain("pruning", err))
}

// Block erases events as [Store.Prune] does, whoever wrote them, and from then on
// passes over them when it saves. It is for what an operator may not keep.
func (s *Store) Block(ctx context.Context, ids ...string) error {
	err := s.write(ctx, "blocking", func(tx *sql.Tx) error {
		for _, id := range ids {
			if _, err := tx.ExecContext(ctx, `INSERT OR REPLACE INTO notes (key, value) VALUES (?, '1')`, blockedKey(id)); err != nil {
				return err
			}
		}
		_, err := remove(ctx, tx, ids)
		return err
	})
	if err != nil {
		return err
	}
	return s.rewrite(ctx)
}

func blockedKey(id string) string { return "store/blocked/" + id }

// Remove removes the events with the ids, where they are there. Their bytes stay in
// the file until [Store.Prune], and a view saves them again if a relay has them.
func (s *Store) Remove(ctx context.Context, ids ...string) error {
	return s.write(ctx, "removing", func(tx *sql.Tx) error {
		_, err := remove(ctx, tx, ids)
		return err
	})
}

func (s *Store) erase(ctx context.Context, ids []string) (erased int, err error) {
	// All or none: a part could leave an older version without the one that replaced it.
	if err := s.write(ctx, "pruning", func(tx *sql.Tx) (err error) {
		erased, err = remove(ctx, tx, ids)
		return err
	}); err != nil {
		return 0, err
	}
	return erased, s.rewrite(ctx)
}

func remove(ctx context.Context, tx *sql.Tx, ids []string) (removed int, err error) {
	for _, id := range ids {
		if !wire.IsHex(id, 64) {
			return 0, wire.Invalid("id", id, "must be 64 lower-case hex digits")
		}
		var row int64
		var data sql.NullString
		err := tx.QueryRowContext(ctx, `DELETE FROM events WHERE id = ? RETURNING row, data`, unhex(id)).Scan(&row, &data)
		if errors.Is(err, sql.ErrNoRows) {
			continue
		} else if err != nil {
			return 0, err
		}
		if err := removeTags(ctx, tx, row, data.String); err != nil {
			return 0, err
		}
		removed++
	}
	return removed, nil
}

func removeTags(ctx context.Context, tx *sql.Tx, row int64, data string) error {
	ev, err := decode(data)
	if err != nil { // its tags are not known, so all are read
		_, err = tx.ExecContext(ctx, `DELETE FROM tags WHERE event = ?`, row)
		return err
	}
	for hash := range tagHashes(ev) {
		const remove = `DELETE FROM tags WHERE hash = ? AND kind = ? AND created_at = ? AND event = ?`
		if _, err := tx.ExecContext(ctx, remove, hash, ev.Kind, int64(ev.CreatedAt), row); err != nil {
			return err
		}
	}
	return nil
}

// rewrite leaves nothing of what has been removed in the file or its log.
func (s *Store) rewrite(ctx context.Context) error {
	var busy bool
	_, err := s.writer.ExecContext(ctx, `VACUUM`)
	if err == nil {
		err = s.writer.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, new(int), new(int))
	}
	if busy {
		err = errors.New("a long read is using them; try again")
	}
	return explain("erasing the bytes of what was removed", err)
}
