package admin

import (
	"cmp"
	"fmt"
	"os"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// epochsFlags say which epochs to sign.
type epochsFlags struct {
	Epochs *int     `help:"How many epochs to sign (half a year's worth, and 24 at most)." placeholder:"N"`
	Offer  []string `type:"existingfile" sep:"none" help:"An independent issuer's file from 'issuer offer'. Give one for each issuer." placeholder:"FILE"`
}

func (f epochsFlags) count(epochLength time.Duration) int {
	if f.Epochs == nil {
		return netsetup.DefaultEpochs(epochLength)
	}
	return *f.Epochs
}

func lengthOf(epoch *wire.Epoch) time.Duration { return wire.Span(epoch.End - epoch.Start).Duration() }

// renewalFlags are what may differ from one epoch to the next.
type renewalFlags struct {
	epochsFlags
	Members  *uint32  `env:"-" help:"Choose the schedule and quotas for this many members. Other flags override the choice." placeholder:"N"`
	DailyMB  *uint32  `env:"-" name:"daily-mb" help:"With --members: a member's budget in MB a day, Tor's bytes included (60)." placeholder:"MB"`
	SlotGap  cli.Span `help:"Mean time between a member's slots (at first 96m pooled, 10m pir, 6h to each recipient pairwise)." placeholder:"TIME"`
	ReplyGap cli.Span `help:"Mean time between an owner's batches of replies (at first 1h)." placeholder:"TIME"`
	Boundary cli.Span `help:"Time between the instants at which newcomers appear (at first 6h)." placeholder:"TIME"`
	Rotation cli.Span `help:"Life of a contact key (at first 7d)." placeholder:"TIME"`
	Searches *uint32  `help:"Searches for each member in an epoch (at first 50)." placeholder:"N"`
	Records  *uint32  `help:"Records for each member in an epoch (at first 24)." placeholder:"N"`
	Traffic  *uint32  `help:"Traffic tokens for each member in an epoch (what the schedule uses, with a margin). 0 makes traffic free, for trials." placeholder:"N"`
}

// sizes reports whether the schedule is to be chosen.
func (f renewalFlags) sizes() bool { return f.Members != nil || f.DailyMB != nil }

// plan is the old one, with what the flags change.
func (f renewalFlags) plan(old netsetup.Plan) (netsetup.Plan, error) {
	if !f.sizes() {
		return old, nil
	}
	plan := netsetup.Plan{Members: old.Members, DailyMB: cmp.Or(old.DailyMB, sizing.DefaultDailyMB)}
	setIfGiven(&plan.Members, f.Members)
	setIfGiven(&plan.DailyMB, f.DailyMB)
	if plan.Members < 2 || plan.Members > wire.MaxCheckpointEntries || plan.DailyMB == 0 {
		return plan, fmt.Errorf("give --members, from 2 to %d, and a --daily-mb above zero if any", wire.MaxCheckpointEntries)
	}
	return plan, nil
}

func setIfGiven(setting, given *uint32) {
	if given != nil {
		*setting = *given
	}
}

// override sets what the flags give, but for the traffic quota, which comes last.
func (f renewalFlags) override(params *wire.Params) {
	f.SlotGap.Override(&params.SlotGap)
	f.ReplyGap.Override(&params.ReplyGap)
	f.Boundary.Override(&params.Boundary)
	f.Rotation.Override(&params.Rotation)
	setIfGiven(&params.Quotas[wire.ForSearch], f.Searches)
	setIfGiven(&params.Quotas[wire.ForRecord], f.Records)
}

// choose fills in whatever neither given nor the flags set.
func (f renewalFlags) choose(given wire.Params, plan netsetup.Plan, epochLength time.Duration) (wire.Params, error) {
	f.override(&given)
	network := sizing.Network{Members: int(plan.Members), EpochLength: epochLength, FreeTraffic: f.Traffic != nil && *f.Traffic == 0}
	return network.Choose(given, float64(plan.DailyMB))
}

func (f renewalFlags) apply(params wire.Params, plan netsetup.Plan, epochLength time.Duration, rescheduled bool) (wire.Params, error) {
	f.override(&params)
	ample, traffic := netsetup.TrafficQuota(params, epochLength), &params.Quotas[wire.ForTraffic]
	if plan.Members > 0 {
		ample = sizing.Network{Members: int(plan.Members), EpochLength: epochLength}.TrafficQuota(params)
		rescheduled = rescheduled || f.Searches != nil
	}
	if *traffic > 0 && (rescheduled || f.SlotGap != 0 || f.ReplyGap != 0) {
		*traffic = ample
	}
	setIfGiven(traffic, f.Traffic)
	if *traffic > wire.MaxQuota {
		return params, fmt.Errorf("%d traffic tokens an epoch is over the limit of %d: use longer gaps, a shorter epoch or, for a trial, --traffic 0", *traffic, wire.MaxQuota)
	}
	if *traffic > 0 && *traffic < ample {
		fmt.Fprintf(os.Stderr, "Warning: with fewer than %d traffic tokens, members may fall silent before an epoch ends.\n", ample)
	}
	return params, nil
}

func (f epochsFlags) offers() (offers []netsetup.Offer, err error) {
	for _, path := range f.Offer {
		offer, err := netsetup.LoadOffer(path)
		if err != nil {
			return nil, err
		}
		fmt.Printf("%s has the fingerprint %s. Confirm it with its issuer.\n", path, offer.Fingerprint())
		offers = append(offers, offer)
	}
	return offers, nil
}
