package hub

import (
	"context"
	"math/big"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// SpareReplies is how many unsigned replies a search keeps beyond one for each listed pseudonym.
// It is more than the default traffic quota of a pooled network, so that one member cannot crowd
// out the owners whose sidecars do not sign.
const SpareReplies = 2500

var errUnsigned = wire.Refuse(http.StatusInsufficientStorage, wire.CodeFull,
	"This hub keeps only replies signed by a listed pseudonym. Upgrade the sidecar.")

// replyList is a query's row. signers has a bit for each pseudonym's seat, and so no order or time.
type replyList struct {
	query           []byte
	total, unsigned int64
	expires         wire.Time
	signers         []byte
}

// signerOf gives the pseudonym that signed a batch, or nil without a header.
func signerOf(header string, batch wire.Entry) (*wire.Nym, error) {
	if header == "" {
		return nil, nil
	}
	signer, err := wire.DecodeProof[wire.Signer](header)
	if err != nil {
		return nil, err
	}
	nym := signer.Owner.Nym()
	return &nym, signer.Verify(batch)
}

// seatOf finds a batch's signer among the listed pseudonyms.
func (g *group) seatOf(w *write) (seat int, listed bool) {
	if w.signer == nil {
		return 0, false
	}
	listed = g.get(columns{&seat}, "SELECT seat FROM pseudonyms WHERE nym = $1 AND lapses > $2 AND sequence < $3",
		w.signer[:], w.now, revokedSequence)
	return seat, listed
}

// putBatch keeps one reply to each search from each listed pseudonym, and a bounded number of others.
// The rest are dropped: refusing the batch would let one flooded search hold up replies to all.
func (g *group) putBatch(w *write) error {
	in, admit := unsignedShare, func(list *replyList) bool { return g.admitUnsigned(list, w.now) }
	seat, listed := g.seatOf(w)
	if listed {
		in, admit = signedShare, func(list *replyList) bool { return list.admitSigned(seat) }
	} else if g.signedOnly {
		return errUnsigned
	}
	fresh, err := g.firstSight(w, in)
	if !fresh {
		return err
	}
	sealed := make(map[wire.Hash][]byte, len(w.Replies))
	for _, reply := range w.Replies {
		sealed[reply.Query] = reply.Sealed
	}
	expires := lifetimes{w.Epoch.Params, w.now}.mail()
	var changed []any
	for _, list := range g.replyLists(w.Replies) {
		if !admit(&list) {
			continue
		}
		g.replies = append(g.replies, list.query, list.total, expires, sealed[wire.Hash(list.query)])
		g.partitions[expires] = true
		g.charge(in, expires, wire.ReplySize+rowOverhead)
		changed = append(changed, list.query, list.total+1, list.unsigned, list.expires, list.signers)
	}
	const width = 5
	for _, chunk := range chunks(changed, width) {
		g.exec("INSERT INTO queries (id, total, unsigned, expires, signers) VALUES "+placeholders(len(chunk), width)+`
			ON CONFLICT (id) DO UPDATE SET total = excluded.total, unsigned = excluded.unsigned, signers = excluded.signers`,
			chunk...)
	}
	return nil
}

// replyLists reads the rows of those queries that are known.
func (g *group) replyLists(replies []wire.Reply) (lists []replyList) {
	queries := make([]any, len(replies))
	for i := range replies {
		queries[i] = replies[i].Query[:]
	}
	var list replyList
	into := columns{&list.query, &list.total, &list.unsigned, &list.expires, &list.signers}
	for _, chunk := range chunks(queries, 1) {
		query := "SELECT id, total, unsigned, expires, signers FROM queries WHERE id IN " + placeholders(len(chunk), len(chunk))
		g.each(into, func() { lists = append(lists, list) }, query, chunk...)
	}
	return lists
}

func (l *replyList) admitSigned(seat int) bool {
	signers := new(big.Int).SetBytes(l.signers)
	if signers.Bit(seat) == 1 {
		return false
	}
	l.signers = signers.SetBit(signers, seat, 1).Bytes()
	return true
}

func (g *group) admitUnsigned(list *replyList, now wire.Time) bool {
	beyondSpare := list.unsigned - int64(g.limits.spareReplies)
	if beyondSpare >= 0 && beyondSpare >= g.listedPseudonyms(now) {
		return false
	}
	// With the signed ones, a list stays within what a querier reads.
	if list.unsigned >= wire.MaxCheckpointEntries {
		return false
	}
	list.unsigned++
	return true
}

// listedPseudonyms counts once for a group.
func (g *group) listedPseudonyms(now wire.Time) int64 {
	if g.listed == nil {
		g.listed = new(int64)
		g.get(columns{g.listed}, "SELECT count(*) FROM pseudonyms WHERE lapses > $1 AND sequence < $2", now, revokedSequence)
	}
	return *g.listed
}

func (h *Hub) replies(ctx context.Context, request wire.RepliesRequest) (page wire.ReplyPage, err error) {
	now := h.now()
	err = h.view(ctx, func(s *session) {
		if !s.get(columns{&page.Total}, "SELECT total FROM queries WHERE id = $1 AND expires > $2", request.Query[:], now) {
			s.fail(wire.Refuse(http.StatusNotFound, wire.CodeUnknownQuery, "The hub does not know this search: it has expired, or was never posted."))
		}
		if page.First = page.Total; request.From >= page.Total {
			return
		}
		var position uint32
		var sealed []byte
		s.each(columns{&position, &sealed}, func() {
			if len(page.Sealed) == 0 {
				page.First = position
			}
			// Hubs whose clocks differ can make replies expire out of order. A page ends at such a gap.
			if position == page.First+uint32(len(page.Sealed)) {
				page.Sealed = append(page.Sealed, sealed)
			}
		}, "SELECT position, sealed FROM replies WHERE query = $1 AND position >= $2 AND expires > $3 ORDER BY position LIMIT $4",
			request.Query[:], request.From, now, wire.MaxRepliesPerBatch)
	})
	return page, err
}
