package netsetup_test

import (
	"maps"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const day = 24 * time.Hour

func validSpec() netsetup.Spec {
	return netsetup.Spec{
		Name: "Fictional", Start: netsetuptest.Start.Add(5 * time.Hour), Params: netsetup.DefaultParams(wire.Pooled),
		Scheme: token.Abe, Hub: "http://127.0.0.1:7000", Issuers: netsetuptest.IssuerAddresses(3),
	}
}

func TestDefaults(t *testing.T) {
	for delivery, traffic := range map[wire.Delivery]uint32{
		wire.Pooled: 2 * (720 + 450), wire.PIR: 2 * (720 + 4320), wire.Pairwise: 2 * (720 + 30 + 120),
	} {
		params := netsetup.DefaultParams(delivery)
		require.NoError(t, params.Validate())
		require.Equal(t, wire.Counts{50, 24, traffic}, params.Quotas)
	}

	n, err := netsetup.Create(validSpec())
	require.NoError(t, err)
	epochs, err := n.Public.Epochs()
	require.NoError(t, err)
	require.Len(t, epochs, 6)
	commitments := map[wire.Hash]bool{}
	for index, epoch := range epochs {
		require.EqualValues(t, index+1, epoch.Epoch)
		require.Equal(t, netsetuptest.Start.Add(time.Duration(index)*30*day), epoch.Start.Time())
		require.EqualValues(t, 2, epoch.Threshold)
		commitments[epoch.Access] = true
	}
	require.Len(t, commitments, 6)
	for _, keys := range n.Issuers {
		require.Len(t, keys.Signing, 6)
		require.NoError(t, keys.Check(epochs))
	}
}

func TestCreateRefusesWhatCannotWork(t *testing.T) {
	for complaint, modify := range map[string]func(*netsetup.Spec){
		"name":             func(s *netsetup.Spec) { s.Name = "" },
		"threshold":        func(s *netsetup.Spec) { s.Threshold = 257 },
		"1 to 7 issuers":   func(s *netsetup.Spec) { s.Issuers = netsetuptest.IssuerAddresses(8) },
		"of their own":     func(s *netsetup.Spec) { s.Issuers[2] = s.Issuers[0] },
		"http://HOST":      func(s *netsetup.Spec) { s.Hub = "hub.onion" },
		"every interval":   func(s *netsetup.Spec) { s.Params.Window = 0 },
		"two windows":      func(s *netsetup.Spec) { s.EpochLength = day },
		"scheme":           func(s *netsetup.Spec) { s.Scheme = "dsa" },
		"up to 1200":       func(s *netsetup.Spec) { s.Epochs = netsetup.MaxEpochs + 1 },
		"cannot be shared": func(s *netsetup.Spec) { s.Params.Quotas[wire.ForRecord] = 2 },
	} {
		spec := validSpec()
		modify(&spec)
		_, err := netsetup.Create(spec)
		require.ErrorContains(t, err, complaint)
	}
}

func TestExtendChangesOnlyRatesAndQuotas(t *testing.T) {
	n := netsetuptest.New(t, nil)
	before, params := n.Public, n.Epochs[0].Params
	for _, modify := range []func(*wire.Params){
		func(p *wire.Params) { p.Delivery = wire.PIR }, func(p *wire.Params) { p.Period *= 2 },
		func(p *wire.Params) { p.Window *= 2 }, func(p *wire.Params) { p.Retention *= 2 },
	} {
		changed := params
		modify(&changed)
		require.ErrorContains(t, n.Extend(netsetup.Extension{Epochs: 1, Params: changed}), "fixed")
		require.Equal(t, before, n.Public)
	}
	params.SlotGap, params.Quotas[wire.ForSearch] = params.SlotGap/2, 80
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 1, Params: params}))
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 1}))
	require.True(t, n.Public.Extends(before))
	require.False(t, before.Extends(n.Public))

	var err error
	n.Epochs, err = n.Public.Epochs()
	require.NoError(t, err)
	require.Equal(t, n.Epochs[2].End, n.Epochs[3].Start)
	require.Equal(t, params, n.Epochs.Number(5).Params)
	slot := n.Entry(5, wire.KindSlot, wire.Encode(wire.Slot{Sealed: make([]byte, wire.SlotSize)}))
	_, err = n.Epochs.Check(slot, n.Epochs.Number(5).Start)
	require.NoError(t, err)
}

func TestIndependentIssuersKeepTheirPrivateKeys(t *testing.T) {
	spec := validSpec()
	folders, addresses := []string{t.TempDir(), t.TempDir(), t.TempDir()}, spec.Issuers
	offers := func(first uint32) (offers []netsetup.Offer) {
		for index, folder := range folders {
			offer, err := netsetup.MakeOffer(folder, addresses[index], token.Abe, first, 2)
			require.NoError(t, err)
			offers = append(offers, offer)
		}
		return offers
	}
	spec.Issuers, spec.Offers, spec.Epochs = nil, offers(1), 2
	require.Equal(t, spec.Offers, offers(1), "keys are never replaced")
	made, err := netsetup.Create(spec)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, made.Save(dir))

	n, err := netsetup.Load(dir)
	require.NoError(t, err)
	require.ErrorContains(t, n.Extend(netsetup.Extension{Epochs: 2}), "must all send an offer")
	require.ErrorContains(t, n.Extend(netsetup.Extension{Epochs: 2, Offers: spec.Offers}), "no abe keys for epoch 3")
	reused := offers(3)
	reused[0].Keys[4] = spec.Offers[1].Keys[1]
	require.ErrorContains(t, n.Extend(netsetup.Extension{Epochs: 2, Offers: reused}), "already in use")
	later := offers(3)
	later[0], later[2] = later[2], later[0]
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 2, Offers: later}))
	require.NoError(t, n.Save(dir))

	for index, folder := range folders {
		require.Empty(t, n.Issuers[index].Signing)
		copyFolder(t, dir+"/"+netsetup.IssuerFolder(index, 3), folder)
		_, keys, err := netsetup.LoadIssuer(folder)
		require.NoError(t, err)
		require.EqualValues(t, index, keys.Index)
		require.Len(t, keys.Signing, 4)
		require.True(t, maps.Equal(n.Issuers[0].Access, keys.Access))
		require.NoFileExists(t, folder+"/"+netsetup.RevokerFile)
	}
}
