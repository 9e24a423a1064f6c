//go:build !js

package store

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// Backup writes a whole copy of the store, with its notes, to a new file that [Open]
// opens. The store may be in use meanwhile, and the copy is of one moment.
//
// The file appears only when it is complete and on disk. Backup never replaces
// one that is not empty: it fails with fs.ErrExist. If the store has damaged events, it
// writes the copy and returns [ErrCorrupt], so keep the earlier ones.
func (s *Store) Backup(ctx context.Context, path string) error {
	target, err := resolve(path)
	if err == nil {
		err = s.readers.PingContext(ctx) // it may be closed
	}
	if err == nil {
		err = install(target, func(draft string) error {
			db := connect(s.path, "mode=rw") // the store's own readers may not write even to another file
			_, err := db.ExecContext(ctx, `VACUUM INTO ?`, draft)
			return errors.Join(err, db.Close())
		})
	}
	if err == nil {
		err = s.scan(ctx, nostr.Filter{}, "", func(*nostr.Event) bool { return true })
	}
	return explain("backing up to "+wire.Quote(path), err)
}

// resolve returns the path by which every program knows a file.
func resolve(path string) (string, error) {
	if path == "" {
		return "", errors.New("the path is empty")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return filepath.Abs(path)
}

func isVacant(path string) bool {
	info, err := os.Lstat(path) // a link to nothing may lead to a volume that is not mounted
	return errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0
}

// install has write fill a file beside a vacant path, and then moves it there, so that
// a crash never leaves half of one. It fails with fs.ErrExist if another came first.
func install(path string, write func(draft string) error) error {
	if !isVacant(path) {
		return fs.ErrExist
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".new-*") // with mode 0600
	if err != nil {
		return err
	}
	defer func() { _ = errors.Join(draft.Close(), os.Remove(draft.Name())) }()
	if err := write(draft.Name()); err != nil {
		return err
	}
	db := connect(draft.Name(), "")
	_, err = db.Exec(`PRAGMA journal_mode = WAL`) // now, since the change needs the file to itself
	if err := errors.Join(err, db.Close(), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return move(draft.Name(), path)
}

// move takes turns with other programs by SQLite's lock on an empty file, which ends with its process.
func move(draft, path string) error {
	lock := connect(path+".moot-lock", "_txlock=exclusive&_pragma=journal_mode(OFF)")
	defer func() {
		// Once the store is there, whoever holds the lock does nothing, so it need not be one file.
		if _ = lock.Close(); !isVacant(path) {
			_ = os.Remove(path + ".moot-lock")
		}
	}()
	turn, err := lock.Begin()
	if err == nil {
		defer func() { _ = turn.Rollback() }()
	}
	if !isVacant(path) {
		return fs.ErrExist
	} else if err != nil {
		return err
	}
	// Another database's log would corrupt this one. It is kept, since it may hold that one's last saves.
	for _, suffix := range []string{"-wal", "-journal"} {
		if !isVacant(path + suffix) {
			if err := os.Rename(path+suffix, path+suffix+".old-"+rand.Text()[:8]); err != nil {
				return err
			}
		}
	}
	_, _ = os.Remove(path+"-wal"), os.Remove(path+"-shm") // a program may still have them open
	if err := os.Rename(draft, path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close()) // not every system can
	}
	return nil
}
