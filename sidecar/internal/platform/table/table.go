// Package table gives typed rows on top of a transactional Store.
//
// A failed read or write aborts the whole transaction, and View or Update returns its error,
// so the protocol code inside a transaction never continues on a half-read state.
package table

import (
	"encoding/binary"
	"fmt"

	"github.com/fxamacker/cbor/v2"
)

// Rows are CBOR maps keyed by field name: adding a field needs no migration, renaming one does.
var encoder, _ = cbor.CoreDetEncOptions().EncMode()

// Whatever was stored must be readable, or one odd title would stop every transaction that meets it.
var decoder, _ = cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid}.DecMode()

// Tx is an open transaction.
type Tx struct{ rows Rows }

// StorageError means that the store failed, rather than the work done in it.
type StorageError struct{ error }

func (e StorageError) Unwrap() error { return e.error }

type abort struct{ error }

func check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

func guard(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			aborted, ours := cause.(abort)
			if !ours {
				panic(cause)
			}
			err = aborted.error
		}
	}()
	work()
	return nil
}

func run(begin func(func(Rows) error) error, work func(Tx) error) error {
	var refusal error
	err := begin(func(rows Rows) error {
		if err := guard(func() { refusal = work(Tx{rows}) }); err != nil {
			return err
		}
		return refusal
	})
	if err != nil && refusal == nil {
		return StorageError{err}
	}
	return err
}

// View reads.
func View(store Store, read func(Tx)) error {
	return run(store.View, func(tx Tx) error { read(tx); return nil })
}

// Update writes everything or nothing.
func Update(store Store, write func(Tx)) error {
	return run(store.Update, func(tx Tx) error { write(tx); return nil })
}

// Try is an Update that its work may refuse, which undoes it.
func Try(store Store, write func(Tx) error) error { return run(store.Update, write) }

// Key encodes a number so that keys sort as numbers do.
func Key[N ~uint32 | ~uint64 | ~int64](n N) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(n))
}

// Of names a table of T.
type Of[T any] string

func (t Of[T]) decode(data []byte) (row T) {
	if decoder.Unmarshal(data, &row) != nil {
		check(fmt.Errorf("a row of table %s cannot be read", string(t)))
	}
	return row
}

func (t Of[T]) Get(tx Tx, key []byte) (row T, found bool) {
	data, err := tx.rows.Get(string(t), key)
	check(err)
	if data == nil {
		return row, false
	}
	return t.decode(data), true
}

func (t Of[T]) Has(tx Tx, key []byte) bool {
	data, err := tx.rows.Get(string(t), key)
	check(err)
	return data != nil
}

func (t Of[T]) Put(tx Tx, key []byte, row T) {
	data, err := encoder.Marshal(row)
	check(err)
	check(tx.rows.Put(string(t), key, data))
}

func (t Of[T]) Delete(tx Tx, key []byte) { check(tx.rows.Delete(string(t), key)) }

func (t Of[T]) scan(tx Tx, prefix []byte, yield func(key, data []byte) bool) {
	check(tx.rows.Scan(string(t), prefix, func(key, data []byte) error {
		more := true
		if err := guard(func() { more = yield(key, data) }); err != nil || more {
			return err
		}
		return ErrStop
	}))
}

// While visits rows in key order until visit returns false. visit may change or delete its row.
func (t Of[T]) While(tx Tx, prefix []byte, visit func(key []byte, row T) bool) {
	t.scan(tx, prefix, func(key, data []byte) bool { return visit(key, t.decode(data)) })
}

// Each visits every row whose key starts with prefix.
func (t Of[T]) Each(tx Tx, prefix []byte, visit func(key []byte, row T)) {
	t.While(tx, prefix, func(key []byte, row T) bool { visit(key, row); return true })
}

// Keys lists keys without decoding rows.
func (t Of[T]) Keys(tx Tx, prefix []byte) (keys [][]byte) {
	t.scan(tx, prefix, func(key, _ []byte) bool { keys = append(keys, key); return true })
	return keys
}

// Clear deletes every row whose key starts with prefix.
func (t Of[T]) Clear(tx Tx, prefix []byte) {
	t.scan(tx, prefix, func(key, _ []byte) bool { t.Delete(tx, key); return true })
}

// DeleteWhere deletes the rows that match.
func (t Of[T]) DeleteWhere(tx Tx, match func(T) bool) {
	t.Each(tx, nil, func(key []byte, row T) {
		if match(row) {
			t.Delete(tx, key)
		}
	})
}

// One names a single value, which is zero until set.
type One[T any] string

const singles = "single"

func (o One[T]) Get(tx Tx) T {
	value, _ := Of[T](singles).Get(tx, []byte(o))
	return value
}

func (o One[T]) Set(tx Tx, value T) { Of[T](singles).Put(tx, []byte(o), value) }

// Change edits the value and returns the result.
func (o One[T]) Change(tx Tx, edit func(*T)) T {
	value := o.Get(tx)
	edit(&value)
	o.Set(tx, value)
	return value
}
