package hub

import (
	"bytes"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The queues in the table of pending items.
const (
	boardSection = 0
	mailSection  = 1
	// coverSection holds cover keys, which take the places that the board's other entries leave.
	coverSection = 2
)

func shareOfSection(section int) share {
	if section == boardSection {
		return boardShare
	}
	return mailShare
}

// pendingItem is a board entry by its ID, or a slot or mailbox by its address.
type pendingItem struct {
	key, data []byte
	// These place a record or revocation in the roster.
	nym      []byte
	sequence int64
	lapses   wire.Time
}

func (p pendingItem) cost() int { return len(p.data) + rowOverhead }

// takePending removes a section's oldest items, and returns them by key, not in order of arrival.
func (s *session) takePending(section, limit int) (items []pendingItem) {
	var item pendingItem
	var period wire.Time
	s.each(columns{&period, &item.key, &item.data, &item.nym, &item.sequence, &item.lapses}, func() {
		items = append(items, item)
		s.charge(shareOfSection(section), never, -item.cost())
	}, "SELECT period, key, data, nym, sequence, lapses FROM pending WHERE section = $1 ORDER BY period, key LIMIT $2", section, limit)
	if len(items) > 0 {
		s.exec("DELETE FROM pending WHERE section = $1 AND (period, key) <= ($2, $3)", section, period, item.key)
	}
	slices.SortFunc(items, byKey)
	return items
}

func byKey(a, b pendingItem) int { return bytes.Compare(a.key, b.key) }

// seal adds the block for the time due, which must be later than the previous block's.
func (h *Hub) seal(s *session, epoch *wire.Epoch, previous wire.Header, due wire.Time) wire.Header {
	params := epoch.Params
	block := wire.Block{Header: wire.Header{Number: previous.Number + 1, Time: due, Manifest: epoch.Hash}}
	header := &block.Header
	if previous.Number > 0 {
		header.Previous = previous.Hash()
	}
	opensWindow := previous.Number == 0 || previous.Time.Floor(params.Window) != due.Floor(params.Window)
	coverSize := s.sealBoard(&block, h.limits.board)
	if opensWindow {
		s.closeWindow()
		block.Checkpoint = s.checkpoint(due)
	}
	slots := h.sealMail(s, params.Delivery, &block)
	oldest, anyKept := s.pruneBlocks(due, header.Number, opensWindow)
	if params.Delivery == wire.PIR {
		header.OldestSlot, header.FirstSlot = previous.EndSlot, previous.EndSlot
		header.EndSlot = previous.EndSlot + uint64(len(slots)/wire.SlotSize)
		if anyKept {
			header.OldestSlot = oldest.FirstSlot
		}
	}
	header.Checkpoint, header.Board = wire.SectionHash(block.Checkpoint), wire.SectionHash(block.Board)
	header.Notices, header.Pool = wire.SectionHash(block.Notices), wire.SectionHash(block.Pool)

	hash, encoded, expires := header.Hash(), wire.Encode(*header), lifetimes{params, due}.block()
	boardSize, mailSize := len(encoded)+len(block.Checkpoint)+len(block.Board), len(block.Notices)+len(block.Pool)
	s.insert("blocks (number, time, expires, has_checkpoint, board_size, mail_size, hash, header, checkpoint, board, notices, pool, slots)", 13,
		[]any{header.Number, due, expires, opensWindow, boardSize, mailSize, hash[:], encoded, block.Checkpoint, block.Board, block.Notices, block.Pool, slots})
	s.charge(boardShare, expires, boardSize-coverSize+rowOverhead)
	s.charge(mailShare, expires, coverSize+mailSize+len(slots))
	return *header
}

// sealBoard fills the block's board, and returns the bytes of its cover keys.
func (s *session) sealBoard(block *wire.Block, limit int) (coverSize int) {
	items := s.takePending(boardSection, limit)
	for _, key := range s.takePending(coverSection, limit-len(items)) {
		items = append(items, key)
		coverSize += len(key.data)
	}
	slices.SortFunc(items, byKey)
	var entries [][]byte
	for _, item := range items {
		entries = append(entries, item.data)
		if len(item.nym) > 0 {
			s.exec(`INSERT INTO roster (nym, sequence, lapses, entry) VALUES ($1, $2, $3, $4)
				ON CONFLICT (nym) DO UPDATE SET sequence = excluded.sequence, lapses = excluded.lapses, entry = excluded.entry
				WHERE roster.sequence < excluded.sequence OR roster.lapses <= $5`, item.nym, item.sequence, item.lapses, item.data, block.Header.Time)
		}
	}
	if len(entries) > 0 {
		block.Board = wire.EncodeEntries(entries)
	}
	return coverSize
}

func (s *session) checkpoint(due wire.Time) []byte {
	s.exec("DELETE FROM roster WHERE lapses <= $1", due)
	var entries [][]byte
	var entry []byte
	s.each(columns{&entry}, func() { entries = append(entries, entry) }, "SELECT entry FROM roster ORDER BY nym")
	return wire.EncodeEntries(entries)
}

// sealMail fills the block's notices or pool, and returns the slots that only PIR can fetch.
func (h *Hub) sealMail(s *session, delivery wire.Delivery, block *wire.Block) (slots []byte) {
	limit := h.limits.slots
	if delivery == wire.Pairwise {
		limit = h.limits.notices
	}
	for _, item := range s.takePending(mailSection, limit) {
		if delivery == wire.Pooled {
			block.Pool = append(append(block.Pool, item.key...), item.data...)
		} else {
			block.Notices = append(block.Notices, item.key[:wire.NoticeSize]...)
			slots = append(slots, item.data...)
		}
	}
	return slots
}

// pruneBlocks makes the chain start at the first checkpoint that has not expired, which may be
// the one in the block about to be added. It returns the oldest header left.
func (s *session) pruneBlocks(due wire.Time, next uint64, nextHasCheckpoint bool) (oldest wire.Header, anyKept bool) {
	var encoded []byte
	if anyKept = s.get(columns{&encoded}, "SELECT header FROM blocks WHERE has_checkpoint AND expires > $1 ORDER BY number LIMIT 1", due); anyKept {
		oldest = decoded[wire.Header](s, encoded)
		s.exec("DELETE FROM blocks WHERE number < $1", oldest.Number)
	} else if nextHasCheckpoint {
		s.exec("DELETE FROM blocks WHERE number < $1", next)
	}
	return oldest, anyKept
}
