package netsetup

import (
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	day = 24 * time.Hour

	DefaultEpochLength = 30 * day
	// signedAhead bounds what a thief of a service's folder gets. It is twice the notice of renewal.
	signedAhead = 180 * day
	// MaxEpochs bounds a network's life: a hundred years of default epochs.
	MaxEpochs = 1200

	defaultSearches = 50
	defaultRecords  = 24

	// trafficMargin leaves room for the luck of a Poisson schedule and for lost tokens.
	trafficMargin = 2
	// slotsPerCoverKey and restartsPerDay say how often a pairwise sidecar posts a cover key.
	slotsPerCoverKey = 4
	restartsPerDay   = 4
)

// DefaultEpochs is how many epochs of that length are signed at a time: half a year's worth, but 2 to 24.
func DefaultEpochs(length time.Duration) int {
	return int(min(max((signedAhead+length-1)/max(length, 1), 2), 24))
}

// DefaultParams returns the rules for a network with epochs of DefaultEpochLength.
func DefaultParams(delivery wire.Delivery) wire.Params {
	slotGap := 96 * time.Minute
	switch delivery {
	case wire.Pairwise:
		slotGap = 6 * time.Hour
	case wire.PIR:
		slotGap = 10 * time.Minute
	}
	params := wire.Params{
		Delivery:  delivery,
		Period:    wire.SpanOf(15 * time.Minute),
		SlotGap:   wire.SpanOf(slotGap),
		ReplyGap:  wire.SpanOf(time.Hour),
		Boundary:  wire.SpanOf(6 * time.Hour),
		Window:    wire.SpanOf(day),
		Retention: wire.SpanOf(7 * day),
		Rotation:  wire.SpanOf(7 * day),
	}
	params.Quotas = wire.Counts{defaultSearches, defaultRecords, TrafficQuota(params, DefaultEpochLength)}
	return params
}

// TrafficQuota is twice the traffic tokens that the schedule uses in an epoch.
// The result may exceed wire.MaxQuota, which Create refuses.
func TrafficQuota(params wire.Params, epochLength time.Duration) uint32 {
	events := func(gap wire.Span) int64 {
		gap = max(gap, 1)
		return int64((wire.SpanOf(epochLength) + gap - 1) / gap)
	}
	mail := events(params.SlotGap)
	if params.Delivery == wire.Pairwise {
		mail = events(slotsPerCoverKey*params.SlotGap) + restartsPerDay*events(wire.SpanOf(day))
	}
	return uint32(min(trafficMargin*(events(params.ReplyGap)+mail), 1<<31))
}
