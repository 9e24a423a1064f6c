//go:build !js

package store

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/nostrmoot/moot/internal/load/page"
	"github.com/nostrmoot/moot/internal/wire"
)

// Errors of a file that [Open] refuses and leaves untouched.
var (
	// ErrCorrupt is a damaged store. A later read or write may find damage too.
	ErrCorrupt = errors.New("the store is corrupt")
	// ErrForeign is a file that is not a store.
	ErrForeign = errors.New("the file is not a moot store")
	// ErrNewer is a store that a later release has written.
	ErrNewer = errors.New("the store is from a newer release")
)

const (
	applicationID = 0x6d6f6f74 // "moot"
	version       = 1
)

// Authors and tags are indexed by hash, and every query checks what it finds.
const schema = `
CREATE TABLE events (
	row INTEGER PRIMARY KEY, id BLOB NOT NULL UNIQUE, author INTEGER NOT NULL,
	kind INTEGER NOT NULL, created_at INTEGER NOT NULL, data BLOB NOT NULL);
CREATE INDEX events_by_author ON events (author, kind, created_at);
CREATE INDEX events_by_kind ON events (kind, created_at);
CREATE TABLE tags (
	hash INTEGER NOT NULL, kind INTEGER NOT NULL, created_at INTEGER NOT NULL, event INTEGER NOT NULL,
	PRIMARY KEY (hash, kind, created_at, event)) WITHOUT ROWID;
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;`

// Open opens the store at path. If there is no file or an empty one, it creates the
// store, with mode 0600. It checks the whole file's structure first, and refuses it
// with [ErrCorrupt], [ErrForeign] or [ErrNewer]. It makes a damaged index anew.
func Open(path string) (*Store, error) {
	s, err := open(path)
	return s, explain("opening "+wire.Quote(path), err)
}

func open(path string) (*Store, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, err
	}
	if isVacant(path) {
		if err := install(path, writeSchema); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
	}
	if err := check(path); err != nil {
		return nil, err
	}
	s := &Store{
		path:    path,
		writer:  connect(path, "_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"),
		readers: connect(path, "_pragma=query_only(1)"),
	}
	s.writer.SetMaxOpenConns(1)
	s.readers.SetMaxOpenConns(4)
	s.readers.SetMaxIdleConns(4)
	if err := s.writer.Ping(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if err := s.checkIndexes(context.Background()); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.grouped = page.Embed(page.Group{Owner: s, Open: page.Alone(page.Uncapped(s.QuerySync))})
	return s, nil
}

func connect(path, options string) *sql.DB {
	// As a URI, so that a "?" or "#" in the path stays part of it.
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: "_pragma=busy_timeout(30000)&" + options}
	db, _ := sql.Open("sqlite", uri.String()) // it fails only for an unknown driver
	return db
}

func writeSchema(draft string) error {
	db := connect(draft, "_pragma=journal_mode(OFF)&_pragma=page_size(16384)") // a feed takes a quarter of the reads
	_, err := db.Exec(fmt.Sprintf("%s PRAGMA application_id = %d; PRAGMA user_version = %d", schema, applicationID, version))
	return errors.Join(err, db.Close())
}

// check changes nothing in the file.
func check(path string) error {
	// Closing a file ends all of this process's locks on it, so only SQLite may open one that could be in use.
	if !isOurs(path) {
		if err := checkHeader(path); err != nil {
			return err
		}
	}
	// Without a log, nothing else has the file open, and SQLite need make no files beside it.
	options := "mode=ro"
	if _, err := os.Stat(path + "-wal"); errors.Is(err, fs.ErrNotExist) {
		if checkPages(path, options+"&immutable=1") == nil {
			return nil
		}
		if _, err := os.Stat(path + "-wal"); err != nil {
			options += "&immutable=1"
		}
	}
	return checkPages(path, options)
}

func isOurs(path string) bool {
	db := connect(path, "mode=ro&immutable=1")
	defer func() { _ = db.Close() }()
	return readOrigin(db) == nil
}

// checkHeader says what is wrong with a file. SQLite may write to one that it opens with its log.
func checkHeader(path string) error {
	if _, err := os.Stat(path + "-shm"); err == nil {
		return nil // it may be in the middle of a write
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	var header [100]byte
	_, err = io.ReadFull(file, header[:])
	switch {
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return err
	case string(header[:16]) != "SQLite format 3\x00":
		return fmt.Errorf("%w: it is not an SQLite database", ErrForeign)
	case err != nil:
		return fmt.Errorf("%w: it is cut short", ErrCorrupt)
	}
	return checkOrigin(int64(binary.BigEndian.Uint32(header[68:])), int64(binary.BigEndian.Uint32(header[60:])))
}

func checkOrigin(application, found int64) error {
	switch {
	case application != applicationID:
		return fmt.Errorf("%w: it is another program's database", ErrForeign)
	case found > version:
		return fmt.Errorf("%w: its version is %d, and this release reads up to %d", ErrNewer, found, version)
	case found < 1:
		return fmt.Errorf("%w: it has no version", ErrCorrupt)
	}
	return nil
}

func readOrigin(db *sql.DB) error {
	var application, found int64
	if err := db.QueryRow(`SELECT * FROM pragma_application_id, pragma_user_version`).Scan(&application, &found); err != nil {
		return err
	}
	return checkOrigin(application, found)
}

func checkPages(path, options string) error {
	db := connect(path, options)
	defer func() { _ = db.Close() }()
	if err := readOrigin(db); err != nil {
		return err
	}
	var verdict string
	if err := db.QueryRow(`PRAGMA quick_check(1)`).Scan(&verdict); err != nil || verdict == "ok" {
		return err
	}
	return fmt.Errorf("%w: %s", ErrCorrupt, wire.Quote(verdict))
}

// explain says what failed, and gives SQLite's words for damage this package's error.
func explain(doing string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*sqlite.Error](err); ok {
		if code := cause.Code() & 0xff; code == sqlite3.SQLITE_CORRUPT || code == sqlite3.SQLITE_NOTADB {
			err = fmt.Errorf("%w: %w", ErrCorrupt, err)
		}
	}
	return fmt.Errorf("store: %s: %w", doing, err)
}
