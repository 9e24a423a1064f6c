//go:build !js

package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"maps"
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
	return s.erase(ctx, nostr.Filter{}, sweep.Add, func() []string { return sweep.Needless(nostr.Now()) })
}

// PruneBefore erases, as [Store.Prune] does, the events of some kinds that are dated
// before a time. With no kinds it erases posts and reactions: kinds 1, 7, 9, 11 and 1111.
// It refuses deletions and bans, whose loss would bring back what they removed.
func (s *Store) PruneBefore(ctx context.Context, before time.Time, kinds ...int) (erased int, err error) {
	if len(kinds) == 0 {
		kinds = []int{nostr.KindTextNote, nostr.KindReaction, nostr.KindSimpleGroupChatMessage, nostr.KindSimpleGroupThread, moot.KindComment}
	}
	for _, kind := range []int{moot.KindDeletion, wire.KindVanish, nostr.KindReporting} {
		if slices.Contains(kinds, kind) {
			return 0, wire.Invalid("kind", strconv.Itoa(kind), "must not be pruned by age")
		}
	}
	var ids []string
	isOld := func(ev *nostr.Event) bool {
		return ev != nil && slices.Contains(kinds, ev.Kind) && int64(ev.CreatedAt) < before.Unix()
	}
	return s.erase(ctx, nostr.Filter{Kinds: append(slices.Clip(kinds), nostr.KindCommunityPostApproval)}, func(ev *nostr.Event) {
		if isOld(ev) || isOld(input.Approved(ev)) {
			ids = append(ids, strings.Clone(ev.ID))
		}
	}, func() []string { return ids })
}

// Block erases events as [Store.Prune] does, whoever wrote them, with their older versions
// and the approvals that hold a copy. From then on it passes over all those when it saves.
// It is for what an operator may not keep.
func (s *Store) Block(ctx context.Context, ids ...string) error {
	err := s.write(ctx, "blocking", func(tx *sql.Tx) error {
		for _, id := range ids {
			if err := checkID(id); err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, setNote, erasedPrefix+id, "1"); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	blocked, versions := input.Set(ids...), map[moot.Address]nostr.Timestamp{}
	found, _ := s.QuerySync(ctx, nostr.Filter{IDs: append([]string{}, ids...)}) // erase reads them again, and says why not
	for _, ev := range found {
		if input.IsVersion(ev) {
			versions[moot.AddressOf(ev)] = max(versions[moot.AddressOf(ev)], ev.CreatedAt)
		}
	}
	ids = slices.Clone(ids)
	_, err = s.erase(ctx, nostr.Filter{}, func(ev *nostr.Event) {
		if at, ok := versions[moot.AddressOf(ev)]; ok && ev.CreatedAt <= at || blocked[copyIn(ev)] {
			ids = append(ids, strings.Clone(ev.ID))
		}
	}, func() []string { return ids })
	return err
}

// copyIn returns the id of the post that an approval holds, or "".
func copyIn(ev *nostr.Event) string {
	if ev.Kind != nostr.KindCommunityPostApproval || ev.Content == "" {
		return ""
	}
	return wire.Value(ev.Tags, "e")
}

// erasedPrefix starts the key of a note for each blocked id, and for each address whose
// newest version was erased. That one has the version's date, so that no older one comes back.
const erasedPrefix = "store/erased/"

func erasedKey(a moot.Address) string {
	return erasedPrefix + fmt.Sprintf("%x", sha256.Sum256([]byte(a.String())))
}

// erasedIn returns the test for an event that must not be saved again.
func erasedIn(ctx context.Context, tx *sql.Tx) (func(*nostr.Event) (bool, error), error) {
	var some bool
	err := tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM notes WHERE key > ?1 AND key < ?1 || 'g')`, erasedPrefix).Scan(&some)
	return func(ev *nostr.Event) (erased bool, err error) {
		if some {
			err = tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM notes WHERE key IN (?, ?) OR key = ? AND CAST(value AS INTEGER) >= ?)`,
				erasedPrefix+ev.ID, erasedPrefix+copyIn(ev), erasedKey(moot.AddressOf(ev)), int64(ev.CreatedAt)).Scan(&erased)
		}
		return erased, err
	}, err
}

// Remove removes the events with the ids, where they are there. Their bytes stay in
// the file until [Store.Prune], and a view saves them again if a relay has them.
func (s *Store) Remove(ctx context.Context, ids ...string) error {
	return s.write(ctx, "removing", func(tx *sql.Tx) error {
		_, err := remove(ctx, tx, ids)
		return err
	})
}

// erase shows the matching events to look, and then erases those that chosen returns.
func (s *Store) erase(ctx context.Context, f nostr.Filter, look func(*nostr.Event), chosen func() []string) (erased int, err error) {
	newest := map[string]*nostr.Event{} // by the key of their address's note
	errScan := s.scan(ctx, f, "", func(ev *nostr.Event) bool {
		if look(ev); input.IsVersion(ev) {
			if key := erasedKey(moot.AddressOf(ev)); newest[key] == nil || wire.NewestFirst(ev, newest[key]) < 0 {
				newest[key] = &nostr.Event{ID: strings.Clone(ev.ID), CreatedAt: ev.CreatedAt}
			}
		}
		return true
	})
	if _, damaged := errors.AsType[damage](errScan); errScan != nil && !damaged {
		return 0, explain("pruning", errScan)
	}
	ids := chosen()
	isChosen := input.Set(ids...)
	maps.DeleteFunc(newest, func(_ string, ev *nostr.Event) bool { return !isChosen[ev.ID] })
	// All or none: a part could leave an older version without the one that replaced it.
	if err := s.write(ctx, "pruning", func(tx *sql.Tx) (err error) {
		for key, ev := range newest {
			if _, err := tx.ExecContext(ctx, setNote, key, wire.FormatInt64(int64(ev.CreatedAt))); err != nil {
				return err
			}
		}
		erased, err = remove(ctx, tx, ids)
		return err
	}); err != nil {
		return 0, err
	}
	return erased, errors.Join(s.rewrite(ctx), explain("pruning", errScan))
}

func checkID(id string) error {
	if !wire.IsHex(id, 64) {
		return wire.Invalid("id", id, "must be 64 lower-case hex digits")
	}
	return nil
}

func remove(ctx context.Context, tx *sql.Tx, ids []string) (removed int, err error) {
	for _, id := range ids {
		if err := checkID(id); err != nil {
			return 0, err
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
