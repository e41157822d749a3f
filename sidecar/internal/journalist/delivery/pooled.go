package delivery

import (
	"context"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// pooled sends one Poisson stream of slots. Everyone downloads every slot, so there is no fetch to hide.
type pooled struct{ Env }

const poolBox outbox.Box = "slot"

func (p pooled) slotGap(dice schedule.Dice) time.Duration {
	return dice.Exponential(p.Params().SlotGap.Duration())
}

func (p pooled) Jobs(table.Tx) []schedule.Job {
	return []schedule.Job{{Name: "slot", Wait: p.slotGap, Run: p.send}}
}

func (p pooled) send(ctx context.Context, _ schedule.Dice) error {
	line, open := p.Line()
	if !open {
		return nil
	}
	nowhere := func(table.Tx) wire.Address { return wire.Address(mailbox.Noise(wire.AddressSize)) }
	return poolBox.Send(ctx, line, p.sender(line, wire.KindSlot, nil, nowhere))
}

func (p pooled) Read(tx table.Tx, arrivals Arrivals) {
	pool := map[wire.Address][]byte{}
	for _, block := range arrivals.Blocks {
		for item := range slices.Chunk(block.Pool, wire.PoolItemSize) {
			if address := wire.Address(item[:wire.AddressSize]); pool[address] == nil {
				pool[address] = item[wire.AddressSize:]
			}
		}
	}
	if len(pool) == 0 {
		return
	}
	written := func(address wire.Address) bool { return pool[address] != nil }
	for _, awaited := range p.Mail.Await(tx, arrivals.windows(p.Params()), written) {
		p.Mail.Deliver(tx, awaited.Ref, wire.Slot{Address: awaited.Address, Sealed: pool[awaited.Address]})
	}
}

func (p pooled) Delay(slots, busy int) time.Duration {
	return time.Duration(slots*max(busy, 1))*p.Params().SlotGap.Duration() + p.blockDelay()
}
