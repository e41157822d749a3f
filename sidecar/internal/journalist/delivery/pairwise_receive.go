package delivery

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxCoverKeys bounds the cover keys that a sidecar listens to at once.
const MaxCoverKeys = 100_000

// heardKey is another member's cover key, with a lane to each of this member's contact keys.
type heardKey struct {
	Until wire.Time
	Lanes map[wire.Hash]mailbox.Lane
}

type queuedFetch struct {
	Awaited Awaited
	Until   wire.Time
}

const (
	heardKeys table.Of[heardKey] = "heard-cover-key"
	// The queue's keys are random, which shuffles cover in with real mail, also after time offline.
	fetchQueue table.Of[queuedFetch] = "fetch"
)

func (p *pairwise) Read(tx table.Tx, arrivals Arrivals) {
	p.watchQueue(tx)
	params := p.Params()
	if len(arrivals.CoverKeys) > 0 {
		room := MaxCoverKeys - len(heardKeys.Keys(tx, nil))
		for _, heard := range arrivals.CoverKeys[:max(0, min(room, len(arrivals.CoverKeys)))] {
			row, _ := heardKeys.Get(tx, heard.Key[:])
			row.Until = heard.At.Add(coverKeyLife*params.SlotGap + params.Window)
			heardKeys.Put(tx, heard.Key[:], row)
		}
	}
	notices := noticesOf(arrivals)
	if len(notices) == 0 {
		return
	}
	windows, written := arrivals.windows(params), notices.written()
	found := append(p.Mail.Await(tx, windows, written), p.awaitCover(tx, windows, written, arrivals.Last.Time)...)
	for _, awaited := range found {
		fetchQueue.Put(tx, mailbox.Noise(16), queuedFetch{awaited, arrivals.Last.Time.Add(params.Retention + params.Window)})
	}
}

// watchQueue warns once the queue has not emptied for so many periods awake. Both roles share it, so a hub
// that refuses fetches, or a peer who floods the pseudonym, slows the querier too. Nothing can be done
// about that here: to favour real mail, or to leave cover, would show the hub which is which.
func (p *pairwise) watchQueue(tx table.Tx) {
	const patience = 6
	now, period := p.Now(), p.Params().Period
	waiting := false
	fetchQueue.While(tx, nil, func([]byte, queuedFetch) bool { waiting = true; return false })
	p.backlog.Note(now, waiting, 2*period)
	if p.backlog.Total > max(patience*period, p.Params().ClockTolerance()) {
		p.Notices.Warn(tx, notice.MailDelayed)
	}
}

func (p *pairwise) awaitCover(tx table.Tx, windows mailbox.Windows, written func(wire.Address) bool, now wire.Time) (found []Awaited) {
	contacts := p.Contacts(tx)
	heardKeys.Each(tx, nil, func(key []byte, row heardKey) {
		lanes, changed := map[wire.Hash]mailbox.Lane{}, len(row.Lanes) != len(contacts)
		for _, contact := range contacts {
			name := wire.Sum(contact[:])
			lane, known := row.Lanes[name]
			if !known {
				var err error
				if lane, err = mailbox.CoverLane(contact, wire.PublicKey(key)); err != nil {
					row.Until = 0
					break
				}
			}
			addresses := lane.Find(windows, written)
			for _, address := range addresses {
				found = append(found, Awaited{Address: address})
			}
			lanes[name], changed = lane, changed || !known || len(addresses) > 0
		}
		if row.Until <= now {
			heardKeys.Delete(tx, key)
		} else if changed {
			heardKeys.Put(tx, key, heardKey{row.Until, lanes})
		}
	})
	return found
}

func (p *pairwise) fetchJobs(tx table.Tx) (jobs []schedule.Job) {
	// Fetches are spread out, so that those of one member do not arrive as a bunch.
	gap := func(dice schedule.Dice) time.Duration { return dice.Exponential(p.Params().Period.Duration() / 100) }
	fetchQueue.While(tx, nil, func([]byte, queuedFetch) bool {
		jobs = append(jobs, schedule.Job{Name: fmt.Sprint("fetch/", len(jobs)), Wait: gap, Run: p.fetch})
		return len(jobs) < workers
	})
	return jobs
}

// fetch ends with the queue, or when the line closes. The next read of the chain starts it again.
func (p *pairwise) fetch(ctx context.Context, _ schedule.Dice) error {
	line, open := p.Line()
	if !open {
		return schedule.Done
	}
	var key []byte
	var queued queuedFetch
	err := table.View(p.Store, func(tx table.Tx) {
		fetchQueue.While(tx, nil, func(candidate []byte, row queuedFetch) bool {
			if _, claimed := p.fetching.LoadOrStore(string(candidate), true); !claimed {
				key, queued = candidate, row
			}
			return key == nil
		})
	})
	defer p.fetching.Delete(string(key))
	if err != nil {
		return err
	}
	if key == nil {
		return schedule.Done
	}
	var sealed []byte
	var fetchErr error
	if line.Now < queued.Until {
		sealed, fetchErr = line.Hub.Mailbox(ctx, queued.Awaited.Address)
	}
	err = table.Update(p.Store, func(tx table.Tx) {
		fetchQueue.Delete(tx, key)
		if fetchErr != nil {
			fetchQueue.Put(tx, mailbox.Noise(16), queued)
		} else if len(queued.Awaited.Ref) > 0 {
			p.Mail.Deliver(tx, queued.Awaited.Ref, wire.Slot{Address: queued.Awaited.Address, Sealed: sealed})
		}
	})
	return errors.Join(fetchErr, err)
}
