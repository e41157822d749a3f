package admin

import (
	"crypto/ed25519"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// joinAndRevoke takes a journalist from her invitation to her revocation, in the running network "net".
func (s operatorShell) joinAndRevoke() {
	t, report := s.t, s.status("net")
	invitations, err := wire.ParseInvitations(s.run("issuer invite --dir net/issuer Ana"))
	require.NoError(t, err)
	require.Equal(t, report.Hub, invitations[0].Hub)
	credential := wire.Credential{1}
	_, code := s.post(report.Issuers[0]+wire.RouteJoin, wire.AccessKey{}, wire.JoinRequest{Secret: invitations[0].Secret, Credential: credential})
	require.Empty(t, code)
	answer, _ := s.post(report.Issuers[0]+wire.RouteAllowance, wire.AccessKey{}, wire.AllowanceRequest{Credential: credential, Epoch: 1})
	allowance, err := wire.Decode[wire.Allowance](answer)
	require.NoError(t, err)

	mint := netsetuptest.Load(t, filepath.Join(s.dir, "net"))
	nym, publish := s.newOwner(mint, allowance.Access)
	require.Empty(t, publish())
	s.run("issuer revoke --dir net/issuer --reason departed " + nym.String())
	require.Equal(t, wire.CodeRevoked, publish())
}

// newOwner gives a new pseudonym, and a function that posts its next record.
func (s operatorShell) newOwner(mint *netsetuptest.Network, access wire.AccessKey) (wire.Nym, func() wire.Code) {
	t := s.t
	publication, err := mspsi.Publish(t.Context(), mspsi.Owner{}, nil, nil)
	require.NoError(t, err)
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	record := wire.Record{Owner: wire.Identity{Key: wire.PublicKey(public)}, Publication: wire.Publication{
		Filter: wire.Sum(publication.Filter), FilterSize: uint32(len(publication.Filter)), Documents: uint32(publication.Documents),
	}}
	return record.Owner.Nym(), func() wire.Code {
		record.Sequence++
		epoch, spent := mint.Epochs[0], mint.Token(1, wire.ForRecord)
		entry := epoch.Stamp(spent, wire.KindRecord, wire.Encode(record.Sign(private, epoch, spent.Key())))
		_, code := s.post(epoch.Hub+wire.RouteEntries, access, wire.Post{Entry: entry, Filter: publication.Filter})
		return code
	}
}

func TestOperatorRunsATrialNetwork(t *testing.T) {
	s := newOperatorShell(t)
	s.run("network create --dir net --name Fictional --scheme abe --epochs 2 --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "issuer.json"), []byte(`{"dir": "net/issuer", "sign_in_lifetime": "30d"}`), 0o600))
	s.refuse("issuer members --config issuer.json", "there is no store")
	s.refuse("issuer serve --config issuer.json --sign-in-provider https://provider.invalid --sign-in-client c", "required group")
	s.serve("hub serve --dir net/hub")
	ops := s.serve("issuer serve --config issuer.json")
	require.Contains(t, s.get(ops+"/metrics"), "datashare_network_issuer_renewal_due 1")
	s.joinAndRevoke()
	s.refuse("issuer revoke --dir net/issuer --reason misuse "+wire.Nym{1}.String(), "status 404")

	shared, err := wire.ParseInvitations(s.run("issuer invite --config issuer.json --sign-in"))
	require.NoError(t, err)
	require.Zero(t, shared[0].Secret)
	s.refuse("issuer invite --config issuer.json", "either")
	s.refuse("issuer suspend --config issuer.json Ben", "no member has that name")
	s.run("issuer grant --config issuer.json Ana --searches 5")
	s.run("issuer backup --config issuer.json backup.db")
	for _, step := range [][2]string{{"suspend", "suspended"}, {"resume", "active"}, {"sign-out", "not-joined"}} {
		s.run("issuer " + step[0] + " --config issuer.json Ana")
		require.Regexp(t, "Ana +"+step[1]+" +invitation +0/55 ", s.run("issuer members --config issuer.json"))
	}
	s.refuse("issuer restore --config issuer.json backup.db", "exists already")
	s.run("issuer restore --config issuer.json --database restored.db backup.db")
	require.JSONEq(t, `[{"name": "Ana", "standing": "active", "joinsBy": "invitation",
		"granted": {"search": 55, "record": 24, "traffic": 2340}, "issued": {"search": 0, "record": 0, "traffic": 0}}]`,
		s.run("issuer members --config issuer.json --database restored.db --json"))
	require.Contains(t, s.run("issuer forget-keys --config issuer.json"), " 0 past epochs")
}

func TestOperatorCreatesAndExtendsAnOnionNetwork(t *testing.T) {
	s := newOperatorShell(t)
	const create = "network create --name Fictional --scheme abe --dir net "
	for flags, complaint := range map[string]string{
		"--hub http://hub.example.org": "not a service's address",
		"--hub http://127.0.0.1:7000":  "give both",
		"--slot-gap 1s":                "over the limit",
		"--period soon":                "like 30s",
		"--issuers 3 --threshold 4":    "threshold",
	} {
		s.refuse(create+flags, complaint)
		require.NoDirExists(t, filepath.Join(s.dir, "net"))
	}
	require.Contains(t, s.run(create+"--epochs 1 --issuers 2 --delivery pir --retention 14d"), "due now")
	s.refuse(create, "left alone")
	report := s.status("net/hub")
	for folder, address := range map[string]string{"hub": report.Hub, "issuer-1": report.Issuers[0], "issuer-2": report.Issuers[1]} {
		key, err := os.ReadFile(filepath.Join(s.dir, "net", folder, netsetup.OnionKeyFile))
		require.NoError(t, err)
		hostname, err := tor.OnionHostname(key)
		require.NoError(t, err)
		require.Equal(t, address, "http://"+hostname)
	}
	s.refuse("issuer revoke --dir net/issuer-1 --reason misuse "+wire.Nym{1}.String(), "may not revoke")

	require.NotContains(t, s.run("network extend --dir net --epochs 4 --searches 80 --slot-gap 20m"), "due now")
	epochs := netsetuptest.Load(t, filepath.Join(s.dir, "net")).Epochs
	require.Equal(t, wire.Counts{50, 24, 2 * (720 + 4320)}, epochs[0].Params.Quotas)
	require.Equal(t, wire.Counts{80, 24, 2 * (720 + 2160)}, epochs[4].Params.Quotas)
	require.Equal(t, "14d", report.Retention.String())
}

func TestOperatorCombinesIndependentIssuers(t *testing.T) {
	s := newOperatorShell(t)
	own := []string{"a", "b", "c"}
	exchange := func(sign string) {
		var fingerprints []string
		for _, folder := range own {
			words := strings.Fields(s.run("issuer offer --scheme abe --epochs 2 --dir " + folder + " " + folder + ".offer"))
			fingerprints = append(fingerprints, words[len(words)-1])
		}
		output := s.run(sign + " --dir net --epochs 2 --offer a.offer --offer b.offer --offer c.offer")
		for index, folder := range own {
			require.Contains(t, output, fingerprints[index])
			returned, into := filepath.Join(s.dir, "net", netsetup.IssuerFolder(index, 3)), filepath.Join(s.dir, folder)
			_ = os.Remove(filepath.Join(into, netsetup.ManifestsFile))
			require.NoError(t, os.CopyFS(into, os.DirFS(returned)))
			require.NoError(t, os.RemoveAll(returned))
		}
	}
	exchange("network create --name Fictional --scheme abe")
	s.refuse("network extend --dir net", "must all send an offer")
	exchange("network extend")
	for index, folder := range own {
		_, keys, err := netsetup.LoadIssuer(filepath.Join(s.dir, folder))
		require.NoError(t, err)
		require.Len(t, keys.Signing, 4)
		require.Len(t, keys.Access, 4)
		invitations, err := wire.ParseInvitations(s.run("issuer invite Ana --dir " + folder))
		require.NoError(t, err)
		require.EqualValues(t, index, invitations[0].Issuer)
	}
	require.Equal(t, countsByPurpose{33, 8, 780}, s.status("b").Shares)
}
