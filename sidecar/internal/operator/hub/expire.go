package hub

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// One round of expiry deletes this much from each table, so that writes never wait long for it.
const (
	sweepRows    = 256
	sweepFilters = 4
)

// lifetimes says when things that arrive at a time expire. None gives that time away more finely than a period.
type lifetimes struct {
	wire.Params
	arrival wire.Time
}

// block keeps a whole window for the retention.
func (l lifetimes) block() wire.Time { return l.arrival.Floor(l.Window).Add(l.Window + l.Retention) }

// mail lasts as long as the next block, which announces it.
func (l lifetimes) mail() wire.Time {
	return lifetimes{l.Params, l.arrival.Add(l.Period)}.block()
}

// query leaves an owner one retention to come back and answer, and the querier another to read.
func (l lifetimes) query() wire.Time {
	return l.arrival.Floor(l.Period).Add(l.Period + 2*l.Retention + 2*l.Window)
}

// seen outlasts a query's last reply, so that posting it again cannot mix two lists of replies.
func (l lifetimes) seen() wire.Time { return lifetimes{l.Params, l.query().Add(l.Window)}.mail() }

type expiring struct{ table, key string }

var (
	smallTables = []expiring{{"spent", "epoch, key"}, {"seen", "id"}, {"queries", "id"}, {"usage", "expires, share"}}
	// PostgreSQL drops these by partition.
	bulkTables = []expiring{{"mailboxes", "rowid"}, {"replies", "rowid"}}
)

// expire deletes what has expired by a sealed block's time. It gives way when the next block is due.
func (h *Hub) expire(ctx context.Context, sealed wire.Time, period wire.Span) (finished bool, err error) {
	for more := true; more; more = !finished && h.now() < sealed.Add(period) {
		if err := h.change(ctx, func(s *session) { finished = s.sweep(sealed, h.limits.sweep) }); err != nil {
			return false, err
		}
	}
	if h.db.Postgres {
		// Nothing writes to an expired partition, so this needs no writers' lock.
		err = h.db.Write(ctx, func(tx *sql.Tx) error {
			s := &session{ctx: ctx, tx: tx, postgres: true}
			s.dropPartitions(sealed)
			return s.err
		})
	}
	return finished, err
}

func (s *session) sweep(sealed wire.Time, limit int) (finished bool) {
	finished = s.sweepFilters(sealed) < sweepFilters
	sweep := func(tables []expiring) {
		for _, t := range tables {
			query := fmt.Sprintf("DELETE FROM %[1]s WHERE (%[2]s) IN (SELECT %[2]s FROM %[1]s WHERE expires <= $1 LIMIT $2)", t.table, t.key)
			finished = s.exec(query, sealed, limit) < limit && finished
		}
	}
	if sweep(smallTables); !s.postgres {
		sweep(bulkTables)
	}
	return finished
}

func (s *session) sweepFilters(sealed wire.Time) (deleted int) {
	var size int
	s.each(columns{&size}, func() {
		s.charge(shareOfFilter(size), never, -size)
		deleted++
	}, `DELETE FROM filters WHERE hash IN (
			SELECT hash FROM filters WHERE kept_until <= $1
			AND NOT EXISTS (SELECT 1 FROM pseudonyms WHERE filter = hash AND lapses > $1) LIMIT $2
		) RETURNING size`, sealed, sweepFilters)
	return deleted
}

// addPartitions makes room for bulk rows with that expiry. Attaching a table holds up no reader.
func (s *session) addPartitions(expires wire.Time) {
	if !s.postgres || s.exec("INSERT INTO partitions (expires) VALUES ($1) ON CONFLICT DO NOTHING", expires) == 0 {
		return
	}
	for _, t := range bulkTables {
		s.exec(fmt.Sprintf("CREATE TABLE %[1]s_%[2]d (LIKE %[1]s)", t.table, expires))
		s.exec(fmt.Sprintf("ALTER TABLE %[1]s ATTACH PARTITION %[1]s_%[2]d FOR VALUES IN (%[2]d)", t.table, expires))
	}
}

func (s *session) dropPartitions(sealed wire.Time) {
	var expired []wire.Time
	var expires wire.Time
	s.each(columns{&expires}, func() { expired = append(expired, expires) }, "DELETE FROM partitions WHERE expires <= $1 RETURNING expires", sealed)
	var names []string
	for _, t := range bulkTables {
		for _, expires := range expired {
			names = append(names, fmt.Sprintf("%s_%d", t.table, expires))
		}
	}
	if len(names) == 0 {
		return
	}
	// Autovacuum takes a second to give way. Waiting for it under this lock holds up nobody.
	s.exec("LOCK " + strings.Join(names, ", ") + " IN SHARE UPDATE EXCLUSIVE MODE")
	// Everyone queues behind a DROP that waits, as it would for all of a pg_dump. A later tick tries again.
	s.exec("SET LOCAL lock_timeout = '500ms'")
	s.exec("DROP TABLE " + strings.Join(names, ", "))
}
