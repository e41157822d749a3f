package admin

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	revokeTimeout = 5 * time.Minute
	// revokeRetryGap follows a failure to build a circuit, which is common just after tor starts.
	revokeRetryGap = 3 * time.Second
)

type issuerRevoke struct {
	Folder    issuerFolder `embed:""`
	Nym       string       `arg:"" help:"The pseudonym: 32 letters and digits."`
	Reason    string       `required:"" enum:"compromised,departed,misuse" help:"What members are told: ${enum}."`
	Hub       string       `help:"Reach the hub here, such as at its loopback address, not at the manifest's." placeholder:"URL"`
	Tor       string       `help:"The tor program. The default is the one beside this program, or on PATH." placeholder:"FILE"`
	Socks     string       `help:"Use a running tor's SOCKS port instead." placeholder:"HOST:PORT"`
	TorConfig string       `help:"A file of further torrc lines." placeholder:"FILE"`
}

func (c *issuerRevoke) Run(ctx context.Context) error {
	nym, err := wire.ParseNym(c.Nym)
	if err != nil {
		return err
	}
	revoker, err := c.revoker()
	if err != nil {
		return err
	}
	loopback, err := checkServiceAddress(revoker.Hub)
	if err != nil {
		return err
	}
	if revoker.Transport = tor.LoopbackOnly(); !loopback {
		client, err := c.startTor()
		if err != nil {
			return err
		}
		defer client.Close()
		revoker.Transport = client.Transport()
		fmt.Fprintln(os.Stderr, "Reaching the hub through Tor. This can take minutes.")
	}
	reason := map[string]wire.Reason{"compromised": wire.RevokedCompromised, "departed": wire.RevokedDeparted, "misuse": wire.RevokedMisuse}[c.Reason]
	ctx, cancel := context.WithTimeout(ctx, revokeTimeout)
	defer cancel()
	for {
		if err = revoker.Revoke(ctx, nym, reason); err == nil {
			fmt.Println("Revoked. Members learn of it with the hub's next block. Her membership is separate: see 'issuer suspend'.")
			return nil
		}
		if loopback || (!errors.Is(err, tor.ErrUnavailable) && !errors.Is(err, tor.ErrUnreachable)) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(revokeRetryGap):
		}
	}
}

func (c *issuerRevoke) revoker() (revoker issuer.Revoker, err error) {
	public, keys, err := netsetup.LoadIssuer(c.Folder.Dir)
	if err != nil {
		return revoker, err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return revoker, err
	}
	epoch := epochs.At(wire.TimeOf(time.Now()))
	if epoch == nil {
		return revoker, errors.New("no epoch is current: check the clock, or extend the network")
	}
	revoker = issuer.Revoker{Hub: cmp.Or(c.Hub, epoch.Hub), Access: keys.Access[epoch.Epoch]}
	if revoker.Key, err = netsetup.LoadRevoker(c.Folder.Dir); errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("this issuer may not revoke: to let it, copy %s from the root's folder into %s", netsetup.RevokerFile, c.Folder.Dir)
	}
	if err != nil {
		return revoker, err
	}
	return revoker, checkRevoker(wire.PublicKey(revoker.Key.Public().(ed25519.PublicKey)), epoch, epochs)
}

// checkRevoker explains the two ways in which a recovery leaves a revocation key useless.
func checkRevoker(key wire.PublicKey, current *wire.Epoch, epochs wire.Epochs) error {
	if key != epochs[len(epochs)-1].Revoker {
		return fmt.Errorf("that revocation key has been replaced: copy %s from the root's folder", netsetup.RevokerFile)
	}
	if key == current.Revoker {
		return nil
	}
	first := epochs[slices.IndexFunc(epochs, func(epoch *wire.Epoch) bool { return epoch.Revoker == key })]
	return fmt.Errorf("the new revocation key works from %s: until then, only a member's own recovery code revokes",
		first.Start.Time().Format(time.RFC3339))
}

func (c *issuerRevoke) startTor() (*tor.Client, error) {
	config := tor.Config{SOCKS: c.Socks}
	if c.Socks == "" {
		config = tor.Config{Program: cmp.Or(c.Tor, tor.Find()), DataDir: filepath.Join(c.Folder.Dir, "tor-client"), ExtraConfig: c.TorConfig}
		if config.Program == "" {
			return nil, errors.New("reaching the hub needs tor: install it, or give --tor, --socks or a loopback --hub")
		}
	}
	return tor.Start(config, server.NewLog(os.Stderr))
}
