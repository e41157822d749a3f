package delivery

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// pairwise is the paper's PH.Cover and PH.HiddenSend: a Poisson stream to every other member.
//
// The streams are merged, with a recipient drawn for each slot, and split again over a few
// workers so that a slow circuit holds up no others. The result is the same process.
type pairwise struct {
	Env
	// fetching holds the queue keys that a worker has claimed.
	fetching sync.Map
	// backlog times how long the queue has not been empty. Only Read uses it.
	backlog schedule.Stopwatch
}

const (
	workers = 4
	// Cover keys change at a quarter of the slot rate, as in the paper.
	slotsPerCoverKey = 4
	// coverKeyLife is in slot gaps.
	coverKeyLife = 3 * slotsPerCoverKey
)

type ownCoverKey struct {
	Secret mailbox.Secret
	Public wire.PublicKey
	Until  wire.Time
}

type coverLane struct {
	CoverKey, Contact wire.PublicKey
	Lane              mailbox.Lane
}

const (
	coverKey    table.One[ownCoverKey] = "cover-key"
	coverLanes  table.Of[coverLane]    = "cover-lane"
	coverKeyBox outbox.Box             = "cover-key"
)

func (p *pairwise) Jobs(tx table.Tx) []schedule.Job {
	jobs := []schedule.Job{{Name: "cover-key", Wait: p.coverKeyGap, Run: p.postCoverKey}}
	if coverKey.Get(tx).Until <= p.Now() {
		jobs = append(jobs, schedule.Job{Name: "cover-key/first", Wait: p.shortGap, Run: p.postFirstCoverKey})
	}
	for worker := range workers {
		box := outbox.Box(fmt.Sprint("mailbox/", worker))
		send := func(ctx context.Context, dice schedule.Dice) error { return p.send(ctx, dice, box) }
		jobs = append(jobs, schedule.Job{Name: string(box), Wait: p.mailboxGap, Run: send})
	}
	return append(jobs, p.fetchJobs(tx)...)
}

func (p *pairwise) coverKeyGap(dice schedule.Dice) time.Duration {
	return dice.Exponential(slotsPerCoverKey * p.Params().SlotGap.Duration())
}

func (p *pairwise) shortGap(dice schedule.Dice) time.Duration {
	return dice.Exponential(p.Params().Period.Duration() / 2)
}

func (p *pairwise) mailboxGap(dice schedule.Dice) time.Duration {
	return dice.Exponential(workers * p.Params().SlotGap.Duration() / time.Duration(max(len(p.Recipients()), 1)))
}

func (p *pairwise) postCoverKey(ctx context.Context, _ schedule.Dice) error {
	return p.sendCoverKey(ctx, coverKeyBox)
}

// postFirstCoverKey ends the wait of a member who has just joined, or is back after days.
func (p *pairwise) postFirstCoverKey(ctx context.Context, _ schedule.Dice) error {
	var own ownCoverKey
	if err := table.View(p.Store, func(tx table.Tx) { own = coverKey.Get(tx) }); err != nil {
		return err
	}
	if own.Until > p.Now() {
		return schedule.Done
	}
	return p.sendCoverKey(ctx, coverKeyBox+"/first")
}

func (p *pairwise) sendCoverKey(ctx context.Context, box outbox.Box) error {
	line, open := p.Line()
	if !open {
		return nil
	}
	life := coverKeyLife * line.Epoch.Params.SlotGap
	return box.Send(ctx, line, outbox.Sender{
		Fill: func(table.Tx) (outbox.Item, bool) {
			secret := mailbox.NewSecret()
			entry := wire.Entry{Kind: wire.KindCoverKey, Body: wire.Encode(secret.Public())}
			return outbox.Item{Post: wire.Post{Entry: entry}, Deadline: line.Now.Add(life / 2), Receipt: secret[:]}, true
		},
		Settle: func(tx table.Tx, item outbox.Item, refusal wire.Code) {
			// Its life runs from the first try, since that is when the hub may have taken it.
			if secret := mailbox.Secret(item.Receipt); refusal == "" {
				coverKey.Set(tx, ownCoverKey{secret, secret.Public(), item.Deadline.Add(life / 2)})
			}
		},
	})
}

func (p *pairwise) send(ctx context.Context, dice schedule.Dice, box outbox.Box) error {
	line, open := p.Line()
	recipients := p.Recipients()
	if !open || len(recipients) == 0 {
		return nil
	}
	to := recipients[dice.IntN(len(recipients))]
	var own ownCoverKey
	if err := table.View(p.Store, func(tx table.Tx) { own = coverKey.Get(tx) }); err != nil || own.Until <= line.Now {
		return err
	}
	cover := func(tx table.Tx) wire.Address {
		return coverAddress(tx, own, to, SendingWindow(line.Now, line.Epoch.Params))
	}
	return box.Send(ctx, line, p.sender(line, wire.KindMailbox, Stream{To: &to.Nym}, cover))
}

func coverAddress(tx table.Tx, own ownCoverKey, to Recipient, window uint32) wire.Address {
	row, _ := coverLanes.Get(tx, to.Nym[:])
	if row.CoverKey != own.Public || row.Contact != to.Contact {
		lane, err := mailbox.CoverLane(own.Secret, to.Contact)
		if err != nil {
			// A member with a bad contact key fetches nothing, but is still written to like any other.
			return wire.Address(mailbox.Noise(wire.AddressSize))
		}
		row = coverLane{own.Public, to.Contact, lane}
	}
	address := row.Lane.Next(window)
	coverLanes.Put(tx, to.Nym[:], row)
	return address
}

// Each recipient has a stream of her own, so conversations seldom wait for each other.
func (p *pairwise) Delay(slots, _ int) time.Duration {
	return time.Duration(slots)*p.Params().SlotGap.Duration() + p.blockDelay()
}
