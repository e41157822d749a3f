package admin

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/harness"
)

const createSized = "network create --name Fictional --scheme abe --epochs 1 --dir "

func (s operatorShell) lastParams(dir string) wire.Params {
	epochs, _ := s.loadIssuer(dir + "/issuer")
	return epochs[len(epochs)-1].Params
}

func TestMembersChooseTheScheduleAndOtherFlagsOverrideIt(t *testing.T) {
	s := newOperatorShell(t)
	require.NotContains(t, s.run(createSized+"plain"), "Forecast")
	require.Equal(t, netsetup.DefaultParams(wire.Pooled), s.lastParams("plain"))
	require.NoFileExists(t, filepath.Join(s.dir, "plain/hub/plan.cbor"))

	output, err := s.command(createSized + "sized --members 100").CombinedOutput()
	require.NoError(t, err)
	require.Regexp(t, `an answer in \d+ min, a message in \d+ min, \d+ MB a day`, string(output))
	require.NotRegexp(t, "Warning|Outgrown", string(output))
	chosen, err := sizing.Network{Members: 100, EpochLength: netsetup.DefaultEpochLength}.Choose(wire.Params{}, sizing.DefaultDailyMB)
	require.NoError(t, err)
	require.Equal(t, chosen, s.lastParams("sized"))

	s.run(createSized + "own --members 100 --daily-mb 30 --period 10m --searches 7 --traffic 0")
	own := s.status("own/hub")
	require.Equal(t, "10m", own.Period.String())
	require.Equal(t, countsByPurpose{7, 24, 0}, own.Quotas)
	require.Less(t, own.Forecast.DailyMB, 30.0)

	for flags, complaint := range map[string]string{
		"--members 1": "from 2 to", "--daily-mb 30": "give --members", "--members 5000 --daily-mb 5": "need at least",
	} {
		s.refuse(createSized+"refused "+flags, complaint)
		require.NoDirExists(t, filepath.Join(s.dir, "refused"))
	}
}

func TestExtendingSizesAgainButKeepsWhatIsFixed(t *testing.T) {
	s := newOperatorShell(t)
	s.run(createSized + "net --members 100 --searches 20")
	first := s.lastParams("net")
	s.run("network extend --dir net --epochs 1")
	require.Equal(t, first, s.lastParams("net"))
	require.Contains(t, s.run("network status --dir net --members 1000"), "Outgrown")

	require.NotContains(t, s.run("network extend --dir net --epochs 1 --members 1000"), "Outgrown")
	grown := s.lastParams("net")
	require.Equal(t, first.Period, grown.Period)
	require.Greater(t, grown.SlotGap, first.SlotGap)
	require.EqualValues(t, 20, grown.Quotas[wire.ForSearch], "a quota is not raised unasked")

	s.run("network extend --dir net --epochs 1 --members 4000 --daily-mb 200")
	require.Less(t, s.lastParams("net").Quotas[wire.ForSearch], uint32(20), "but is lowered to fit the owners' cap")
	s.run("network recover --dir net")
	require.Equal(t, 4000, s.status("net/issuer").Forecast.Members)

	s.run(createSized + "slow")
	require.Contains(t, s.run("network extend --dir slow --epochs 1 --members 30"), "A new network would answer in")
}

func TestTheHubsCapFollowsThePlanUnlessItIsGiven(t *testing.T) {
	s := newOperatorShell(t)
	s.run(createSized + "net --members 1000 --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	capOf := func(flags string) (bytes float64) {
		metrics := s.get(s.serve("hub serve --dir net/hub --listen 127.0.0.1:0 "+flags) + "/metrics")
		_, value, _ := strings.Cut(metrics, "\ndatashare_network_hub_storage_cap_bytes ")
		_, err := fmt.Sscan(value, &bytes)
		require.NoError(t, err)
		return bytes
	}
	needed := s.status("net").Forecast.StorageMiB
	require.Greater(t, needed, int64(leastStorageCap/mebibyte))
	require.InDelta(t, needed*mebibyte, capOf("--database a.db"), mebibyte)
	require.EqualValues(t, 100*mebibyte, capOf("--database b.db --storage-cap-mib 100"))
}

func TestTheOperatorIsWarnedAsMembersOutgrowTheSchedule(t *testing.T) {
	s := newOperatorShell(t)
	s.run(createSized + "net --members 2 --searches 20000 --traffic 0")
	for _, name := range []string{"Ana", "Ben", "Cai"} {
		output, err := s.command("issuer invite --dir net/issuer " + name).CombinedOutput()
		require.NoError(t, err)
		require.Equal(t, name == "Cai", strings.Contains(string(output), "2000 searches a day"), string(output))
	}
	require.Len(t, s.status("net/issuer").Forecast.Strains, 1)
	s.run("issuer suspend --dir net/issuer Cai")
	require.Empty(t, s.status("net/issuer").Forecast.Strains)
}

func TestTheHubWarnsOfACapThatItsPseudonymsWouldFill(t *testing.T) {
	s := newOperatorShell(t)
	s.run(createSized + "net --hub " + s.freeAddress() + " --issuer " + s.freeAddress() +
		" --epoch-length 1h --period 100ms --window 1s --retention 2s --searches 1")
	hub := harness.Shell{Dir: s.dir}.Start(t, "hub serve --dir net/hub --ops-listen 127.0.0.1:0 --storage-cap-mib 1")
	harness.Eventually(t, "the hub", func() bool { return hub.Ready(t) })
	require.NotContains(t, hub.Output(), "outgrown")
	mint := netsetuptest.Load(t, filepath.Join(s.dir, "net"))
	for range 2 {
		_, publish := s.newOwner(mint, mint.Access(1))
		require.Empty(t, publish())
	}
	harness.Eventually(t, "the warning", func() bool {
		return strings.Contains(hub.Output(), `"pseudonyms":2,"strains":["Whole quotas need a storage cap`)
	})
}
