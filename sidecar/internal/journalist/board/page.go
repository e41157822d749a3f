package board

import (
	"errors"
	"fmt"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// checkedPage is a page whose hashes and links hold. Nothing is done with it until its tip is confirmed.
type checkedPage struct {
	blocks []checkedBlock
	// tip is the last header that the hub claims, and reachesTip says that the blocks go that far.
	tip        wire.Header
	reachesTip bool
	// restarts says that the page does not continue what was read before.
	restarts  bool
	mailAfter wire.Time
}

type checkedBlock struct {
	wire.Block
	board, carried [][]byte
}

const (
	// maxPageWeight bounds the memory that a page's entries take once split. An honest page never reaches it.
	maxPageWeight = 4 * wire.PageTarget
	entryWeight   = 64
)

var errUnknownEpoch = errors.New("the chain's time falls in no known epoch")

func checkPage(page wire.Page, asked wire.BlocksRequest, cursor wire.Header, epochs wire.Epochs) (*checkedPage, error) {
	checked := &checkedPage{tip: cursor, reachesTip: len(page.Later) == 0, mailAfter: asked.MailAfter}
	if len(page.Blocks) == 0 && len(page.Later) > 0 {
		return nil, fmt.Errorf("%w: a page has headers and no block", wire.ErrMalformed)
	}
	weight := 0
	for i, block := range page.Blocks {
		if i == 0 && (asked.After == 0 || !block.Header.Follows(checked.tip)) {
			if checked.restarts = true; len(block.Checkpoint) == 0 || block.Header.Number == 0 {
				return nil, fmt.Errorf("%w: the chain restarts without a checkpoint", wire.ErrForged)
			}
			checked.tip = block.Header
		} else if err := checked.extend(block.Header); err != nil {
			return nil, err
		}
		if weight > maxPageWeight {
			checked.reachesTip = false // the rest is asked for again
			continue
		}
		board, boardErr := wire.DecodeEntries(block.Board, wire.MaxBoardEntries)
		carried, carriedErr := wire.DecodeEntries(block.Checkpoint, wire.MaxCheckpointEntries)
		if err := errors.Join(block.Verify(block.Header.Time > asked.MailAfter), boardErr, carriedErr); err != nil {
			return nil, err
		}
		checked.blocks = append(checked.blocks, checkedBlock{block, board, carried})
		weight += len(block.Board) + len(block.Checkpoint) + entryWeight*(len(board)+len(carried))
	}
	for _, header := range page.Later {
		if err := checked.extend(header); err != nil {
			return nil, err
		}
	}
	switch epoch := epochs.At(checked.tip.Time); {
	case epoch == nil:
		return nil, errUnknownEpoch
	case epoch.Hash != checked.tip.Manifest:
		return nil, errManifestConflict
	case checked.restarts && asked.After != 0 && needlessRestart(page, cursor, checked.tip, epoch.Params):
		return nil, errInconsistent
	}
	return checked, nil
}

// needlessRestart catches a page of the true chain that starts before or after where it was asked to.
// A restart has a sidecar post her record again, so the hub would learn the reader's pseudonym.
func needlessRestart(page wire.Page, cursor, tip wire.Header, params wire.Params) bool {
	if page.Blocks[0].Header.Number > cursor.Number {
		return tip.Time < cursor.Time.Add(params.Retention)
	}
	return slices.Contains(page.Later, cursor) || slices.ContainsFunc(page.Blocks, func(b wire.Block) bool { return b.Header == cursor })
}

func (p *checkedPage) extend(header wire.Header) error {
	if !header.Follows(p.tip) {
		return fmt.Errorf("%w: block %d does not follow the one before it", wire.ErrForged, header.Number)
	}
	p.tip = header
	return nil
}
