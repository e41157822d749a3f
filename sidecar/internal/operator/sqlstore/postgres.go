package sqlstore

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

const (
	postgresConnections = 12
	connectTimeout      = 10 * time.Second
	// A process that freezes inside a transaction must not keep its locks from the others.
	idleTransactionTimeout = "60s"
)

func openPostgres(location string) (*DB, error) {
	config, err := pgx.ParseConfig(location)
	if err != nil {
		// The library's message quotes the URL.
		return nil, errors.New("the database URL is not valid: it should look like postgres://USER@HOST/DATABASE")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.RuntimeParams["idle_in_transaction_session_timeout"] = idleTransactionTimeout
	config.RuntimeParams["default_transaction_isolation"] = "read committed"
	pool := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(insistOnDurability))
	pool.SetMaxOpenConns(postgresConnections)
	pool.SetMaxIdleConns(postgresConnections)
	return &DB{Postgres: true, writers: pool, readers: pool}, nil
}

func insistOnDurability(ctx context.Context, conn *pgx.Conn) error {
	_, err := conn.Exec(ctx, `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
	return err
}
