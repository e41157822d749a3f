package board

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// chainState is how far the hub's chain has been read.
type chainState struct {
	Cursor wire.Header
	// MailAfter is the time up to which notices and pool were read, or came before joining.
	MailAfter wire.Time
	// Offset is the network's time less the laptop's.
	Offset wire.Span
	// JoinedAt and VisibleAt are when the chain was first read, and the boundary after that.
	JoinedAt, VisibleAt wire.Time
	// ConfirmedEpoch is the last epoch whose manifest the chain was seen to name.
	ConfirmedEpoch uint32
	HeadTime       wire.Time
	SyncedAt       wire.Time
	CaughtUp       bool
	// TidiedAt is the window in which old rows were last dropped.
	TidiedAt wire.Time
	// StrangersRevoked counts revocations of pseudonyms whose record was never seen.
	StrangersRevoked int
	RosterChanges    uint64
}

const chain table.One[chainState] = "chain"

const headTries = 3

var errInconsistent = errors.New("the hub showed two connections different chains")

// reader alternates between fetching a page and confirming it. It runs on one job, so it needs no lock.
type reader struct {
	*Board
	fetched   *checkedPage
	askedAt   wire.Time
	headTries int
	// The local time of the last run, and whether that run left pages unread.
	lastRun time.Time
	behind  bool
	clock   clockWatch
	// unfresh runs from a confirmed page that left her behind until one that does not.
	unfresh schedule.Stopwatch
}

func (b *Board) syncJob() schedule.Job {
	r := &reader{Board: b}
	return schedule.Job{Name: "sync", Wait: r.wait, Run: r.run}
}

func (r *reader) wait(dice schedule.Dice) time.Duration {
	period := r.Params().Period.Duration()
	switch {
	case r.fetched != nil || r.behind:
		// The pause mixes this request for the head with other members'.
		return dice.Between(0, period/16)
	case r.Clock().Round(0).Sub(r.lastRun) > period:
		return dice.Between(0, period/4)
	}
	return dice.Between(period/2, period*11/8)
}

func (r *reader) run(ctx context.Context, _ schedule.Dice) (err error) {
	slept := r.Clock().Round(0).Sub(r.lastRun) > r.Params().Period.Duration()
	defer func() { r.lastRun = r.Clock().Round(0) }()
	r.unfresh.Tick(r.LocalNow(), 2*r.Params().Period)
	r.behind = false
	if r.fetched == nil || slept {
		r.askedAt, r.headTries = r.LocalNow(), 0
		r.fetched, err = r.fetch(ctx)
	} else {
		err = r.confirm(ctx)
	}
	return r.noteSync(err)
}

func (r *reader) fetch(ctx context.Context) (*checkedPage, error) {
	line, open := r.ReadLine()
	if !open {
		return nil, nil
	}
	state, err := r.storedChain()
	if err != nil {
		return nil, err
	}
	asked := wire.BlocksRequest{MailAfter: math.MaxInt64}
	if cursor := state.Cursor; cursor.Number != 0 {
		asked = wire.BlocksRequest{After: cursor.Number, Hash: cursor.Hash(), MailAfter: state.MailAfter}
	}
	page, err := line.Hub.Blocks(ctx, asked)
	if err != nil || (asked.After == 0 && len(page.Blocks) == 0) {
		return nil, err
	}
	return checkPage(page, asked, state.Cursor, r.View().Epochs)
}

// confirm asks for the head over another circuit, and only then acts on the page.
func (r *reader) confirm(ctx context.Context) error {
	page := r.fetched
	r.fetched = nil
	line, open := r.ReadLine()
	if !open {
		return nil
	}
	head, err := line.Hub.Head(ctx)
	if r.headTries++; err != nil {
		if r.headTries < headTries {
			r.fetched = page
		}
		return err
	}
	if !head.Confirms(page.tip.Number, page.tip.Hash()) {
		return errInconsistent
	}
	state, err := r.storedChain()
	if err != nil {
		return err
	}
	params := line.Epoch.Params
	lag := wire.Span(head.Number-page.tip.Number) * params.Period
	reading := readClock(page.tip, lag, state, r.LocalNow(), params)
	wrongClock := reading.beyondRepair(params)
	r.Notices.Set(notice.ClockWrong, wrongClock)
	if wrongClock {
		return nil
	}
	offset, stale := r.clock.judge(reading, r.View().Offset, params)
	heldBack := lag > wire.Span(r.LocalNow()-r.askedAt)+crossing.StalePeriods/2*params.Period
	stale = stale || heldBack
	// She sends nothing until she has caught up, so a hub could silence her with short, slow or failing pages.
	keptBehind := r.unfresh.Total > max(crossing.StalePeriods*params.Period, params.ClockTolerance())
	r.unfresh.Note(r.LocalNow(), stale || !page.reachesTip, 2*params.Period)
	if keptBehind {
		if err := table.Update(r.Store, func(tx table.Tx) { r.Notices.Warn(tx, notice.HeldBack) }); err != nil {
			return err
		}
	}
	r.Notices.Set(notice.HubStale, stale || (keptBehind && !page.reachesTip))
	if err := r.apply(page, offset, params); err != nil {
		return err
	}
	r.Notices.Clear(notice.StorageFailing, notice.HubUnreachable)
	if r.behind = !page.reachesTip; !r.behind && !stale {
		r.freshAt.Store(int64(r.LocalNow()))
	}
	return r.Resume()
}

func (r *reader) noteSync(failure error) error {
	var warning notice.Code
	_, storage := errors.AsType[table.StorageError](failure)
	switch {
	case failure == nil || storage:
		return failure
	case errors.Is(failure, errManifestConflict):
		warning = notice.ManifestConflict
	case errors.Is(failure, errInconsistent) || errors.Is(failure, wire.ErrForged) || errors.Is(failure, wire.ErrMalformed):
		warning = notice.HubInconsistent
	case errors.Is(failure, errUnknownEpoch):
		r.Notices.Raise(notice.ClockWrong)
		return failure
	default:
		r.Notices.Raise(notice.HubUnreachable)
		return failure
	}
	return errors.Join(fmt.Errorf("refusing the hub's chain: %w", failure), table.Update(r.Store, func(tx table.Tx) { r.Notices.Warn(tx, warning) }))
}
