package netsetup_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func readFolder(t *testing.T, dir string) map[string][]byte {
	files := map[string][]byte{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path], err = os.ReadFile(filepath.Join(dir, path))
		}
		return err
	}))
	return files
}

func copyFolder(t *testing.T, from, to string) {
	for path, data := range readFolder(t, from) {
		require.NoError(t, atomicfile.MkdirAll(filepath.Dir(filepath.Join(to, path))))
		require.NoError(t, os.WriteFile(filepath.Join(to, path), data, 0o600))
	}
}

func saved(t *testing.T) (*netsetuptest.Network, string) {
	n, dir := netsetuptest.New(t, nil), t.TempDir()
	require.NoError(t, n.Save(dir))
	return n, dir
}

func TestEachFolderHoldsOnlyItsOwnSecrets(t *testing.T) {
	n, dir := saved(t)
	loaded, err := netsetup.Load(dir)
	require.NoError(t, err)
	require.Equal(t, n.Network, loaded)

	access := n.Access(1)
	holders := func(secret []byte) (paths []string) {
		for path, data := range readFolder(t, dir) {
			info, err := os.Stat(filepath.Join(dir, path))
			require.NoError(t, err)
			require.True(t, runtime.GOOS == "windows" || info.Mode().Perm() == 0o600, path)
			if bytes.Contains(data, secret) {
				paths = append(paths, path)
			}
		}
		return paths
	}
	require.ElementsMatch(t, []string{"root/root.key"}, holders(n.Root.Seed()))
	require.ElementsMatch(t, []string{"root/revoker.key", "issuer/revoker.key"}, holders(n.Revoker.Seed()))
	require.ElementsMatch(t, []string{"issuer/keys/0001.access"}, holders(access[:]))
	require.ElementsMatch(t, []string{"issuer/keys/0002.signing"}, holders(n.Issuers[0].Signing[2].Private[0]))
	require.Len(t, readFolder(t, dir+"/hub"), 1)
}

func TestSaveNeverReplacesOtherManifests(t *testing.T) {
	n, dir := saved(t)
	stale, err := netsetup.Load(dir)
	require.NoError(t, err)
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 1}))
	require.NoError(t, n.Save(dir))
	before := readFolder(t, dir)
	require.NoError(t, stale.Extend(netsetup.Extension{Epochs: 2}))
	require.ErrorContains(t, stale.Save(dir), "other manifests")
	require.ErrorContains(t, netsetuptest.New(t, nil).Save(dir), "other manifests")
	require.Equal(t, before, readFolder(t, dir))
}

func TestRootFolderAloneCanExtend(t *testing.T) {
	_, online := saved(t)
	offline := t.TempDir()
	require.NoError(t, os.Rename(online+"/root", offline+"/root"))
	n, err := netsetup.Load(offline)
	require.NoError(t, err)
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 2}))
	require.NoError(t, n.Save(offline))
	copyFolder(t, offline+"/issuer", online+"/issuer")
	public, keys, err := netsetup.LoadIssuer(online + "/issuer")
	require.NoError(t, err)
	require.Len(t, public.Manifests, 5)
	require.Len(t, keys.Signing, 5)
}

func TestWrongFilesAreNamed(t *testing.T) {
	_, other := saved(t)
	foreign := readFolder(t, other)
	for complaint, spoil := range map[string]func(files map[string][]byte){
		"manifests.cbor: it is damaged": func(f map[string][]byte) { f["manifests.cbor"] = f["manifests.cbor"][:100] },
		"not a network's manifests":     func(f map[string][]byte) { f["manifests.cbor"] = f["revoker.key"] },
		"version 2":                     func(f map[string][]byte) { f["manifests.cbor"][1] = 2 },
		"not signed":                    func(f map[string][]byte) { f["manifests.cbor"][200] ^= 1 },
		"larger than":                   func(f map[string][]byte) { f["manifests.cbor"] = make([]byte, netsetup.MaxFileSize+1) },
		"signing keys of epoch 2":       func(f map[string][]byte) { f["keys/0002.signing"] = f["keys/0001.signing"] },
		"access key of epoch 1":         func(f map[string][]byte) { f["keys/0001.access"] = foreign["issuer/keys/0001.access"] },
		"no signing key":                func(f map[string][]byte) { f["manifests.cbor"] = foreign["hub/manifests.cbor"] },
	} {
		dir := t.TempDir()
		copyFolder(t, "testdata/v1/issuer", dir)
		files := readFolder(t, dir)
		spoil(files)
		for path, data := range files {
			require.NoError(t, os.WriteFile(filepath.Join(dir, path), data, 0o600))
		}
		_, _, err := netsetup.LoadIssuer(dir)
		require.ErrorContains(t, err, complaint)
	}
}

func TestForgetKeysSparesWhatIsStillAccepted(t *testing.T) {
	n, dir := saved(t)
	closed := n.Epochs[0].End.Add(n.Epochs[0].Params.Window)
	forgotten, err := netsetup.ForgetKeys(dir+"/issuer", closed-1)
	require.NoError(t, err)
	require.Empty(t, forgotten)
	_, err = netsetup.ForgetKeys(dir+"/issuer", closed+wire.Time(wire.SpanOf(3650*day)))
	require.ErrorContains(t, err, "check the clock")

	forgotten, err = netsetup.ForgetKeys(dir+"/issuer", closed)
	require.NoError(t, err)
	require.Equal(t, []uint32{1}, forgotten)
	require.Len(t, readFolder(t, dir+"/issuer/keys"), 4)
	_, keys, err := netsetup.LoadIssuer(dir + "/issuer")
	require.NoError(t, err)
	require.NotContains(t, keys.Signing, uint32(1))
}

// The fixture was written by version 1 and is never rewritten. Its keys protect nothing.
func TestVersion1FolderStillOpens(t *testing.T) {
	n, err := netsetup.Load("testdata/v1")
	require.NoError(t, err)
	require.Len(t, n.Issuers[0].Signing, 2)
	offer, err := netsetup.LoadOffer("testdata/v1/offer.cbor")
	require.NoError(t, err)
	require.NoError(t, n.Extend(netsetup.Extension{Epochs: 1, Offers: []netsetup.Offer{offer}}))
	hub, err := netsetup.LoadPublic("testdata/v1/hub")
	require.NoError(t, err)
	require.True(t, n.Public.Extends(hub))
}
