// Package sqlstore opens the hub's and the issuer's stores, on SQLite or PostgreSQL.
// Queries use $1 placeholders, in any order, on both.
package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"
)

// Memory is the location of a store that lasts until it is closed.
const Memory = ":memory:"

// ErrNewer marks a store that a later version of the program has migrated.
var ErrNewer = errors.New("the store was written by a newer version of this program")

// DB is a migrated store. It is safe for concurrent use.
type DB struct {
	// Postgres tells the few queries that differ which dialect to speak.
	Postgres bool

	writers, readers *sql.DB
	file             string // empty unless the store is an SQLite file
}

// IsPostgres reports whether a location is a PostgreSQL URL.
func IsPostgres(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

// Open opens or creates the store at location: a file's path, Memory or a postgres:// URL.
// It applies the goose migrations in the folder sqlite or postgres, and notes them in the table NAME_version.
func Open(ctx context.Context, location, name string, migrations fs.FS) (*DB, error) {
	db, err := connect(ctx, location)
	if err != nil {
		return nil, fmt.Errorf("cannot open the %s's store: %w", name, err)
	}
	err = db.whileLocked(ctx, func() error { return db.migrate(ctx, name, migrations) })
	if err != nil {
		_ = db.Close()
		return nil, fmt.Errorf("cannot open the %s's store: %w", name, err)
	}
	return db, nil
}

func connect(ctx context.Context, location string) (*DB, error) {
	if IsPostgres(location) {
		return openPostgres(ctx, location)
	}
	return openSQLite(location)
}

func (db *DB) migrate(ctx context.Context, name string, migrations fs.FS) error {
	dialect, folder := goose.DialectSQLite3, "sqlite"
	options := []goose.ProviderOption{goose.WithTableName(name + "_version"), goose.WithDisableGlobalRegistry(true)}
	if db.Postgres {
		dialect, folder = goose.DialectPostgres, "postgres"
	}
	files, err := fs.Sub(migrations, folder)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, db.writers, files, options...)
	if err != nil {
		return err
	}
	ctx = db.detach(ctx)
	found, err := provider.GetDBVersion(ctx)
	if err != nil {
		return err
	}
	sources := provider.ListSources()
	if known := sources[len(sources)-1].Version; found > known {
		return fmt.Errorf("%w (format %d; this one knows %d). Nothing was changed: upgrade the program", ErrNewer, found, known)
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	return db.startLog(ctx) // only now, so that a refused file is left as it was
}

// Write runs change in a transaction, which is durable once Write returns nil.
// SQLite runs one at a time. PostgreSQL runs many, at READ COMMITTED: lock what you read.
// Inside it, use only tx.
func (db *DB) Write(ctx context.Context, change func(tx *sql.Tx) error) error {
	options := &sql.TxOptions{}
	if db.Postgres {
		options.Isolation = sql.LevelReadCommitted
	}
	return db.transact(ctx, db.writers, options, change)
}

// Read runs view on one snapshot of the store. Inside it, use only tx.
func (db *DB) Read(ctx context.Context, view func(tx *sql.Tx) error) error {
	// Turning a shared SQLite connection read-only would make it compile its queries again.
	options := &sql.TxOptions{ReadOnly: db.Postgres || db.file != ""}
	if db.Postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	return db.transact(ctx, db.readers, options, view)
}

// Row runs one query that only reads, without the round trips of a transaction.
func (db *DB) Row(ctx context.Context, query string, arguments ...any) *sql.Row {
	return db.readers.QueryRowContext(db.detach(ctx), query, arguments...)
}

func (db *DB) transact(ctx context.Context, pool *sql.DB, options *sql.TxOptions, work func(*sql.Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	tx, err := pool.BeginTx(db.detach(ctx), options)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it does nothing after a commit
	if db.Postgres {
		_, err = tx.ExecContext(ctx, transactionSettings)
		if err != nil {
			return err
		}
	}
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// detach keeps a cancellation from discarding an SQLite connection, and with it a store in memory.
func (db *DB) detach(ctx context.Context) context.Context {
	if db.Postgres {
		return ctx
	}
	return context.Background()
}

// Ping reports whether the store answers.
func (db *DB) Ping(ctx context.Context) error {
	return db.Row(ctx, "SELECT 1").Scan(new(int))
}

// Close waits for running queries. The writer goes last, as it folds SQLite's log into the file.
func (db *DB) Close() error { return errors.Join(db.readers.Close(), db.writers.Close()) }
