// Package storetest holds the conformance test that every table.Store must pass.
package storetest

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

var errAbort = errors.New("abort")

// Run checks the contract of table.Store, on one empty store for each part.
func Run(t *testing.T, open func(*testing.T) table.Store) {
	t.Run("agrees with a map", func(t *testing.T) { agreesWithMap(t, open(t)) })
	t.Run("empty is not missing", func(t *testing.T) { emptyIsNotMissing(t, open(t)) })
	t.Run("views cannot write", func(t *testing.T) { viewsCannotWrite(t, open(t)) })
	t.Run("a panic rolls back", func(t *testing.T) { panicRollsBack(t, open(t)) })
	t.Run("scans stop and nest", func(t *testing.T) { scansStopAndNest(t, open(t)) })
	t.Run("updates take turns", func(t *testing.T) { updatesTakeTurns(t, open(t)) })
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// model maps table + "/" + key to a value.
type model map[string]string

// next returns the first row that has the prefix and is not before from.
func (m model) next(prefix, from string) (first string, found bool) {
	for key := range m {
		if strings.HasPrefix(key, prefix) && key >= from && (!found || key < first) {
			first, found = key, true
		}
	}
	return first, found
}

func agreesWithMap(t *testing.T, store table.Store) {
	random := rand.New(rand.NewPCG(1, 2))
	tables := []string{"a", "ab"}
	// The edge bytes catch a wrong end for a prefix's range.
	randomKey := func(length int) []byte {
		key := make([]byte, length)
		for i := range key {
			key[i] = []byte{0, 1, 'b', 0xfe, 0xff}[random.IntN(5)]
		}
		return key
	}
	committed := model{}
	for round := range 30 {
		rows := maps.Clone(committed)
		write := func(tx table.Rows, table string, key []byte) {
			if random.IntN(3) == 0 {
				delete(rows, table+"/"+string(key))
				must(t, tx.Delete(table, key))
				return
			}
			value := strings.Repeat(fmt.Sprint(random.Uint32()), []int{0, 1, 1, 3, 20, 600}[random.IntN(6)])
			rows[table+"/"+string(key)] = value
			must(t, tx.Put(table, key, []byte(value)))
		}
		abort := round%4 == 3
		err := store.Update(func(tx table.Rows) error {
			for range 60 {
				table, key := tables[random.IntN(2)], randomKey(random.IntN(7))
				got, err := tx.Get(table, key)
				must(t, err)
				if want, found := rows[table+"/"+string(key)]; found != (got != nil) || want != string(got) {
					t.Fatalf("round %d: wrong value for %s %x", round, table, key)
				}
				write(tx, table, key)
			}
			table, prefix := tables[random.IntN(2)], randomKey(random.IntN(3))
			start := table + "/" + string(prefix)
			from := start
			must(t, tx.Scan(table, prefix, func(key, value []byte) error {
				want, _ := rows.next(start, from)
				if table+"/"+string(key) != want || string(value) != rows[want] {
					t.Fatalf("round %d: the scan gave %x, want %q", round, key, want)
				}
				from = want + "\x00"
				switch random.IntN(6) {
				case 0:
					write(tx, table, key)
				case 1:
					write(tx, tables[random.IntN(2)], randomKey(random.IntN(7)))
				}
				return nil
			}))
			if missed, found := rows.next(start, from); found {
				t.Fatalf("round %d: the scan missed %q", round, missed)
			}
			if abort {
				return errAbort
			}
			return nil
		})
		if !abort {
			must(t, err)
			committed = rows
		} else if !errors.Is(err, errAbort) {
			t.Fatalf("an aborted update returned %v", err)
		}
		var order []string
		must(t, store.View(func(tx table.Rows) (err error) {
			for _, table := range tables {
				err = errors.Join(err, tx.Scan(table, nil, func(key, value []byte) error {
					order = append(order, table+"/"+string(key))
					if committed[table+"/"+string(key)] != string(value) {
						return fmt.Errorf("round %d: wrong value for %s %x", round, table, key)
					}
					return nil
				}))
			}
			return err
		}))
		if !slices.Equal(order, slices.Sorted(maps.Keys(committed))) {
			t.Fatalf("round %d: the store's keys differ from the map's", round)
		}
	}
}

func get(t *testing.T, store table.Store, key string) (value []byte) {
	t.Helper()
	must(t, store.View(func(tx table.Rows) (err error) {
		value, err = tx.Get("t", []byte(key))
		return err
	}))
	return value
}

func emptyIsNotMissing(t *testing.T, store table.Store) {
	if get(t, store, "") != nil {
		t.Error("an empty store has a row")
	}
	must(t, store.Update(func(tx table.Rows) error { return tx.Put("t", nil, nil) }))
	if value := get(t, store, ""); value == nil || len(value) != 0 {
		t.Errorf("an empty value reads as %#v", value)
	}
}

func viewsCannotWrite(t *testing.T, store table.Store) {
	must(t, store.View(func(tx table.Rows) error {
		if !errors.Is(tx.Put("t", []byte("k"), nil), table.ErrReadOnly) || !errors.Is(tx.Delete("t", []byte("k")), table.ErrReadOnly) {
			t.Error("a view accepted a write")
		}
		return nil
	}))
}

func panicRollsBack(t *testing.T, store table.Store) {
	defer func() {
		if recover() == nil || get(t, store, "k") != nil {
			t.Error("the panic was swallowed, or its write kept")
		}
	}()
	_ = store.Update(func(tx table.Rows) error {
		must(t, tx.Put("t", []byte("k"), []byte("v")))
		return tx.Scan("t", nil, func(_, _ []byte) error { panic(errAbort) })
	})
}

func scansStopAndNest(t *testing.T, store table.Store) {
	must(t, store.Update(func(tx table.Rows) error {
		for _, key := range []string{"a", "b", "c"} {
			must(t, tx.Put("t", []byte(key), []byte(key)))
		}
		var kept [][]byte
		must(t, tx.Scan("t", nil, func(outer, _ []byte) error {
			return tx.Scan("t", nil, func(inner, value []byte) error {
				kept = append(kept, value)
				if bytes.Equal(inner, outer) {
					return fmt.Errorf("wrapped: %w", table.ErrStop)
				}
				return nil
			})
		}))
		if got := bytes.Join(kept, nil); string(got) != "aababc" {
			t.Errorf("nested scans gave %q", got)
		}
		if err := tx.Scan("t", nil, func(_, _ []byte) error { return errAbort }); !errors.Is(err, errAbort) {
			t.Errorf("a failed scan returned %v", err)
		}
		return nil
	}))
}

func updatesTakeTurns(t *testing.T, store table.Store) {
	const writers = 8
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			err := store.Update(func(tx table.Rows) error {
				value, err := tx.Get("t", []byte("count"))
				return errors.Join(err, tx.Put("t", []byte("count"), append(value, '+')))
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if got := get(t, store, "count"); len(got) != writers {
		t.Errorf("%d of %d updates were kept", len(got), writers)
	}
}
