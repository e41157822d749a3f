package journalist

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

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

const (
	// stalePeriods is how long a sidecar keeps sending without news from the chain.
	stalePeriods = 6
	headTries    = 3
)

var errInconsistent = errors.New("the hub showed two connections different chains")

// reader alternates between fetching a page and confirming it. It runs on one job, so it needs no lock.
type reader struct {
	*Journalist
	fetched   *checkedPage
	askedAt   wire.Time
	headTries int
	// The local time of the last run, and whether that run left pages unread.
	lastRun time.Time
	behind  bool
}

func (j *Journalist) syncJob() schedule.Job {
	r := &reader{Journalist: j}
	return schedule.Job{Name: "sync", Wait: r.wait, Run: r.run}
}

func (r *reader) wait(dice schedule.Dice) time.Duration {
	period := r.params().Period.Duration()
	switch {
	case r.fetched != nil || r.behind:
		// The pause mixes this request for the head with other members'.
		return dice.Between(0, period/16)
	case r.config.Now().Round(0).Sub(r.lastRun) > period:
		return dice.Between(0, period/4)
	}
	return dice.Between(period/2, period*11/8)
}

func (r *reader) run(ctx context.Context, _ schedule.Dice) (err error) {
	slept := r.config.Now().Round(0).Sub(r.lastRun) > r.params().Period.Duration()
	defer func() { r.lastRun = r.config.Now().Round(0) }()
	r.behind = false
	if r.fetched == nil || slept {
		r.askedAt, r.headTries = r.localNow(), 0
		r.fetched, err = r.fetch(ctx)
	} else {
		err = r.confirm(ctx)
	}
	return r.noteSync(err)
}

func (r *reader) fetch(ctx context.Context) (*checkedPage, error) {
	line, open := r.readLine()
	if !open {
		return nil, nil
	}
	view := r.view()
	asked := wire.BlocksRequest{MailAfter: math.MaxInt64}
	if cursor := view.chain.Cursor; cursor.Number != 0 {
		asked = wire.BlocksRequest{After: cursor.Number, Hash: cursor.Hash(), MailAfter: view.chain.MailAfter}
	}
	page, err := line.Hub.Blocks(ctx, asked)
	if err != nil || (asked.After == 0 && len(page.Blocks) == 0) {
		return nil, err
	}
	return checkPage(page, asked, view)
}

// confirm asks for the head over another circuit, and only then acts on the page.
func (r *reader) confirm(ctx context.Context) error {
	page := r.fetched
	r.fetched = nil
	line, open := r.readLine()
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
	params := line.Epoch.Params
	// The head was sealed half a period ago, on average.
	offset := wire.Span(page.tip.Time-r.localNow()) + params.Period/2
	advanced := page.tip.Time > r.view().chain.HeadTime
	lag := wire.Span(head.Number-page.tip.Number) * params.Period
	wrongClock := offset > params.Window || (advanced && -offset-lag > params.Window)
	heldBack := lag > wire.Span(r.localNow()-r.askedAt)+stalePeriods/2*params.Period
	stale := heldBack || (!advanced && r.now() > page.tip.Time.Add(stalePeriods*params.Period))
	if lag > 0 {
		// Only the head sets the clock. A hub that could slow one reader's would know her requests at an epoch's turn.
		offset = r.view().chain.Offset
	}
	r.troubles.set(ClockWrong, wrongClock, r.config.Now())
	r.troubles.set(HubStale, stale, r.config.Now())
	if wrongClock {
		return nil
	}
	if err := r.apply(page, offset, params); err != nil {
		return err
	}
	r.troubles.clear(StorageFailing, HubUnreachable)
	if r.behind = !page.reachesTip; !r.behind && !stale {
		r.freshAt.Store(int64(r.localNow()))
	}
	return nil
}

func (r *reader) noteSync(failure error) error {
	var warning NoticeCode
	_, storage := errors.AsType[table.StorageError](failure)
	switch {
	case failure == nil || storage:
		return failure
	case errors.Is(failure, errManifestConflict):
		warning = ManifestConflict
	case errors.Is(failure, errInconsistent) || errors.Is(failure, wire.ErrForged) || errors.Is(failure, wire.ErrMalformed):
		warning = HubInconsistent
	case errors.Is(failure, errUnknownEpoch):
		r.troubles.raise(ClockWrong, r.config.Now())
		return failure
	default:
		r.troubles.raise(HubUnreachable, r.config.Now())
		return failure
	}
	return errors.Join(fmt.Errorf("refusing the hub's chain: %w", failure), table.Update(r.store, func(tx table.Tx) { r.warn(tx, warning) }))
}
