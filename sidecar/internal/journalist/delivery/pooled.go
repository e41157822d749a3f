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

// pooled sends a Poisson stream of slots for each role. Everyone downloads every slot, so there is no fetch to hide.
type pooled struct{ Env }

// streamGap makes the streams add up to the manifest's rate.
func (p pooled) streamGap() time.Duration { return Roles * p.Params().SlotGap.Duration() }

// streams makes a job for each role.
func (p pooled) streams(name string, run func(context.Context, Role) error) (jobs []schedule.Job) {
	for role := range Role(Roles) {
		jobs = append(jobs, schedule.Job{
			Name: role.jobName(name),
			Wait: func(dice schedule.Dice) time.Duration { return dice.Exponential(p.streamGap()) },
			Run:  func(ctx context.Context, _ schedule.Dice) error { return run(ctx, role) },
		})
	}
	return jobs
}

func (p pooled) Jobs(table.Tx) []schedule.Job { return p.streams("slot", p.send) }

func (p pooled) send(ctx context.Context, role Role) error {
	line, open := p.Line()
	if !open {
		return nil
	}
	nowhere := func(table.Tx) wire.Address { return wire.Address(mailbox.Noise(wire.AddressSize)) }
	return outbox.Box(role.jobName("slot")).Send(ctx, line, p.sender(line, wire.KindSlot, Stream{Role: role}, nowhere))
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
	return time.Duration(slots*max(busy, 1))*p.streamGap() + p.blockDelay()
}
