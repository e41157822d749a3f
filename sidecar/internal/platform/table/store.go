package table

import "errors"

// Store runs transactions one at a time. They must not be nested.
// The vault implements it on disk, and Memory implements it for simulations.
type Store interface {
	// View reads a consistent state.
	View(func(Rows) error) error
	// Update applies all of its writes durably or, if it returns an error, none.
	Update(func(Rows) error) error
}

// Rows reads and writes named tables whose rows are ordered by key.
// Callers must not modify a slice that they gave to, or got from, a Rows.
type Rows interface {
	// Get returns nil for a missing row. An empty value is not nil.
	Get(table string, key []byte) ([]byte, error)
	Put(table string, key, value []byte) error
	// Delete erases a row, leaving no copy behind. A missing row is no error.
	Delete(table string, key []byte) error
	// Scan visits the rows whose key starts with prefix, in order, until visit returns an error.
	// visit may write to any table, and may replace or delete the row that it is given.
	Scan(table string, prefix []byte, visit func(key, value []byte) error) error
}

// ErrStop ends a Scan early without failing it.
var ErrStop = errors.New("stop scanning")

// ErrReadOnly is returned by Put and Delete inside View.
var ErrReadOnly = errors.New("cannot write in a read-only transaction")
