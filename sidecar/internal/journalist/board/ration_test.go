package board

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var (
	day         = wire.SpanOf(24 * time.Hour)
	emptySize   = filter.Size(1000)
	fullSize    = filter.Size(100_000)
	largestSize = filter.Size(filter.MaxCapacity)
)

// shelf is one reader's rows, and a hub that gives whatever she asks for.
type shelf struct {
	t       *testing.T
	store   table.Store
	dice    schedule.Dice
	now     wire.Time
	current map[wire.Nym]wire.Publication
}

func newShelf(t *testing.T) *shelf {
	return &shelf{
		t: t, store: table.NewMemory(), dice: schedule.Dice{Rand: rand.New(rand.NewPCG(1, 2))},
		now: wire.Time(20_000 * day), current: map[wire.Nym]wire.Publication{},
	}
}

func (s *shelf) update(write func(table.Tx)) { require.NoError(s.t, table.Update(s.store, write)) }

func pseudonym(number int) wire.Nym { return wire.Nym{byte(number), byte(number >> 8)} }

// publish gives the key of the new collection.
func (s *shelf) publish(number, size int) []byte {
	nym := pseudonym(number)
	shape := wire.Publication{Filter: wire.Hash(mailbox.Noise(32)), FilterSize: uint32(size)}
	s.now++
	s.update(func(tx table.Tx) {
		if old, known := s.current[nym]; known {
			retireFilter(tx, nym, old, s.now.Add(15*day))
		}
		wantFilter(tx, nym, shape, 0)
	})
	s.current[nym] = shape
	return collectionKey(nym, shape.Filter)
}

// read reads the chain up to now, which is the joining if it is the first time, and returns the bytes fetched.
func (s *shelf) read() (fetched int) {
	s.update(func(tx table.Tx) {
		state := chain.Get(tx)
		state.Cursor.Time = s.now
		if state.JoinedAt == 0 {
			state.JoinedAt = s.now
		}
		chain.Set(tx, state)
		for r := readRation(tx, day); r.hasWork(); r = readRation(tx, day) {
			r.forget(tx)
			r.order(s.dice)
			page := r.page()
			for _, arrived := range page {
				fetched += int(arrived.size())
			}
			r.settle(tx, page)
		}
	})
	return fetched
}

func (s *shelf) readAfter(days wire.Span) int {
	s.now = s.now.Add(days * day)
	return s.read()
}

func (s *shelf) holds(key []byte) (held bool) {
	s.update(func(tx table.Tx) { held = collections.Has(tx, key) && !missingFilters.Has(tx, key) })
	return held
}

func TestAnHonestNetworkOfAThousandComesAtOnce(t *testing.T) {
	for what, size := range map[string]func(number int) int{
		"alike": func(int) int { return fullSize },
		"few large": func(number int) int {
			if number < 50 {
				return largestSize
			}
			return emptySize
		},
	} {
		s, total := newShelf(t), 0
		for number := range 1000 {
			s.publish(number, size(number))
			total += size(number)
		}
		require.Greater(t, total, 375_000_000)
		require.Equal(t, total, s.read(), what)
	}
}

func TestOneMembersRecordTokensCostABoundedAmountEachDay(t *testing.T) {
	s := newShelf(t)
	const small, newcomer, longStanding = 100, 101, 102
	for number := range 3 {
		s.publish(longStanding+number, emptySize)
	}
	s.publish(small, emptySize)
	s.read()
	s.readAfter(3)
	for number := range 24 {
		s.publish(number, largestSize)
	}
	honest := [][]byte{s.publish(newcomer, filter.Size(500_000))}
	for number := range 3 {
		honest = append(honest, s.publish(longStanding+number, largestSize))
	}
	const budget = BaseBudget + 29*BudgetPerPseudonym
	total := s.read()
	require.LessOrEqual(t, total, budget)
	for _, key := range honest {
		require.True(t, s.holds(key))
	}
	require.Zero(t, s.read())

	late := s.publish(small, fullSize)
	require.Equal(t, fullSize, s.read(), "a small filter needs no budget")
	require.True(t, s.holds(late))

	for range 6 {
		fetched := s.readAfter(1)
		require.LessOrEqual(t, fetched, budget)
		total += fetched
	}
	require.Equal(t, 27*largestSize+filter.Size(500_000), total, "all come in the end")
}

func TestSupersededFiltersDoNotMultiplyTheCost(t *testing.T) {
	s := newShelf(t)
	s.read()
	var published [][]byte
	for range 24 {
		published = append(published, s.publish(1, largestSize))
	}
	total := 0
	for range 16 {
		total += s.readAfter(1)
	}
	require.Equal(t, 2*largestSize, total)
	require.True(t, s.holds(published[0]) && s.holds(published[23]))

	for range 10 {
		s.publish(2, fullSize)
	}
	require.Equal(t, 10*fullSize, s.readAfter(1), "replies may name any of an ordinary owner's")
}

func TestOnePseudonymCannotTakeADaysBudget(t *testing.T) {
	s, total := newShelf(t), 0
	s.read()
	for range 24 {
		s.publish(1, largestSize)
		total += s.read()
	}
	require.Equal(t, 2*largestSize, total)
}

func TestNeitherRevokingNorAChainThatGoesBackReturnsTheBudget(t *testing.T) {
	s := newShelf(t)
	s.read()
	for number := range 8 {
		s.publish(number, largestSize)
	}
	require.Equal(t, 4*largestSize, s.readAfter(1))
	require.Zero(t, s.readAfter(-1))
	s.update(func(tx table.Tx) { collections.Clear(tx, nil) })
	s.publish(9, largestSize)
	require.Zero(t, s.readAfter(1))
	require.Equal(t, largestSize, s.readAfter(1))
}
