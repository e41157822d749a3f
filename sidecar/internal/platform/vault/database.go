package vault

import (
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/vfs"
	"github.com/ncruces/go-sqlite3/vfs/adiantum"
)

// disk is replaced by tests that count writes or make them fail.
var disk = vfs.Find("os")

// A write-ahead log would keep deleted rows until a checkpoint. This journal is emptied by each commit.
var settings = fmt.Sprintf(`
	PRAGMA locking_mode = EXCLUSIVE;
	PRAGMA journal_mode = TRUNCATE;
	PRAGMA synchronous = FULL;
	PRAGMA fullfsync = ON;
	PRAGMA secure_delete = ON;
	PRAGMA temp_store = MEMORY;
	PRAGMA max_page_count = %d;`, maxPages)

// auto_vacuum leaves no free pages, which a rollback would not restore and which could then keep rows.
// Values stay out of the index, or each comparison would load a whole value.
const schema = `
	PRAGMA auto_vacuum = FULL;
	BEGIN;
	CREATE TABLE entries (tbl TEXT NOT NULL, key BLOB NOT NULL, value BLOB NOT NULL, UNIQUE (tbl, key)) STRICT;
	PRAGMA user_version = %d;
	COMMIT;`

// database is one open file. It is not safe for concurrent use.
type database struct {
	conn                   *sqlite3.Conn
	pages                  *pageVFS
	vfsName                string
	get, put, delete, seek *sqlite3.Stmt
}

// openDatabase opens the pages that follow a header. If newVersion is not zero, there are none yet.
func openDatabase(path string, dataKey []byte, newVersion int) (_ *database, err error) {
	keys, err := hkdf.Expand(sha256.New, dataKey, "datashare-network vault v1 pages", keySize+stampSize)
	if err != nil {
		return nil, err
	}
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	db := &database{
		pages:   &pageVFS{VFS: adiantum.Wrap(headerVFS{disk}, nil), key: keys[:keySize], stamp: keys[keySize:]},
		vfsName: "vault-" + rand.Text(),
	}
	vfs.Register(db.vfsName, db.pages)
	defer func() {
		if err != nil {
			_ = db.close()
			err = explain(err)
		}
	}()
	// modeof gives the journal the database's permissions. SQLite does not read "+" as a space.
	escaped := strings.ReplaceAll(url.QueryEscape(path), "+", "%20")
	uri := "file:" + escaped + "?vfs=" + db.vfsName + "&modeof=" + escaped
	if db.conn, err = sqlite3.OpenFlags(uri, sqlite3.OPEN_READWRITE|sqlite3.OPEN_URI); err != nil {
		return nil, err
	}
	if newVersion != 0 {
		if _, err = db.conn.FileControl("main", sqlite3.FCNTL_RESERVE_BYTES, stampSize); err != nil {
			return nil, err
		}
	}
	if err = db.conn.Exec(settings); err == nil && newVersion != 0 {
		err = db.conn.Exec(fmt.Sprintf(schema, newVersion))
	}
	if err != nil {
		return nil, err
	}
	if version, err := db.number("user_version"); err != nil {
		return nil, err
	} else if err := checkDataVersion(version); err != nil {
		return nil, err
	}
	return db, db.prepare()
}

func (db *database) prepare() (err error) {
	for stmt, sql := range map[**sqlite3.Stmt]string{
		&db.get:    `SELECT key, value FROM entries WHERE tbl = ? AND key = ?`,
		&db.seek:   `SELECT key, value FROM entries WHERE tbl = ? AND key >= ? ORDER BY key LIMIT 1`,
		&db.delete: `DELETE FROM entries WHERE tbl = ? AND key = ?`,
		&db.put:    `INSERT INTO entries VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value WHERE value != excluded.value`,
	} {
		if *stmt, _, err = db.conn.Prepare(sql); err != nil {
			return err
		}
	}
	return nil
}

func (db *database) close() error {
	for _, stmt := range []*sqlite3.Stmt{db.get, db.put, db.delete, db.seek} {
		_ = stmt.Close() // only repeats the statement's last error
	}
	defer vfs.Unregister(db.vfsName)
	defer clear(db.pages.key)
	return explain(db.conn.Close())
}

// query runs sql, and calls row for each result.
func (db *database) query(sql string, row func(*sqlite3.Stmt) error) error {
	stmt, _, err := db.conn.Prepare(sql)
	if err != nil {
		return explain(err)
	}
	defer stmt.Close()
	for stmt.Step() {
		if err := row(stmt); err != nil {
			return err
		}
	}
	return explain(stmt.Err())
}

func (db *database) number(pragma string) (n int, err error) {
	err = db.query("PRAGMA "+pragma, func(row *sqlite3.Stmt) error {
		n = row.ColumnInt(0)
		return nil
	})
	return n, err
}

// each visits every row, ordered by table and key. The slices are only valid during the visit.
func (db *database) each(visit func(table string, key, value []byte) error) error {
	return db.query(`SELECT tbl, key, value FROM entries ORDER BY tbl, key`, func(row *sqlite3.Stmt) error {
		return visit(row.ColumnText(0), row.ColumnRawBlob(1), row.ColumnRawBlob(2))
	})
}

// checkPages reads every page from the file, whatever SQLite has cached, and returns their total size.
func (db *database) checkPages() (size int64, err error) {
	count, err := db.number("page_count")
	if err != nil {
		return 0, err
	}
	// SQLite never writes the page that holds its lock bytes.
	const lockPageOffset = 1 << 30
	size = int64(count) * pageSize
	page := make([]byte, pageSize)
	for offset := int64(0); offset < size; offset += pageSize {
		if offset == lockPageOffset {
			continue
		}
		if _, err := db.pages.file.ReadAt(page, offset); errors.Is(err, io.EOF) {
			return 0, damaged("the vault is cut short")
		} else if err != nil {
			return 0, explain(err)
		}
	}
	return size, nil
}

// trim finishes a commit that a crash caught before it could cut off the pages that it had freed.
func (db *database) trim(size int64) error {
	if actual, err := db.pages.file.Size(); err != nil || actual <= size {
		return err
	}
	return db.pages.file.Truncate(size)
}

func (db *database) checkStructure() error {
	return db.query("PRAGMA integrity_check(1)", func(row *sqlite3.Stmt) error {
		if row.ColumnText(0) != "ok" {
			return explain(sqlite3.CORRUPT)
		}
		return nil
	})
}
