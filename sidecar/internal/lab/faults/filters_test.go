//go:build faults

package faults

import (
	"encoding/binary"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/board"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// largest gives a pseudonym a fresh filter of the largest size.
func largest(member stranger) stranger {
	member.Filter = make([]byte, filter.Size(filter.MaxCapacity))
	at := copy(member.Filter, "DSTF\x01")
	binary.BigEndian.PutUint32(member.Filter[at:], filter.MaxCapacity)
	copy(member.Filter[at+4:], mailbox.Noise(16))
	return member
}

func (r *rig) publishAs(member stranger, sequence uint64) {
	r.T.Helper()
	record := r.record(member, func(record *wire.Record) { record.Sequence = sequence })
	response := r.call(wire.RouteEntries, wire.Post{Entry: record, Filter: member.Filter})
	require.Equal(r.T, http.StatusNoContent, response.Status, string(response.Body))
}

// floodOfFilters publishes more than a day's budget as a day begins.
func (r *rig) floodOfFilters() (flood []stranger) {
	r.other.Asleep, r.owner.Asleep = true, true
	r.Pass(r.Now().Truncate(virtualnet.Day).Add(virtualnet.Day).Sub(r.Now()))
	for range 5 {
		flood = append(flood, largest(newStranger([]string{marsh})))
		r.publishAs(flood[len(flood)-1], 1)
	}
	return flood
}

func TestAFloodOfFiltersIsFetchedWithinTheBudgetAndShowsAsUnanswered(t *testing.T) {
	r := pooledRig(t)
	r.other.Asleep, r.owner.Asleep = true, true
	id, entry, query := r.postedSearch(r.asker, marsh)
	flood := r.floodOfFilters()
	for _, member := range flood {
		r.post(wire.KindReplies, []wire.Reply{r.reply(member, entry.ID(), query)})
	}
	received := 0
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		if request.Route == wire.RouteFilters {
			received += len(response.Body)
		}
	}
	r.Pass(12 * time.Hour)
	Check(t, r.asker.Restart())
	r.Pass(11 * time.Hour)
	require.LessOrEqual(t, received, board.BaseBudget)
	found := Must(r.asker.GetSearch(id))
	require.Equal(t, []int{len(flood) + 2, len(flood) - 1}, []int{found.Asked, found.Answered})
	require.True(t, Has(r.asker.Member, notice.CollectionsWaiting))

	r.Pass(virtualnet.Day)
	require.Equal(t, len(flood), Must(r.asker.GetSearch(id)).Answered)
	require.False(t, Has(r.asker.Member, notice.CollectionsWaiting))
}

func TestTheBudgetForFiltersTiesAReaderToNoSearch(t *testing.T) {
	t.Parallel()
	live := func(searches, withheld bool) (filters, others []string) {
		r := newRig(t, slowConfig(wire.Pooled))
		r.floodOfFilters()
		if withheld {
			r.Intercept = only(r.asker, always(answerWith([][]byte{})), wire.RouteFilters)
		}
		r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
			seen := fmt.Sprint(request.At, request.Route, len(request.Body))
			if request.Route == wire.RouteFilters {
				filters = append(filters, fmt.Sprint(seen, len(response.Body)))
			} else {
				others = append(others, seen)
			}
		}
		for range 3 {
			if searches {
				r.Ask(r.asker.Member, marsh)
			}
			r.Pass(12 * time.Hour)
		}
		return filters, others
	}
	filters, others := live(true, false)
	require.Len(t, filters, 5)
	withoutSearches, _ := live(false, false)
	require.Equal(t, filters, withoutSearches)
	_, withoutFilters := live(true, true)
	require.Equal(t, others, withoutFilters)
}
