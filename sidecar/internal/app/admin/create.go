package admin

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type networkCreate struct {
	Dir         string       `required:"" help:"Where to put the network's folders." placeholder:"DIR"`
	Name        string       `required:"" help:"The name that members see. Anyone who knows the hub's address can read it."`
	Delivery    string       `enum:",pooled,pairwise,pir" default:"" help:"How conversations are hidden: pooled (unless --members finds better), pairwise or pir." placeholder:"MODE"`
	Scheme      string       `enum:"rsa,abe" default:"rsa" help:"The blind signature scheme: ${enum}."`
	Hub         string       `help:"The hub's address, such as http://127.0.0.1:7000 for a trial. The default is a new onion address." placeholder:"URL"`
	Issuer      []string     `xor:"issuers" help:"An issuer's address. Give one for each issuer." placeholder:"URL"`
	Issuers     int          `xor:"issuers" help:"How many issuers get a new onion address (1)." placeholder:"N"`
	Threshold   int          `help:"How many issuers must endorse a search (a majority)." placeholder:"N"`
	EpochLength cli.Span     `default:"30d" help:"How long keys and quotas last."`
	Period      cli.Span     `help:"Time between the hub's blocks (15m)." placeholder:"TIME"`
	Window      cli.Span     `help:"Time between checkpoints, and the largest clock error (1d)." placeholder:"TIME"`
	Retention   cli.Span     `help:"How long the hub keeps searches and messages (7d)." placeholder:"TIME"`
	Renewal     renewalFlags `embed:""`
}

func (c *networkCreate) Run() (err error) {
	for _, folder := range []string{netsetup.RootFolder, netsetup.HubFolder, "issuer", "issuer-1"} {
		if _, err := os.Lstat(filepath.Join(c.Dir, folder)); err == nil {
			return fmt.Errorf("%s holds a network's folders already, and was left alone: choose another --dir", c.Dir)
		}
	}
	plan, err := c.Renewal.plan(netsetup.Plan{})
	if err != nil {
		return err
	}
	spec := netsetup.Spec{
		Name: c.Name, Start: time.Now(), EpochLength: time.Duration(c.EpochLength), Epochs: c.Renewal.count(time.Duration(c.EpochLength)),
		Scheme: token.Scheme(c.Scheme), Threshold: c.Threshold,
	}
	if spec.Params, err = c.rules(plan); err != nil {
		return err
	}
	if spec.Offers, err = c.Renewal.offers(); err != nil {
		return err
	}
	onionKeys, err := c.fillAddresses(&spec)
	if err != nil {
		return err
	}
	n, err := netsetup.Create(spec)
	if err != nil {
		return err
	}
	n.Plan = plan
	for folder, key := range onionKeys {
		if err := netsetup.SaveOnionKey(filepath.Join(c.Dir, folder), key); err != nil {
			return err
		}
	}
	if err := n.Save(c.Dir); err != nil {
		return err
	}
	if err := printNetwork(c.Dir); err != nil {
		return err
	}
	printFirstSteps(c.Dir, n)
	return nil
}

func (c *networkCreate) rules(plan netsetup.Plan) (params wire.Params, err error) {
	params.Delivery = wire.Delivery(c.Delivery)
	if !c.Renewal.sizes() {
		params = netsetup.DefaultParams(cmp.Or(params.Delivery, wire.Pooled))
	}
	c.Period.Override(&params.Period)
	c.Window.Override(&params.Window)
	c.Retention.Override(&params.Retention)
	if c.Renewal.sizes() {
		params, err = c.Renewal.choose(params, plan, time.Duration(c.EpochLength))
		if err != nil {
			return params, err
		}
	}
	return c.Renewal.apply(params, plan, time.Duration(c.EpochLength), true)
}

// fillAddresses returns the keys of the onion addresses that it makes, by folder.
func (c *networkCreate) fillAddresses(spec *netsetup.Spec) (map[string][]byte, error) {
	if len(spec.Offers) > 0 && c.Issuers != 0 {
		return nil, errOffersNameIssuers
	}
	if c.Issuers < 0 || c.Issuers > wire.MaxIssuers {
		return nil, fmt.Errorf("a network has 1 to %d issuers", wire.MaxIssuers)
	}
	made, err := makeAddresses(c.Hub, c.Issuer, cmp.Or(c.Issuers, 1), spec.Offers)
	spec.Hub, spec.Issuers = made.hub, made.issuers
	return made.onionKeys, err
}

func printFirstSteps(dir string, n *netsetup.Network) {
	fmt.Printf("\nNext:\n  Move %s offline, and keep two copies. It is needed only for 'network extend' and 'network recover'.\n", filepath.Join(dir, netsetup.RootFolder))
	fmt.Printf("  datashare-network hub serve --dir %s\n", filepath.Join(dir, netsetup.HubFolder))
	for index := range n.Issuers {
		folder := filepath.Join(dir, netsetup.IssuerFolder(index, len(n.Issuers)))
		if n.Independent {
			fmt.Printf("  Send the content of %s to issuer %d, privately, to copy into its own folder.\n", folder, index+1)
		} else {
			fmt.Printf("  datashare-network issuer serve --dir %[1]s\n  datashare-network issuer invite --dir %[1]s NAME\n", folder)
		}
	}
}
