package admin

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type networkRecover struct {
	Dir         string      `required:"" type:"existingdir" help:"The folder that holds the folder 'root'." placeholder:"DIR"`
	Signing     epochsFlags `embed:""`
	Hub         string      `env:"-" help:"The hub's new address. The default is a new onion address." placeholder:"URL"`
	Issuer      []string    `env:"-" help:"An issuer's new address. Give one for each issuer, in order." placeholder:"URL"`
	KeepRevoker bool        `env:"-" help:"Keep the revocation key, because it was not in what was stolen."`
}

func (*networkRecover) Help() string {
	return "The current epoch and the next stay, since members have pinned them. " +
		"Members keep their pseudonyms and conversations, and need do nothing."
}

func (c *networkRecover) Run() error {
	recovery, err := c.describe()
	if err != nil {
		return err
	}
	_, first, err := netsetup.Recover(c.Dir, recovery)
	if err != nil {
		return err
	}
	err = printNetwork(c.Dir)
	if err != nil {
		return err
	}
	c.printNextSteps(first, recovery.Now)
	return nil
}

func (c *networkRecover) describe() (recovery netsetup.Recovery, err error) {
	public, err := netsetup.LoadPublic(filepath.Join(c.Dir, netsetup.RootFolder))
	if err != nil {
		return recovery, err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return recovery, err
	}
	offers, err := c.Signing.offers()
	if err != nil {
		return recovery, err
	}
	last := epochs[len(epochs)-1]
	addresses, err := makeAddresses(c.Hub, c.Issuer, len(last.Issuers), offers)
	if err != nil {
		return recovery, err
	}
	wasTrial, err := checkServiceAddress(last.Hub)
	if err == nil && wasTrial != addresses.trial {
		err = errors.New("a trial stays on loopback, and any other network off it: give --hub and --issuer accordingly")
	}
	return netsetup.Recovery{
		Now: wire.TimeOf(time.Now()), Epochs: c.Signing.count(lengthOf(last)), Offers: offers, KeepRevoker: c.KeepRevoker,
		Hub: addresses.hub, Issuers: addresses.issuers, OnionKeys: addresses.onionKeys,
	}, err
}

func (c *networkRecover) printNextSteps(first *wire.Epoch, now wire.Time) {
	date := func(t wire.Time) string { return t.Time().Format(time.RFC3339) }
	fmt.Printf("\nFrom epoch %d, which starts at %s, the keys and addresses are new.\n", first.Epoch, date(first.Start))
	fmt.Printf("The stolen ones work until %s.\n\nNext:\n", date(first.Start.Add(first.Params.Window)))
	if deadline := netsetup.ShownFrom(first.Manifest); deadline > now {
		fmt.Printf("  Finish before %s, when members may begin to pin epoch %d.\n", date(deadline), first.Epoch)
	}
	fmt.Printf("  Copy the content of the hub's and each issuer's folder in %s over your copies of the old ones.\n", c.Dir)
	fmt.Println("  Put those on clean machines, with the stores, and restart the hub first.")
	if !c.KeepRevoker {
		fmt.Println("  The hub then refuses the stolen revocation key. The new one stays in the root's folder until you need it.")
	}
	fmt.Printf("  Update every copy of %s: an older one would bring the stolen keys back.\n", filepath.Join(c.Dir, netsetup.RootFolder))
}
