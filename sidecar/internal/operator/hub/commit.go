package hub

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// maxGroup writes share a transaction, and so one flush to disk.
	maxGroup = 256
	// commitTimeout frees the queue from a database server that has stopped answering.
	commitTimeout = time.Minute
)

// write is a checked entry on its way to the store, or the stamp of a private fetch.
type write struct {
	*wire.Checked
	id      wire.Hash
	encoded []byte // for the board
	filter  []byte
	signer  *wire.Nym // of a batch of replies
	fetch   bool
	now     wire.Time

	done    chan struct{}
	outcome error
}

type writeQueue struct {
	mu      sync.Mutex
	waiting []*write
	turn    chan struct{} // held by the request that commits for the others
}

func (q *writeQueue) add(w *write) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, w)
}

func (q *writeQueue) take() []*write {
	q.mu.Lock()
	defer q.mu.Unlock()
	taken := slices.Clone(q.waiting[:min(len(q.waiting), maxGroup)])
	q.waiting = slices.Delete(q.waiting, 0, len(taken))
	return taken
}

// commit returns once the write is durable or refused. Writes that arrive during one
// transaction share the next, which one of their own goroutines runs.
func (h *Hub) commit(w *write) error {
	w.done = make(chan struct{})
	h.writes.add(w)
	for {
		select {
		case <-w.done:
			return w.outcome
		case h.writes.turn <- struct{}{}:
			h.takeTurn(w)
		}
	}
}

func (h *Hub) takeTurn(own *write) {
	defer func() { <-h.writes.turn }()
	select {
	case <-own.done:
		return
	default:
	}
	writes := h.writes.take()
	err := errors.New("a group of writes was cut short by a panic")
	defer func() {
		for _, w := range writes {
			if err != nil {
				w.outcome = err
			}
			close(w.done)
		}
	}()
	ctx := context.Background() // one client's leaving must not fail the others
	if h.db.Postgres {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, commitTimeout)
		defer cancel()
	}
	err = h.change(ctx, func(s *session) { h.applyAll(s, writes) })
}

// group is a transaction that applies several writes. There is no undoing just one of them,
// so each is refused, if at all, before its first change.
type group struct {
	*session
	limits     limits
	storage    storage
	signedOnly bool
	// used and before are read only if there is a cap, and listed only when it is needed.
	used, before usage
	listed       *int64
	// sealed is the last block's time.
	sealed wire.Time

	held                        map[wire.Address][]byte
	pending, mailboxes, replies []any // rows to insert
	partitions                  map[wire.Time]bool
}

func (h *Hub) applyAll(s *session, writes []*write) {
	g := &group{session: s, limits: h.limits, storage: h.storage, signedOnly: h.signedOnly}
	g.partitions = map[wire.Time]bool{}
	if g.storage.cap > 0 {
		g.used, g.before = s.usage(), s.usageBefore()
	}
	if slices.ContainsFunc(writes, func(w *write) bool { return w.Stamp != nil }) {
		s.get(columns{&g.sealed}, "SELECT time FROM blocks ORDER BY number DESC LIMIT 1")
	}
	g.loadHeld(writes)
	for _, w := range writes {
		w.outcome = g.apply(w)
	}
	for expires := range g.partitions {
		s.addPartitions(expires)
	}
	s.insert("pending (section, period, key, nym, sequence, lapses, data)", 7, g.pending)
	s.insert("mailboxes (address, expires, content)", 3, g.mailboxes)
	s.insert("replies (query, position, expires, sealed)", 4, g.replies)
}

// apply spends the write's token and gives it its effect, or does neither.
func (g *group) apply(w *write) error {
	if w.Stamp == nil {
		return g.effect(w)
	}
	// Spent tokens are forgotten by the chain's time, which may be ahead of this request's.
	expires := w.Epoch.End.Add(w.Epoch.Params.Window)
	if expires <= g.sealed {
		return refusalFor(wire.ErrExpired)
	}
	var paidFor []byte
	if g.get(columns{&paidFor}, "SELECT entry FROM spent WHERE epoch = $1 AND key = $2", w.Stamp.Epoch, w.Stamp.Key[:]) {
		// A fetch costs the hub as much when it is repeated.
		if slices.Equal(paidFor, w.id[:]) && !w.fetch {
			return nil
		}
		return wire.Refuse(http.StatusConflict, wire.CodeSpent, "This token has paid for another entry. Use a fresh one.")
	}
	if err := g.effect(w); err != nil {
		return err
	}
	g.exec("INSERT INTO spent (epoch, key, entry, expires) VALUES ($1, $2, $3, $4)", w.Stamp.Epoch, w.Stamp.Key[:], w.id[:], expires)
	return nil
}

func (g *group) effect(w *write) error {
	if w.fetch {
		return nil
	}
	switch w.Kind {
	case wire.KindRecord:
		return g.putRecord(w)
	case wire.KindRevocation:
		return g.putRevocation(w)
	case wire.KindSlot, wire.KindMailbox:
		return g.putSlot(w)
	case wire.KindReplies:
		return g.putBatch(w)
	case wire.KindCoverKey:
		return g.broadcast(w, coverSection)
	}
	return g.broadcast(w, boardSection)
}

// broadcast takes a search or a cover key.
func (g *group) broadcast(w *write, section int) error {
	fresh, err := g.firstSight(w, shareOfSection(section))
	if !fresh {
		return err
	}
	if w.Kind == wire.KindQuery {
		g.exec(`INSERT INTO queries (id, total, expires) VALUES ($1, 0, $2)
			ON CONFLICT (id) DO UPDATE SET total = 0, unsigned = 0, signers = NULL, expires = excluded.expires`,
			w.id[:], lifetimes{w.Epoch.Params, w.now}.query())
	}
	g.enqueue(w, section, pendingItem{key: w.id[:], data: w.encoded})
	return nil
}

// firstSight notes an entry that has room. It is false for one that has had its effect, or is refused.
func (g *group) firstSight(w *write, in share) (bool, error) {
	if g.get(columns{new(int)}, "SELECT 1 FROM seen WHERE id = $1", w.id[:]) {
		return false, nil
	}
	if err := g.reserve(in, len(w.Body)); err != nil {
		return false, err
	}
	expires := lifetimes{w.Epoch.Params, w.now}.seen()
	g.exec("INSERT INTO seen (id, expires) VALUES ($1, $2)", w.id[:], expires)
	g.charge(in, expires, rowOverhead)
	return true, nil
}

// enqueue puts an item in the next block that has room for it.
func (g *group) enqueue(w *write, section int, item pendingItem) {
	g.pending = append(g.pending, section, w.now.Floor(w.Epoch.Params.Period), item.key, item.nym, item.sequence, item.lapses, item.data)
	g.charge(shareOfSection(section), never, item.cost())
}
