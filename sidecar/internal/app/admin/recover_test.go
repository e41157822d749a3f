package admin

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// requireOnionKeys checks that a folder can publish each of its addresses, and returns how many there are.
func requireOnionKeys(t *testing.T, addresses []netsetup.Address) int {
	for _, address := range addresses {
		key, err := os.ReadFile(filepath.Join(address.Dir, netsetup.OnionKeyFile))
		require.NoError(t, err)
		hostname, err := tor.OnionHostname(key)
		require.NoError(t, err)
		require.Equal(t, address.URL, "http://"+hostname)
	}
	return len(addresses)
}

func (s operatorShell) loadIssuer(folder string) (wire.Epochs, netsetup.IssuerKeys) {
	public, keys, err := netsetup.LoadIssuer(filepath.Join(s.dir, folder))
	require.NoError(s.t, err)
	epochs, err := public.Epochs()
	require.NoError(s.t, err)
	return epochs, keys
}

func TestOperatorRecoversAnOnionNetwork(t *testing.T) {
	s := newOperatorShell(t)
	s.run("network create --dir net --name Fictional --scheme abe")
	old := s.status("net")
	_, keys := s.loadIssuer("net/issuer")
	require.Len(t, keys.Signing, 6, "a thief gets half a year's keys")
	s.refuse("network recover --dir net --hub "+old.Hub, "used already")
	s.refuse("network recover --dir net --hub http://127.0.0.1:7000 --issuer http://127.0.0.1:7001", "loopback")
	s.refuse("network recover --dir net --epochs 0", "1 or more")
	require.Equal(t, old, s.status("net"))

	require.Contains(t, s.run("network recover --dir net"), "From epoch 3")
	recovered := s.status("net/hub")
	require.Equal(t, old.Hub, recovered.Hub)
	require.EqualValues(t, 3, recovered.Move.Epoch)
	epochs, _ := s.loadIssuer("net/issuer")
	require.Equal(t, 2, requireOnionKeys(t, netsetup.HubAddresses(filepath.Join(s.dir, "net/hub"), epochs)))
	require.Equal(t, 2, requireOnionKeys(t, netsetup.IssuerAddresses(filepath.Join(s.dir, "net/issuer"), epochs, 0)))

	revoke := "issuer revoke --dir net/issuer --reason misuse " + wire.Nym{1}.String()
	s.run("network extend --dir net")
	s.refuse(revoke, "may not revoke")
	require.NoError(t, os.Link(filepath.Join(s.dir, "net/root/revoker.key"), filepath.Join(s.dir, "net/issuer/revoker.key")))
	s.refuse(revoke, "works from "+recovered.Move.At.Format("2006-01-02"))
}

func TestIndependentIssuersRecover(t *testing.T) {
	s := newOperatorShell(t)
	handBack := func(index int, folder string) {
		returned := filepath.Join(s.dir, "net", netsetup.IssuerFolder(index, 2))
		for _, pattern := range []string{netsetup.ManifestsFile, "keys/*"} {
			files, err := fs.Glob(os.DirFS(returned), pattern)
			require.NoError(t, err)
			for _, file := range files {
				require.NoError(t, os.Rename(filepath.Join(returned, file), filepath.Join(s.dir, folder, file)))
			}
		}
	}
	s.run("issuer offer --scheme abe --dir a a.offer")
	s.run("issuer offer --scheme abe --dir b b.offer")
	s.run("network create --dir net --name Fictional --scheme abe --offer a.offer --offer b.offer")
	handBack(0, "a")
	handBack(1, "b")

	s.refuse("network recover --dir net", "issuer offer --replacing")
	s.refuse("network recover --dir net --offer a.offer --offer b.offer", "used already")
	s.refuse("issuer offer --replacing a --dir a a.offer", "not empty")
	require.Contains(t, s.run("issuer offer --replacing a --dir new-a a.offer"), "epochs 3 to 8")
	s.refuse("network recover --dir net --offer a.offer", "issuer 2 must")
	s.run("issuer offer --replacing b --dir new-b b.offer")
	s.run("network recover --dir net --offer b.offer --offer a.offer")
	for index, folder := range []string{"a", "b"} {
		handBack(index, "new-"+folder)
		epochs, keys := s.loadIssuer("new-" + folder)
		_, stolen := s.loadIssuer(folder)
		require.EqualValues(t, index, keys.Index)
		require.Len(t, keys.Signing, 8)
		require.Len(t, keys.Access, 8)
		require.Equal(t, stolen.Signing[2], keys.Signing[2])
		require.NotEqual(t, stolen.Signing[3], keys.Signing[3])
		require.Equal(t, 2, requireOnionKeys(t, netsetup.IssuerAddresses(filepath.Join(s.dir, "new-"+folder), epochs, keys.Index)))
	}
}
