package board_test

import (
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestOwnersAnswerWhenTheyReturnAndNewcomersReadAPrunedBoard(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	net.Pass(10 * virtualnet.Day)
	owner.Asleep = true
	id := net.Ask(asker, Marsh)
	net.Pass(5 * virtualnet.Day)
	early := Must(asker.GetSearch(id))
	Expect(t, "answers while the owner is away", []int{early.Asked, early.Answered, len(early.Matches)}, []int{2, 1, 0})
	owner.Asleep = false
	Expect(t, "matches", Counts(net.Results(asker, id).Matches), map[string][]int{Nym(owner): {2, 2}})

	owner.Asleep = true
	net.Pass(9 * virtualnet.Day)
	newcomer := net.Join("newcomer")
	net.Settle()
	Expect(t, "members that the newcomer knows", len(newcomer.Members()), 3)
	owner.Asleep = false
	Expect(t, "her matches", len(net.Results(newcomer, net.Ask(newcomer, Marsh)).Matches), 2)
	Expect(t, "the owner is told what she missed", Has(owner, notice.MissedHistory), true)
}

func TestLostFiltersAreAllFetchedAgainWithoutASearch(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	asker.Config.Filters = &filtercache.Memory{}
	Check(t, asker.Restart())
	net.Pass(6 * time.Hour)
	for _, member := range net.Members {
		_, err := asker.Config.Filters.Get(Must(member.Publication()).Filter)
		Check(t, err)
	}
	fetches := CountRequests(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteFilters })
	Expect(t, "matches", Counts(net.Results(asker, net.Ask(asker, Marsh)).Matches), map[string][]int{Nym(owner): {2, 2}})
	Expect(t, "fetches that the search caused", *fetches, 0)
}

func TestTheHubCannotMakeAReaderAnnounceHerPseudonym(t *testing.T) {
	net, asker, _, _ := Trio(t, Config(wire.Pooled))
	net.Pass(virtualnet.Day)
	lies := 3
	net.Intercept = func(request virtualnet.Request, forward virtualnet.Forward) virtualnet.Response {
		if request.From == asker && request.Route == wire.RouteBlocks && lies > 0 {
			asked := Must(wire.Decode[wire.BlocksRequest](request.Body))
			request.Body = wire.Encode(wire.BlocksRequest{MailAfter: asked.MailAfter})
			lies--
		}
		return forward(request)
	}
	records := CountRequests(net, asker, func(r virtualnet.Request) bool { entry, _ := r.Entry(); return entry.Kind == wire.KindRecord })
	net.Pass(18 * time.Hour)
	Expect(t, "lies left, and records posted", []int{lies, *records}, []int{0, 0})
	Expect(t, "she is warned", Has(asker, notice.HubInconsistent), true)
}
