package vault

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/ncruces/go-sqlite3"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// The largest table name, key and value, in bytes.
const (
	MaxTableSize = 255
	MaxKeySize   = 64 << 10
	MaxValueSize = 256 << 20
)

var errTxEnded = errors.New("the vault's transaction has ended")

type transaction struct {
	db       *database
	writable bool
	// failure is kept, because SQLite may have rolled back, and would commit each later write alone.
	failure error
}

func (db *database) transact(writable bool, body func(table.Rows) error) (err error) {
	if err := db.conn.Exec("BEGIN"); err != nil {
		return explain(err)
	}
	tx := &transaction{db: db, writable: writable}
	defer func() {
		tx.failure = errTxEnded
		if !db.conn.GetAutocommit() {
			_ = db.conn.Exec("ROLLBACK") // if this fails, SQLite replays the journal before its next read
		}
		if err != nil && writable {
			// After a failed write SQLite leaves that replay for later. This read gives the space back now.
			_, _ = db.number("user_version")
		}
	}()
	if err := body(tx); err != nil {
		return err
	}
	if tx.failure != nil {
		return tx.failure
	}
	return explain(db.conn.Exec("COMMIT"))
}

// run executes a statement, and returns its row if it has one.
func (tx *transaction) run(stmt *sqlite3.Stmt, name string, blobs ...[]byte) (key, value []byte, err error) {
	if tx.failure != nil {
		return nil, nil, tx.failure
	}
	err = stmt.BindText(1, name)
	for i, blob := range blobs {
		if blob == nil {
			blob = []byte{} // nil would be NULL
		}
		err = errors.Join(err, stmt.BindBlob(i+2, blob))
	}
	if err == nil && stmt.Step() {
		key, value = stmt.ColumnBlob(0, []byte{}), stmt.ColumnBlob(1, []byte{})
	}
	if err == nil {
		err = stmt.Err()
	}
	if cleanupErr := errors.Join(stmt.Reset(), stmt.ClearBindings()); err == nil {
		err = cleanupErr
	}
	if err != nil {
		tx.failure = explain(err)
		return nil, nil, tx.failure
	}
	return key, value, nil
}

func (tx *transaction) Get(name string, key []byte) ([]byte, error) {
	_, value, err := tx.run(tx.db.get, name, key)
	return value, err
}

func (tx *transaction) Put(name string, key, value []byte) error {
	if !tx.writable {
		return table.ErrReadOnly
	}
	if len(name) > MaxTableSize || len(key) > MaxKeySize || len(value) > MaxValueSize {
		return fmt.Errorf("%w: a table's name holds at most %d bytes, a key %d and a value %d", ErrTooLarge, MaxTableSize, MaxKeySize, MaxValueSize)
	}
	_, _, err := tx.run(tx.db.put, name, key, value)
	return err
}

func (tx *transaction) Delete(name string, key []byte) error {
	if !tx.writable {
		return table.ErrReadOnly
	}
	_, _, err := tx.run(tx.db.delete, name, key)
	return err
}

// Scan seeks each row afresh, so that no cursor is open while visit writes or scans.
func (tx *transaction) Scan(name string, prefix []byte, visit func(key, value []byte) error) error {
	for from := prefix; ; {
		key, value, err := tx.run(tx.db.seek, name, from)
		if err != nil || key == nil || !bytes.HasPrefix(key, prefix) {
			return err
		}
		from = append(bytes.Clone(key), 0)
		if err := visit(key, value); errors.Is(err, table.ErrStop) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
