package admin

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

type networkExportOnion struct {
	Dir string `required:"" type:"existingdir" help:"The hub's or an issuer's folder." placeholder:"DIR"`
	To  string `arg:"" type:"path" help:"Where to make a HiddenServiceDir for each of its addresses. They hold secrets."`
}

func (c *networkExportOnion) Run() error {
	keys, err := netsetup.LoadOnionKeys(c.Dir)
	if err != nil {
		return err
	}
	if len(keys) == 0 {
		return fmt.Errorf("%s holds no %s: give --dir the folder of a service with an onion address", c.Dir, netsetup.OnionKeyFile)
	}
	for _, key := range keys {
		folder, err := exportOnion(key, c.To)
		if err != nil {
			return err
		}
		fmt.Printf("HiddenServiceDir %q\nHiddenServicePort 80 127.0.0.1:8080\n", folder)
		fmt.Printf("HiddenServiceMaxStreams %d\nHiddenServiceMaxStreamsCloseCircuit 1\n", tor.MaxStreamsPerCircuit)
	}
	fmt.Fprintln(os.Stderr, "Put those lines in the torrc, with your load balancer's port, and give the folders to tor's user.")
	return nil
}

func exportOnion(key []byte, to string) (folder string, err error) {
	hostname, err := tor.OnionHostname(key)
	if err != nil {
		return "", err
	}
	files, err := tor.ExportOnionKey(key)
	if err != nil {
		return "", err
	}
	folder = filepath.Join(to, hostname)
	err = atomicfile.MkdirAll(folder)
	for name, content := range files {
		err = errors.Join(err, atomicfile.WriteFile(filepath.Join(folder, name), content))
	}
	return folder, err
}
