// Package sizing chooses a schedule for a network's size, and says what a schedule will cost.
// It is arithmetic, which package simulate checks against real sidecars.
package sizing

import (
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	day      = 24 * time.Hour
	megabyte = 1e6

	// TorBytesPerCircuit is what Tor adds to a request on a fresh circuit. docs/operators/performance.md has the method.
	TorBytesPerCircuit = 24_000
	// OwnersDailyCap is how many searches an owner answers in a day, unless she chooses otherwise.
	OwnersDailyCap = 2000

	// The sizes of what is sent, with HTTP headers and stamps.
	requestBytes = TorBytesPerCircuit + 700
	queryBytes   = 2000
	recordBytes  = 650
	tokenBytes   = 520
	// pollsPerSearch is over a search's whole life.
	pollsPerSearch = 50

	// rowBytes is what the hub counts for a row, beside its content.
	rowBytes = 64
	// fullFilterBytes is for 1,000 documents of 100 names. The hub may hold two for each member.
	fullFilterBytes = 400_000
	// storageMargin keeps honest use clear of the level at which the hub warns, and of its other shares' reserves.
	storageMargin = 1.6

	rsaSigning = 6 * time.Millisecond
	// A private fetch takes the hub pirFetch, and pirEntry more for each slot that it holds.
	pirFetch = 700 * time.Millisecond
	pirEntry = 4600 * time.Nanosecond
)

// Network is what the forecast is for.
type Network struct {
	Members     int
	EpochLength time.Duration
	// FreeTraffic is for trials, whose schedules may need more tokens than a quota can hold.
	FreeTraffic bool
}

// Forecast is for members who are always online.
type Forecast struct {
	// Answer is the mean time from making a search to holding one owner's result.
	Answer time.Duration
	// Message is the mean time from writing one to its being there to read.
	Message time.Duration
	// DailyMB is for a member, with Tor's bytes, if each searches once a day.
	DailyMB float64

	// The rest is for members who all use their whole quota.

	// SearchesADay is what each owner is asked to answer.
	SearchesADay int
	// StorageCap is what the hub should be allowed, in bytes.
	StorageCap           int64
	HubRequestsPerSecond float64
	// PIRCores is how many of the hub's cores private fetches keep busy.
	PIRCores float64
	// Signing is an issuer's processor time for all members' RSA tokens of one epoch.
	Signing time.Duration
}

func aDay(gap wire.Span) float64 { return float64(day) / float64(gap.Duration()) }

func (n Network) days() float64 { return float64(n.EpochLength) / float64(day) }

// Predict works out what members and servers will see.
func (n Network) Predict(params wire.Params) Forecast {
	members, period := float64(n.Members), params.Period.Duration()
	searches := members * float64(params.Quotas[wire.ForSearch]) / n.days()
	mail := n.mailOf(params)
	// Posting, sealing and reading each take about half a period. Polls then come a third as far apart as the search is old.
	replied := period*25/16 + params.ReplyGap.Duration()
	requests := 2*aDay(params.Period) + mail.requests + batches(params, members) + pollsPerSearch
	tokens := float64(params.Quotas[wire.ForSearch] + params.Quotas[wire.ForRecord] + params.Quotas[wire.ForTraffic])
	perMember := queryBytes + 2*wire.ReplySize + recordBytes*aDay(params.Window)
	kept := float64(params.Retention+params.Window) / float64(wire.SpanOf(day))
	stored := kept*(searches*(members*(wire.ReplySize+rowBytes)+queryBytes)+mail.hubBytes) + 2*members*fullFilterBytes
	return Forecast{
		Answer:               replied * 7 / 6,
		Message:              mail.wait + period*9/8,
		DailyMB:              (requests*requestBytes + mail.bytes + members*perMember + tokens*tokenBytes/n.days()) / megabyte,
		SearchesADay:         int(math.Ceil(searches)),
		StorageCap:           int64(storageMargin * stored),
		HubRequestsPerSecond: members * requests / day.Seconds(),
		PIRCores:             mail.cores,
		Signing:              time.Duration(members*tokens) * rsaSigning,
	}
}

// batches is how many an owner sends in a day: a turn with no search waiting sends nothing.
func batches(params wire.Params, searches float64) float64 {
	turns := aDay(params.ReplyGap + params.Period/2)
	return turns * searches / (turns + searches)
}

// mail is one member's day of slots. hubBytes and cores are the whole network's.
type mail struct {
	wait                             time.Duration
	requests, bytes, hubBytes, cores float64
}

func (n Network) mailOf(params wire.Params) mail {
	members, slots, gap := float64(n.Members), aDay(params.SlotGap), params.SlotGap.Duration()
	const storedSlot = wire.PoolItemSize + 3*rowBytes
	switch params.Delivery {
	case wire.Pairwise:
		sent := slots * (members - 1)
		bytes := 2*sent*wire.SlotSize + members*sent*wire.NoticeSize
		return mail{wait: gap, requests: 2 * sent, bytes: bytes, hubBytes: members * sent * storedSlot}
	case wire.PIR:
		held := min(members*slots/aDay(params.Retention+params.Window/2), pir.MaxEntries)
		request, response, _ := pir.Sizes(0, max(int(held), 1)) // within its range
		return mail{
			wait: 4 * gap, requests: 2 * slots, hubBytes: members * slots * storedSlot,
			bytes: slots * (wire.SlotSize + float64(request+response) + members*wire.NoticeSize),
			cores: members * slots * (pirFetch.Seconds() + held*pirEntry.Seconds()) / day.Seconds(),
		}
	}
	// A conversation has one of the member's two streams.
	return mail{wait: 2 * gap, requests: slots, bytes: slots * (members + 1) * wire.PoolItemSize, hubBytes: members * slots * storedSlot}
}
