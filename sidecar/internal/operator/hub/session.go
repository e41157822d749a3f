package hub

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// writersLock is the key of the PostgreSQL advisory lock that every change takes: "dsnhub".
	writersLock = 0x64736e687562
	// never is the expiry of what goes for another reason than time, or not at all.
	never wire.Time = math.MaxInt64
	// rowOverhead is what each stored item counts towards the cap besides its content.
	rowOverhead = 64
)

// session is a transaction that remembers its first failure. After one, statements do nothing
// and the transaction is rolled back, so nothing that was decided meanwhile takes effect.
type session struct {
	ctx      context.Context
	tx       *sql.Tx
	postgres bool
	err      error
	charges  map[account]int64
}

// change runs work as the store's only writer, and commits.
func (h *Hub) change(ctx context.Context, work func(*session)) error {
	return h.db.Write(ctx, func(tx *sql.Tx) error {
		s := &session{ctx: ctx, tx: tx, postgres: h.db.Postgres, charges: map[account]int64{}}
		if s.postgres {
			s.exec("SELECT pg_advisory_xact_lock($1)", writersLock)
		}
		work(s)
		s.saveCharges()
		return s.err
	})
}

// view runs work on a snapshot.
func (h *Hub) view(ctx context.Context, work func(*session)) error {
	return h.db.Read(ctx, func(tx *sql.Tx) error {
		s := &session{ctx: ctx, tx: tx, postgres: h.db.Postgres}
		work(s)
		return s.err
	})
}

func (s *session) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// exec returns the number of rows changed.
func (s *session) exec(query string, arguments ...any) int {
	if s.err != nil {
		return 0
	}
	result, err := s.tx.ExecContext(s.ctx, query, arguments...)
	if err != nil {
		s.fail(err)
		return 0
	}
	changed, _ := result.RowsAffected()
	return int(changed)
}

// columns are the variables that a row is read into.
type columns []any

// each calls visit after reading each row. It must run no statement.
func (s *session) each(into columns, visit func(), query string, arguments ...any) {
	if s.err != nil {
		return
	}
	rows, err := s.tx.QueryContext(s.ctx, query, arguments...)
	if err != nil {
		s.fail(err)
		return
	}
	defer rows.Close()
	for s.err == nil && rows.Next() {
		if s.fail(rows.Scan(into...)); s.err == nil {
			visit()
		}
	}
	s.fail(rows.Err())
}

// get reads a query's only row, and reports whether there was one.
func (s *session) get(into columns, query string, arguments ...any) (found bool) {
	s.each(into, func() { found = true }, query, arguments...)
	return found
}

// insert adds rows of width values each, in few statements.
func (s *session) insert(target string, width int, values []any) {
	for _, chunk := range chunks(values, width) {
		s.exec("INSERT INTO "+target+" VALUES "+placeholders(len(chunk), width), chunk...)
	}
}

// chunks cuts rows into runs of a few fixed lengths, so that the statements for them stay compiled.
func chunks(values []any, width int) (runs [][]any) {
	for _, rows := range []int{64, 16, 4, 1} {
		for size := rows * width; len(values) >= size; values = values[size:] {
			runs = append(runs, slices.Clip(values[:size]))
		}
	}
	return runs
}

// placeholders gives "($1,$2),($3,$4)" for a count of 4 and a width of 2.
func placeholders(count, width int) string {
	var text strings.Builder
	for i := range count {
		switch {
		case i == 0:
			text.WriteString("($")
		case i%width == 0:
			text.WriteString("),($")
		default:
			text.WriteString(",$")
		}
		text.WriteString(strconv.Itoa(i + 1))
	}
	return text.String() + ")"
}

// decoded reads a wire structure that the hub stored.
func decoded[T any](s *session, data []byte) T {
	value, err := wire.Decode[T](data)
	if err != nil {
		s.fail(errors.New("the store is damaged: restore it from a backup"))
	}
	return value
}
