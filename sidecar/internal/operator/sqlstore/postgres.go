package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3/lock"
)

// Nothing here outlives a transaction: a pooler such as PgBouncer refuses settings at start-up,
// and may give each transaction another connection.

const (
	postgresConnections = 12
	connectTimeout      = 10 * time.Second
	// A process that freezes inside a transaction must not keep its locks from the others.
	transactionSettings = `SELECT set_config('idle_in_transaction_session_timeout', '60s', true),
		CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`
)

func openPostgres(ctx context.Context, location string) (*DB, error) {
	config, err := pgx.ParseConfig(location)
	if err != nil {
		// The library's message quotes the URL.
		return nil, errors.New("the database URL is not valid: it should look like postgres://USER@HOST/DATABASE")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	pooled, err := behindPooler(ctx, config)
	if err != nil {
		return nil, err
	}
	if pooled && config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe // it names no statement on the server
	}
	pool := stdlib.OpenDB(*config)
	pool.SetMaxOpenConns(postgresConnections)
	pool.SetMaxIdleConns(postgresConnections)
	return &DB{Postgres: true, writers: pool, readers: pool}, nil
}

// behindPooler knows one by the process number that it makes up in its greeting.
func behindPooler(ctx context.Context, config *pgx.ConnConfig) (bool, error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer conn.Close(ctx)
	var process uint32
	err = conn.QueryRow(ctx, "SELECT pg_backend_pid()", pgx.QueryExecModeSimpleProtocol).Scan(&process)
	return process != conn.PgConn().PID(), err
}

// whileLocked keeps other processes from migrating. The lock's number is the one that earlier versions take.
func (db *DB) whileLocked(ctx context.Context, migrate func() error) error {
	if !db.Postgres {
		return migrate()
	}
	return db.Write(ctx, func(tx *sql.Tx) error {
		// This transaction idles for as long as the migration takes.
		_, err := tx.ExecContext(ctx, "SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL lock_timeout = '5min'")
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock($1)", lock.DefaultLockID)
		if err != nil {
			return err
		}
		return migrate()
	})
}
