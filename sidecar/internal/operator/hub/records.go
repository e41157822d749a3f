package hub

import (
	"bytes"
	"context"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// revokedSequence puts a revocation after every record.
const revokedSequence int64 = wire.MaxSequence + 1

var errUnknownNym = wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "The hub has never had a record for this pseudonym. Check it, and the hub's address.")

// standing is a pseudonym's last record or its revocation.
type standing struct {
	known    bool
	sequence int64
	lapses   wire.Time
	filter   []byte
}

func (g *group) standing(nym wire.Nym) (s standing) {
	s.known = g.get(columns{&s.sequence, &s.lapses, &s.filter}, "SELECT sequence, lapses, filter FROM pseudonyms WHERE nym = $1", nym[:])
	return s
}

func (g *group) putRecord(w *write) error {
	nym, sequence, publication := w.Record.Owner.Nym(), int64(w.Record.Sequence), w.Record.Publication
	old := g.standing(nym)
	current := old.known && w.now < old.lapses
	var seat int
	if !old.known {
		seat = g.seatsTaken()
	}
	switch {
	case old.sequence == revokedSequence:
		return wire.Refuse(http.StatusForbidden, wire.CodeRevoked, "This pseudonym is revoked. Join again under a new one.")
	case current && sequence <= old.sequence:
		return wire.Refuse(http.StatusConflict, wire.CodeStaleRecord, "The current record has sequence number %d. Use a higher one.", old.sequence)
	case seat >= g.limits.pseudonyms:
		return wire.Refuse(http.StatusInsufficientStorage, wire.CodeFull, "The network has its limit of %d pseudonyms. Tell its operator.", g.limits.pseudonyms)
	}
	var size uint32
	held := g.get(columns{&size}, "SELECT size FROM filters WHERE hash = $1", publication.Filter[:])
	upload := w.filter
	switch {
	case held && size != publication.FilterSize:
		return errWrongFilter
	case held:
		upload = nil
	case len(upload) == 0:
		return wire.Refuse(http.StatusConflict, wire.CodeFilterMissing, "The hub does not hold this record's filter. Post the record again with it.")
	}
	if err := g.reserve(shareOfFilter(len(upload)), len(w.encoded)+len(upload)); err != nil {
		return err
	}

	if !held {
		g.exec("INSERT INTO filters (hash, size, kept_until, data) VALUES ($1, $2, 0, $3)", publication.Filter[:], len(upload), upload)
		g.charge(shareOfFilter(len(upload)), never, len(upload))
	}
	if current && !bytes.Equal(old.filter, publication.Filter[:]) {
		// Replies that name the old publication may still be on their way.
		g.exec("UPDATE filters SET kept_until = $1 WHERE hash = $2", lifetimes{w.Epoch.Params, w.now}.query(), old.filter)
	}
	g.exec(`INSERT INTO pseudonyms (nym, identity, sequence, lapses, filter, seat) VALUES ($1, $2, $3, $4, $5, $6)
		ON CONFLICT (nym) DO UPDATE SET sequence = excluded.sequence, lapses = excluded.lapses, filter = excluded.filter`,
		nym[:], wire.Encode(w.Record.Owner), sequence, w.Epoch.Lapse(), publication.Filter[:], seat)
	g.enqueue(w, boardSection, pendingItem{key: w.id[:], data: w.encoded, nym: nym[:], sequence: sequence, lapses: w.Epoch.Lapse()})
	return nil
}

// seatsTaken counts lapsed pseudonyms too: any may yet be revoked, and then needs its place in checkpoints.
func (g *group) seatsTaken() (count int) {
	g.get(columns{&count}, "SELECT count(*) FROM pseudonyms")
	return count
}

// putRevocation ignores the storage cap. It can happen only once for each pseudonym.
func (g *group) putRevocation(w *write) error {
	nym := w.Revocation.Owner.Nym()
	old := g.standing(nym)
	if !old.known {
		return errUnknownNym
	}
	if old.sequence != revokedSequence {
		g.exec("UPDATE pseudonyms SET sequence = $1, lapses = $2, filter = NULL WHERE nym = $3", revokedSequence, never, nym[:])
		g.enqueue(w, boardSection, pendingItem{key: w.id[:], data: w.encoded, nym: nym[:], sequence: revokedSequence, lapses: never})
	}
	return nil
}

func (h *Hub) identity(ctx context.Context, nym wire.Nym) (identity wire.Identity, err error) {
	err = h.view(ctx, func(s *session) {
		var encoded []byte
		if !s.get(columns{&encoded}, "SELECT identity FROM pseudonyms WHERE nym = $1", nym[:]) {
			s.fail(errUnknownNym)
			return
		}
		identity = decoded[wire.Identity](s, encoded)
	})
	return identity, err
}

// filters answers for the first hash, and for as many more as fit in a page.
func (h *Hub) filters(ctx context.Context, hashes []wire.Hash) (filters [][]byte, err error) {
	if len(hashes) > wire.MaxFiltersPerFetch {
		return nil, wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "Ask for at most %d filters at once.", wire.MaxFiltersPerFetch)
	}
	err = h.view(ctx, func(s *session) {
		total := 0
		for i, hash := range hashes {
			var data []byte
			s.get(columns{&data}, "SELECT data FROM filters WHERE hash = $1", hash[:])
			if total += len(data); i > 0 && total > h.limits.page {
				return
			}
			filters = append(filters, data)
		}
	})
	return filters, err
}
