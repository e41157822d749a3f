package board

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// collection is one publication of one pseudonym. Every sidecar fetches every filter, its own too,
// whatever it has searched for.
type collection struct {
	Publication wire.Publication
	// Until is zero while the publication is current.
	Until wire.Time
	// ListedAt and WantedAt are how far the chain had been read when its pseudonym, and it, appeared.
	ListedAt, WantedAt wire.Time
	// ArrivedIn is the window in which its filter came, and Late says that it was superseded by then.
	ArrivedIn wire.Time
	Late      bool
}

func (c collection) size() int64      { return int64(c.Publication.FilterSize) }
func (c collection) superseded() bool { return c.Until != 0 }

const (
	collections table.Of[collection] = "collection"
	// missingFilters has the key of each collection whose filter is not in the cache.
	missingFilters table.Of[bool] = "missing-filter"
)

func collectionKey(nym wire.Nym, filter wire.Hash) []byte { return slices.Concat(nym[:], filter[:]) }

func wantFilter(tx table.Tx, nym wire.Nym, shape wire.Publication, until wire.Time) {
	key := collectionKey(nym, shape.Filter)
	row, known := collections.Get(tx, key)
	if known && until != 0 {
		return
	}
	if !known {
		now := chain.Get(tx).Cursor.Time
		row = collection{ListedAt: now, WantedAt: now}
		collections.Each(tx, nym[:], func(_ []byte, other collection) { row.ListedAt = other.ListedAt })
		missingFilters.Put(tx, key, true)
	}
	row.Publication, row.Until = shape, until
	collections.Put(tx, key, row)
}

func retireFilter(tx table.Tx, nym wire.Nym, shape wire.Publication, until wire.Time) {
	key := collectionKey(nym, shape.Filter)
	row, _ := collections.Get(tx, key)
	row.Publication, row.Until = shape, until
	collections.Put(tx, key, row)
}

// Held implements crossing.Collections.
func (b *Board) Held(tx table.Tx, owner wire.Nym, filter wire.Hash) (wire.Publication, bool) {
	key := collectionKey(owner, filter)
	row, known := collections.Get(tx, key)
	return row.Publication, known && !missingFilters.Has(tx, key)
}

// Filter implements crossing.Collections.
func (b *Board) Filter(hash wire.Hash) ([]byte, error) { return b.filters.Get(hash) }

func (b *Board) filterJobs(tx table.Tx) (jobs []schedule.Job) {
	var missing bool
	missingFilters.While(tx, nil, func([]byte, bool) bool { missing = true; return false })
	due := missing && readRation(tx, b.Params().Window).hasWork()
	b.Notices.Set(notice.CollectionsWaiting, missing && !due)
	if !due && b.cacheIsChecked(tx) {
		return nil
	}
	failures, withheld := 0, false
	return []schedule.Job{{
		Name: "filters",
		Wait: func(dice schedule.Dice) time.Duration {
			// The wait stops growing at about a period, or new filters would wait behind one that never comes.
			return b.Periods(float64(int(1)<<min(failures, 7)) / 100)(dice)
		},
		Run: func(ctx context.Context, dice schedule.Dice) error {
			err := b.fetchFilters(ctx, dice, withheld)
			withheld = errors.Is(err, errNoFilters)
			if failures++; err == nil {
				failures = 0
			}
			return err
		},
	}}
}

var errNoFilters = errors.New("the hub gave none of the filters asked for")

// fetchFilters gets one page. After one was withheld the choice is random, so a filter that never
// comes holds up no other.
func (b *Board) fetchFilters(ctx context.Context, dice schedule.Dice, withheld bool) error {
	line, open := b.ReadLine()
	if !open {
		return schedule.Done
	}
	var filters *ration
	var checked bool
	err := table.Update(b.Store, func(tx table.Tx) {
		checked, filters = b.cacheIsChecked(tx), readRation(tx, line.Epoch.Params.Window)
		filters.forget(tx)
	})
	if err != nil {
		return err
	}
	if !checked {
		return b.checkCache()
	}
	if withheld {
		filters.shuffle(dice)
	} else {
		filters.order(dice)
	}
	var hashes []wire.Hash
	wanting := map[wire.Hash][]wanted{}
	for _, filter := range filters.page() {
		hash := filter.Publication.Filter
		if wanting[hash] == nil {
			hashes = append(hashes, hash)
		}
		wanting[hash] = append(wanting[hash], filter)
	}
	if len(hashes) == 0 {
		return schedule.Done
	}
	page, err := line.Hub.Filters(ctx, hashes)
	if err != nil {
		return err
	}
	arrived, err := b.keepFilters(page, wanting)
	if err != nil {
		return err
	}
	defer b.follower.FiltersArrived()
	return table.Update(b.Store, func(tx table.Tx) { filters.settle(tx, arrived) })
}

func (b *Board) keepFilters(page [][]byte, wanting map[wire.Hash][]wanted) (arrived []wanted, err error) {
	for _, encoded := range page {
		hash := wire.Sum(encoded)
		if wanting[hash] == nil {
			continue
		}
		if err := b.filters.Put(hash, encoded); err != nil {
			b.Notices.Raise(notice.StorageFailing)
			return nil, err
		}
		arrived = append(arrived, wanting[hash]...)
		delete(wanting, hash)
	}
	if len(arrived) == 0 {
		return nil, errNoFilters
	}
	return arrived, nil
}

// checkCache removes the filters that no collection needs, and asks again for those that are lost or
// damaged. It runs at each start and once a window, on the job that fetches, so the two never race.
func (b *Board) checkCache() error {
	var tidiedAt wire.Time
	var keys, lost [][]byte
	if err := table.View(b.Store, func(tx table.Tx) { keys, tidiedAt = collections.Keys(tx, nil), chain.Get(tx).TidiedAt }); err != nil {
		return err
	}
	wanted := map[wire.Hash]bool{}
	for _, key := range keys {
		hash := wire.Hash(key[len(wire.Nym{}):])
		wanted[hash] = true
		if _, err := b.filters.Get(hash); err != nil {
			lost = append(lost, key)
		}
	}
	err := errors.Join(b.filters.Keep(wanted), table.Update(b.Store, func(tx table.Tx) {
		for _, key := range lost {
			missingFilters.Put(tx, key, true)
		}
	}))
	if err == nil {
		b.cacheCheckedAt.Store(&tidiedAt)
	}
	return err
}

func (b *Board) cacheIsChecked(tx table.Tx) bool {
	at := b.cacheCheckedAt.Load()
	return at != nil && *at == chain.Get(tx).TidiedAt
}
