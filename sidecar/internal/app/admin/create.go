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

// epochsFlags say which epochs to sign.
type epochsFlags struct {
	Epochs *int     `help:"How many epochs to sign (half a year's worth, and 24 at most)." placeholder:"N"`
	Offer  []string `type:"existingfile" sep:"none" help:"An independent issuer's file from 'issuer offer'. Give one for each issuer." placeholder:"FILE"`
}

func (f epochsFlags) count(epochLength time.Duration) int {
	if f.Epochs == nil {
		return netsetup.DefaultEpochs(epochLength)
	}
	return *f.Epochs
}

func lengthOf(epoch *wire.Epoch) time.Duration { return wire.Span(epoch.End - epoch.Start).Duration() }

// renewalFlags are what may differ from one epoch to the next.
type renewalFlags struct {
	epochsFlags
	SlotGap  cli.Span `help:"Mean time between a member's slots (at first 96m pooled, 10m pir, 6h to each recipient pairwise)." placeholder:"TIME"`
	ReplyGap cli.Span `help:"Mean time between an owner's batches of replies (at first 1h)." placeholder:"TIME"`
	Boundary cli.Span `help:"Time between the instants at which newcomers appear (at first 6h)." placeholder:"TIME"`
	Rotation cli.Span `help:"Life of a contact key (at first 7d)." placeholder:"TIME"`
	Searches *uint32  `help:"Searches for each member in an epoch (at first 50)." placeholder:"N"`
	Records  *uint32  `help:"Records for each member in an epoch (at first 24)." placeholder:"N"`
	Traffic  *uint32  `help:"Traffic tokens for each member in an epoch (twice what the schedule uses). 0 makes traffic free, for trials." placeholder:"N"`
}

func (f renewalFlags) apply(params wire.Params, epochLength time.Duration, rescheduled bool) (wire.Params, error) {
	f.SlotGap.Override(&params.SlotGap)
	f.ReplyGap.Override(&params.ReplyGap)
	f.Boundary.Override(&params.Boundary)
	f.Rotation.Override(&params.Rotation)
	ample, traffic := netsetup.TrafficQuota(params, epochLength), &params.Quotas[wire.ForTraffic]
	if *traffic > 0 && (rescheduled || f.SlotGap != 0 || f.ReplyGap != 0) {
		*traffic = ample
	}
	for purpose, given := range []*uint32{f.Searches, f.Records, f.Traffic} {
		if given != nil {
			params.Quotas[purpose] = *given
		}
	}
	if *traffic > wire.MaxQuota {
		return params, fmt.Errorf("%d traffic tokens an epoch is over the limit of %d: use longer gaps, a shorter epoch or, for a trial, --traffic 0", *traffic, wire.MaxQuota)
	}
	if *traffic > 0 && *traffic < ample {
		fmt.Fprintf(os.Stderr, "Warning: with fewer than %d traffic tokens, members may fall silent before an epoch ends.\n", ample)
	}
	return params, nil
}

func (f epochsFlags) offers() (offers []netsetup.Offer, err error) {
	for _, path := range f.Offer {
		offer, err := netsetup.LoadOffer(path)
		if err != nil {
			return nil, err
		}
		fmt.Printf("%s has the fingerprint %s. Confirm it with its issuer.\n", path, offer.Fingerprint())
		offers = append(offers, offer)
	}
	return offers, nil
}

type networkCreate struct {
	Dir         string       `required:"" help:"Where to put the network's folders." placeholder:"DIR"`
	Name        string       `required:"" help:"The name that members see. Anyone who knows the hub's address can read it."`
	Delivery    string       `enum:"pooled,pairwise,pir" default:"pooled" help:"How conversations are hidden: ${enum}."`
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
	params := netsetup.DefaultParams(wire.Delivery(c.Delivery))
	c.Period.Override(&params.Period)
	c.Window.Override(&params.Window)
	c.Retention.Override(&params.Retention)
	spec := netsetup.Spec{
		Name: c.Name, Start: time.Now(), EpochLength: time.Duration(c.EpochLength), Epochs: c.Renewal.count(time.Duration(c.EpochLength)),
		Scheme: token.Scheme(c.Scheme), Threshold: c.Threshold,
	}
	if spec.Params, err = c.Renewal.apply(params, spec.EpochLength, true); err != nil {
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
	for folder, key := range onionKeys {
		if err := netsetup.SaveOnionKey(filepath.Join(c.Dir, folder), key); err != nil {
			return err
		}
	}
	if err := n.Save(c.Dir); err != nil {
		return err
	}
	if err := printNetwork(n.Public); err != nil {
		return err
	}
	printFirstSteps(c.Dir, n)
	return nil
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

type networkExtend struct {
	Dir     string       `required:"" type:"existingdir" help:"The folder that holds the folder 'root'." placeholder:"DIR"`
	Renewal renewalFlags `embed:""`
}

func (c *networkExtend) Run() error {
	n, err := netsetup.Load(c.Dir)
	if err != nil {
		return err
	}
	epochs, err := n.Public.Epochs()
	if err != nil {
		return err
	}
	last := epochs[len(epochs)-1]
	extension := netsetup.Extension{Epochs: c.Renewal.count(lengthOf(last))}
	if extension.Params, err = c.Renewal.apply(last.Params, lengthOf(last), false); err != nil {
		return err
	}
	if extension.Offers, err = c.Renewal.offers(); err != nil {
		return err
	}
	if err := n.Extend(extension); err != nil {
		return err
	}
	if err := n.Save(c.Dir); err != nil {
		return err
	}
	if err := printNetwork(n.Public); err != nil {
		return err
	}
	fmt.Printf("\nThe new epochs start on %s. Next:\n", last.End.Time().Format(time.DateOnly))
	fmt.Printf("  Copy the content of the hub's and each issuer's folder in %s into the folders in use. No restart is needed.\n", c.Dir)
	fmt.Printf("  Update every copy of %s: extending an older one would sign the same epochs twice.\n", filepath.Join(c.Dir, netsetup.RootFolder))
	return nil
}
