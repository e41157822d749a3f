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
}

const (
	collections table.Of[collection] = "collection"
	// missingFilters has the key of each collection whose filter is not in the cache.
	missingFilters table.Of[bool] = "missing-filter"
)

func collectionKey(nym wire.Nym, filter wire.Hash) []byte { return slices.Concat(nym[:], filter[:]) }

func wantFilter(tx table.Tx, nym wire.Nym, shape wire.Publication, until wire.Time) {
	key := collectionKey(nym, shape.Filter)
	if !collections.Has(tx, key) {
		missingFilters.Put(tx, key, true)
	} else if until != 0 {
		return
	}
	collections.Put(tx, key, collection{shape, until})
}

func retireFilter(tx table.Tx, nym wire.Nym, shape wire.Publication, until wire.Time) {
	collections.Put(tx, collectionKey(nym, shape.Filter), collection{shape, until})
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
	if !missing && b.cacheIsChecked(tx) {
		return nil
	}
	failures := 0
	return []schedule.Job{{
		Name: "filters",
		Wait: func(dice schedule.Dice) time.Duration {
			// The wait stops growing at about a period, or new filters would wait behind one that never comes.
			return b.Periods(float64(int(1)<<min(failures, 7)) / 100)(dice)
		},
		Run: func(ctx context.Context, dice schedule.Dice) error {
			err := b.fetchFilters(ctx, dice)
			if failures++; err == nil {
				failures = 0
			}
			return err
		},
	}}
}

var errNoFilters = errors.New("the hub gave none of the filters asked for")

// fetchFilters gets one page. The choice is random, so a filter that never comes holds up no other.
func (b *Board) fetchFilters(ctx context.Context, dice schedule.Dice) error {
	line, open := b.ReadLine()
	if !open {
		return schedule.Done
	}
	var hashes []wire.Hash
	var checked bool
	wanting := map[wire.Hash][][]byte{}
	err := table.Update(b.Store, func(tx table.Tx) {
		checked = b.cacheIsChecked(tx)
		missing, size := missingFilters.Keys(tx, nil), 0
		dice.Shuffle(len(missing), func(a, b int) { missing[a], missing[b] = missing[b], missing[a] })
		for _, key := range missing {
			if size >= wire.PageTarget || len(hashes) == wire.MaxFiltersPerFetch {
				break
			}
			row, wanted := collections.Get(tx, key)
			if !wanted || (row.Until != 0 && row.Until <= line.Now) {
				missingFilters.Delete(tx, key)
				collections.Delete(tx, key)
				continue
			}
			if hash := row.Publication.Filter; wanting[hash] == nil {
				hashes, size = append(hashes, hash), size+int(row.Publication.FilterSize)
			}
			wanting[row.Publication.Filter] = append(wanting[row.Publication.Filter], key)
		}
	})
	if err != nil {
		return err
	}
	if !checked {
		return b.checkCache()
	}
	if len(hashes) == 0 {
		return schedule.Done
	}
	filters, err := line.Hub.Filters(ctx, hashes)
	if err != nil {
		return err
	}
	return b.keepFilters(filters, wanting)
}

func (b *Board) keepFilters(filters [][]byte, wanting map[wire.Hash][][]byte) error {
	var arrived [][]byte
	for _, encoded := range filters {
		if hash := wire.Sum(encoded); wanting[hash] != nil {
			if err := b.filters.Put(hash, encoded); err != nil {
				b.Notices.Raise(notice.StorageFailing)
				return err
			}
			arrived = append(arrived, wanting[hash]...)
			delete(wanting, hash)
		}
	}
	if len(arrived) == 0 {
		return errNoFilters
	}
	defer b.follower.FiltersArrived()
	return table.Update(b.Store, func(tx table.Tx) {
		for _, key := range arrived {
			missingFilters.Delete(tx, key)
		}
	})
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
