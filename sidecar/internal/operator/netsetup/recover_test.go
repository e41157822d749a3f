package netsetup_test

import (
	"bytes"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func savedWith(t *testing.T, epochs int) (*netsetuptest.Network, string) {
	n, dir := netsetuptest.New(t, func(spec *netsetup.Spec) { spec.Epochs = epochs }), t.TempDir()
	require.NoError(t, n.Save(dir))
	return n, dir
}

func recoveryAt(now wire.Time, host string) netsetup.Recovery {
	return netsetup.Recovery{Now: now, Epochs: 2, Hub: "https://hub." + host, Issuers: []string{"https://issuer." + host}}
}

func TestRecoveryKeepsAllThatAHubMayHaveShownAWindowLater(t *testing.T) {
	n, _ := savedWith(t, 5)
	first, window := n.Epochs[0], n.Epochs[0].Params.Window
	for now, replaced := range map[wire.Time]uint32{
		first.Start: 3, first.End.Add(-window) - 1: 3, first.End.Add(-window): 4, first.End: 4, n.Epochs[4].Start: 6,
	} {
		dir := t.TempDir()
		require.NoError(t, n.Save(dir))
		recovered, from, err := netsetup.Recover(dir, recoveryAt(now, "one.invalid"))
		require.NoError(t, err)
		require.Equal(t, replaced, from.Epoch)
		require.Equal(t, n.Epochs[replaced-2].End, from.Start)
		require.Subset(t, recovered.Public.Manifests, n.Epochs.Public(now.Add(window)))
	}
}

func TestNoReplacedSecretOutlivesARecovery(t *testing.T) {
	n, dir := savedWith(t, 8)
	recovered, _, err := netsetup.Recover(dir, recoveryAt(n.Epochs[0].Start, "one.invalid"))
	require.NoError(t, err)
	stolen := [][]byte{n.Revoker.Seed()}
	for epoch := uint32(3); epoch <= 8; epoch++ {
		access, signing := n.Access(epoch), n.Issuers[0].Signing[epoch]
		stolen = append(append(stolen, access[:]), signing.Private[:]...)
	}
	for path, content := range readFolder(t, dir) {
		for _, secret := range stolen {
			require.False(t, bytes.Contains(content, secret), path)
		}
		require.Equal(t, path == "root/revoker.key", bytes.Contains(content, recovered.Revoker.Seed()), path)
	}
	_, keys, err := netsetup.LoadIssuer(dir + "/issuer")
	require.NoError(t, err)
	require.Len(t, keys.Signing, 4)
	require.ErrorContains(t, n.Save(dir), "other manifests", "an old copy of the root's folder cannot undo it")
}

func TestRecoveryCanBeRepeatedAndCanKeepTheRevoker(t *testing.T) {
	n, dir := savedWith(t, 4)
	for _, host := range []string{"one.invalid", "two.invalid"} {
		recovery := recoveryAt(n.Epochs[0].Start, host)
		recovery.KeepRevoker = true
		_, from, err := netsetup.Recover(dir, recovery)
		require.NoError(t, err)
		require.Equal(t, n.Epochs[0].Revoker, from.Revoker)
		require.FileExists(t, dir+"/issuer/revoker.key")
	}
	require.Equal(t, []netsetup.Address{
		{URL: n.Epochs[0].Hub, Dir: "hub", Until: n.Epochs[1].End.Add(n.Epochs[1].Params.Window)},
		{URL: "https://hub.two.invalid", Dir: netsetup.AddressFolder("hub", 3)},
	}, netsetup.HubAddresses("hub", netsetuptest.Load(t, dir).Epochs))
}

func TestAnOutdatedRootFolderCannotReplaceAPinnedEpoch(t *testing.T) {
	n, dir := savedWith(t, 2)
	outdated := t.TempDir()
	copyFolder(t, dir+"/root", outdated)
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 3}))
	require.NoError(t, n.Save(dir))
	copyFolder(t, outdated, dir+"/root")
	before := readFolder(t, dir)
	for now, complaint := range map[wire.Time]string{n.Epochs[1].Start: "other manifests", n.Epochs[1].End: "no epoch is current"} {
		_, _, err := netsetup.Recover(dir, recoveryAt(now, "one.invalid"))
		require.ErrorContains(t, err, complaint)
		require.Equal(t, before, readFolder(t, dir))
	}
}

func TestExtendingLeavesTheRevocationKeyOffline(t *testing.T) {
	for _, takenAway := range []string{"/issuer/revoker.key", "/issuer"} {
		_, dir := saved(t)
		require.NoError(t, os.RemoveAll(dir+takenAway))
		n, err := netsetup.Load(dir)
		require.NoError(t, err)
		require.NoError(t, n.Extend(netsetup.Extension{Epochs: 1}))
		require.NoError(t, n.Save(dir))
		require.NoFileExists(t, dir+"/issuer/revoker.key")
	}
}

func TestHalfAYearIsSignedAtATime(t *testing.T) {
	for length, epochs := range map[time.Duration]int{time.Hour: 24, 14 * day: 13, 30 * day: 6, 365 * day: 2} {
		require.Equal(t, epochs, netsetup.DefaultEpochs(length), length)
	}
}
