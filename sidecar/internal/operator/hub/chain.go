package hub

import (
	"context"
	"math"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// lastHeader is zero before the first block.
func (s *session) lastHeader() (header wire.Header) {
	var encoded []byte
	if s.get(columns{&encoded}, "SELECT header FROM blocks ORDER BY number DESC LIMIT 1") {
		header = decoded[wire.Header](s, encoded)
	}
	return header
}

func (h *Hub) lastHeader(ctx context.Context) (header wire.Header, err error) {
	err = h.view(ctx, func(s *session) { header = s.lastHeader() })
	return header, err
}

func (s *session) onChain(number uint64, hash wire.Hash) bool {
	return number <= math.MaxInt64 && s.get(columns{new(int)}, "SELECT 1 FROM blocks WHERE number = $1 AND hash = $2", int64(number), hash[:])
}

func (h *Hub) head(ctx context.Context) (head wire.Head, err error) {
	err = h.view(ctx, func(s *session) {
		var number uint64
		var hash []byte
		s.each(columns{&number, &hash}, func() {
			head.Number, head.Hashes = max(head.Number, number), append(head.Hashes, wire.Hash(hash))
		}, "SELECT number, hash FROM blocks ORDER BY number DESC LIMIT $1", wire.HeadHashes)
	})
	return head, err
}

func (h *Hub) blocks(ctx context.Context, request wire.BlocksRequest) (page wire.Page, err error) {
	err = h.view(ctx, func(s *session) {
		var after uint64
		if s.onChain(request.After, request.Hash) {
			after = request.After
		}
		var encoded []byte
		var boardSize, mailSize, total int
		s.each(columns{&encoded, &boardSize, &mailSize}, func() {
			header := decoded[wire.Header](s, encoded)
			if total += boardSize; header.Time > request.MailAfter {
				total += mailSize
			}
			if len(page.Blocks) == 0 || total <= h.limits.page {
				page.Blocks = append(page.Blocks, wire.Block{Header: header})
			} else {
				page.Later = append(page.Later, header)
			}
		}, "SELECT header, board_size, mail_size FROM blocks WHERE number > $1 ORDER BY number", after)
		s.loadSections(page.Blocks, request.MailAfter)
	})
	return page, err
}

// loadSections fills consecutive blocks that have only their headers.
func (s *session) loadSections(blocks []wire.Block, mailAfter wire.Time) {
	if len(blocks) == 0 {
		return
	}
	first := blocks[0].Header.Number
	var number uint64
	var read wire.Block
	s.each(columns{&number, &read.Checkpoint, &read.Board, &read.Notices, &read.Pool}, func() {
		read.Header = blocks[number-first].Header
		blocks[number-first] = read
	}, `SELECT number, checkpoint, board, CASE WHEN time > $1 THEN notices END, CASE WHEN time > $1 THEN pool END
		FROM blocks WHERE number BETWEEN $2 AND $3`, mailAfter, first, blocks[len(blocks)-1].Header.Number)
}
