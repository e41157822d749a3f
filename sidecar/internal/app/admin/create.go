package admin

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// renewalFlags are what may differ from one epoch to the next.
type renewalFlags struct {
	Epochs   int      `default:"24" help:"How many epochs to sign."`
	Offer    []string `type:"existingfile" sep:"none" help:"An independent issuer's file from 'issuer offer'. Give one for each issuer." placeholder:"FILE"`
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

func (f renewalFlags) offers() (offers []netsetup.Offer, err error) {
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
		Name: c.Name, Start: time.Now(), EpochLength: time.Duration(c.EpochLength), Epochs: c.Renewal.Epochs,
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
		if err := saveOnionKey(filepath.Join(c.Dir, folder), key); err != nil {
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

// fillAddresses makes an onion address for each one that was not given, and returns their keys by folder.
func (c *networkCreate) fillAddresses(spec *netsetup.Spec) (map[string][]byte, error) {
	if len(spec.Offers) > 0 && (len(c.Issuer) > 0 || c.Issuers != 0) {
		return nil, errors.New("offers name their issuers: leave out --issuer and --issuers")
	}
	if c.Issuers < 0 || c.Issuers > wire.MaxIssuers {
		return nil, fmt.Errorf("a network has 1 to %d issuers", wire.MaxIssuers)
	}
	addresses := append([]string{c.Hub}, c.Issuer...)
	for _, offer := range spec.Offers {
		addresses = append(addresses, offer.Address)
	}
	if len(addresses) == 1 {
		addresses = append(addresses, make([]string, cmp.Or(c.Issuers, 1))...)
	}
	keys, trial := map[string][]byte{}, 0
	for index := range addresses {
		if addresses[index] == "" {
			folder := netsetup.HubFolder
			if index > 0 {
				folder = netsetup.IssuerFolder(index-1, len(addresses)-1)
			}
			key, hostname, err := tor.NewOnionKey()
			if err != nil {
				return nil, err
			}
			keys[folder], addresses[index] = key, "http://"+hostname
		}
		if loopback, err := checkServiceAddress(addresses[index]); err != nil {
			return nil, err
		} else if loopback {
			trial++
		}
	}
	if trial != 0 && trial != len(addresses) {
		return nil, errors.New("a trial has the hub and every issuer on loopback: give both --hub and --issuer, or neither")
	}
	if spec.Hub = addresses[0]; len(spec.Offers) == 0 {
		spec.Issuers = addresses[1:]
	}
	return keys, nil
}

// checkServiceAddress refuses an address that no sidecar would contact.
func checkServiceAddress(address string) (loopback bool, err error) {
	parsed, err := url.Parse(address)
	if err == nil && wire.ValidateAddress(address) == nil {
		loopback = parsed.Hostname() == "localhost" || net.ParseIP(parsed.Hostname()).IsLoopback()
		if loopback || parsed.Scheme == "https" || tor.IsOnionHostname(parsed.Hostname()) {
			return loopback, nil
		}
	}
	return false, fmt.Errorf("%q is not a service's address: use http://NAME.onion, https://HOST or http://127.0.0.1:PORT, with no path", address)
}

func saveOnionKey(dir string, key []byte) error {
	if err := atomicfile.MkdirAll(dir); err != nil {
		return err
	}
	return atomicfile.WriteFile(filepath.Join(dir, netsetup.OnionKeyFile), key)
}

func printFirstSteps(dir string, n *netsetup.Network) {
	fmt.Printf("\nNext:\n  Move %s offline, and keep two copies. It is needed only for 'network extend'.\n", filepath.Join(dir, netsetup.RootFolder))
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
	last, extension := epochs[len(epochs)-1], netsetup.Extension{Epochs: c.Renewal.Epochs}
	if extension.Params, err = c.Renewal.apply(last.Params, wire.Span(last.End-last.Start).Duration(), false); err != nil {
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
