package sqlstore

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	sqlite "github.com/ncruces/go-sqlite3/driver"
)

const (
	sqliteReaders    = 4
	cachedStatements = 128
)

func openSQLite(location string) (*DB, error) {
	if location == Memory {
		pool, err := sqlitePool("file::memory:?_pragma=foreign_keys(on)", 1)
		return &DB{writers: pool, readers: pool}, err
	}
	if location == "" || strings.Contains(location, "://") {
		return nil, errors.New("the database must be a file's path or a postgres:// URL")
	}
	file, err := os.OpenFile(location, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	name, err := fileURI(location, "synchronous(full)", "secure_delete(on)", "foreign_keys(on)",
		"temp_store(memory)", "cache_size(-16384)", "journal_size_limit(67108864)")
	if err != nil {
		return nil, err
	}
	writers, err := sqlitePool(name, 1)
	if err != nil {
		return nil, err
	}
	readers, err := sqlitePool(name+"&_pragma=query_only(on)", sqliteReaders)
	return &DB{writers: writers, readers: readers, file: location}, err
}

// startLog switches a file to a write-ahead log. The log's index does not inherit the file's permissions.
func (db *DB) startLog(ctx context.Context) error {
	if db.file == "" {
		return nil
	}
	if _, err := db.writers.ExecContext(ctx, "PRAGMA journal_mode=WAL; PRAGMA schema_version"); err != nil {
		return err
	}
	if err := os.Chmod(db.file+"-shm", 0o600); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// fileURI names a file whose journals get the file's own permissions.
func fileURI(path string, pragmas ...string) (string, error) {
	path, err := filepath.Abs(path)
	return absoluteURI(path, pragmas), err
}

// absoluteURI escapes the system's own path whole. SQLite hands it back as it stands,
// so the usual form would name "/C:/…" on Windows, and a shared folder would pass for a host.
func absoluteURI(path string, pragmas []string) string {
	query := url.Values{"_pragma": append([]string{"busy_timeout(60000)"}, pragmas...), "modeof": {path}}
	return "file:" + url.PathEscape(path) + "?" + strings.ReplaceAll(query.Encode(), "+", "%20")
}

func sqlitePool(name string, size int) (*sql.DB, error) {
	connector, err := new(sqlite.SQLite).OpenConnector(name)
	if err != nil {
		return nil, err
	}
	pool := sql.OpenDB(cachingConnector{connector})
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	return pool, nil
}

type cachingConnector struct{ driver.Connector }

func (c cachingConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &cachingConn{sqliteConn: conn.(sqliteConn), idle: map[string]statement{}}, nil
}

type sqliteConn interface {
	sqlite.Conn
	driver.ExecerContext
	driver.Validator
}

type statement interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// cachingConn compiles each query once, as pgx does, and reads placeholders as PostgreSQL does.
type cachingConn struct {
	sqliteConn
	idle map[string]statement
}

// SQLite numbers $-placeholders by first appearance, and ?-placeholders by their digits.
var placeholder = regexp.MustCompile(`\$(\d+)`)

func (c *cachingConn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	return c.sqliteConn.PrepareContext(ctx, placeholder.ReplaceAllString(query, "?$1"))
}

func (c *cachingConn) take(ctx context.Context, query string) (statement, error) {
	if cached, ok := c.idle[query]; ok {
		delete(c.idle, query)
		return cached, nil
	}
	prepared, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return prepared.(statement), nil
}

func (c *cachingConn) release(query string, used statement) {
	if _, present := c.idle[query]; present || len(c.idle) >= cachedStatements {
		_ = used.Close()
		return
	}
	c.idle[query] = used
}

func (c *cachingConn) ExecContext(ctx context.Context, query string, arguments []driver.NamedValue) (driver.Result, error) {
	if len(arguments) == 0 { // it may be a script of several statements
		return c.sqliteConn.ExecContext(ctx, query, nil)
	}
	prepared, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	defer c.release(query, prepared)
	return prepared.ExecContext(ctx, arguments)
}

func (c *cachingConn) QueryContext(ctx context.Context, query string, arguments []driver.NamedValue) (driver.Rows, error) {
	prepared, err := c.take(ctx, query)
	if err != nil {
		return nil, err
	}
	rows, err := prepared.QueryContext(ctx, arguments)
	if err != nil {
		c.release(query, prepared)
		return nil, err
	}
	return releasingRows{rows, func() { c.release(query, prepared) }}, nil
}

func (c *cachingConn) ResetSession(context.Context) error { return nil }

func (c *cachingConn) Close() error {
	for _, prepared := range c.idle {
		_ = prepared.Close()
	}
	return c.sqliteConn.Close()
}

type releasingRows struct {
	driver.Rows
	release func()
}

func (r releasingRows) Close() error {
	defer r.release()
	return r.Rows.Close()
}
