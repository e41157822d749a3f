package vault

import (
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// migrations[i] turns the rows of data version i+1 into those of version i+2.
// Append to the list; never change an entry that has been released.
var migrations = []func(table.Rows) error{}

func dataVersion() int { return 1 + len(migrations) }

func checkDataVersion(version int) error {
	switch {
	case version < 1:
		return damaged("it holds no data version")
	case version > dataVersion():
		return newerVersion(version, dataVersion())
	}
	return nil
}

// migrate runs all pending migrations in one transaction, so that after a failure
// the version of the program that wrote the vault can still open it.
func (db *database) migrate() error {
	version, err := db.number("user_version")
	if err != nil || version == dataVersion() {
		return err
	}
	return db.transact(true, func(tx table.Rows) error {
		// First, because a failed write that a migration ignored may end the transaction.
		if err := db.conn.Exec(fmt.Sprintf("PRAGMA user_version = %d", dataVersion())); err != nil {
			return explain(err)
		}
		for i, migration := range migrations[version-1:] {
			if err := migration(tx); err != nil {
				return fmt.Errorf("cannot upgrade the vault to data version %d, so it is left as it was: %w", version+i+1, err)
			}
		}
		return nil
	})
}
