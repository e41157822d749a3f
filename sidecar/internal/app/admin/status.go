package admin

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"text/tabwriter"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type networkStatus struct {
	Dir     string               `required:"" type:"existingdir" help:"The network's folder, or the root's, the hub's or an issuer's." placeholder:"DIR"`
	Members uint16               `env:"-" help:"Forecast for this many members. The default is those in the issuer's store, or else those planned." placeholder:"N"`
	Store   server.DatabaseFlags `embed:""`
	JSON    bool                 `help:"Print JSON."`
}

func (c *networkStatus) Run(ctx context.Context) error {
	members := int(c.Members)
	if members == 0 {
		members = c.storedMembers(ctx)
	}
	report, err := describeFolder(c.Dir, members)
	if err != nil {
		return err
	}
	if c.JSON {
		return printReport(report)
	}
	return report.print()
}

// storedMembers is zero unless the folder is that of an issuer with a store.
func (c *networkStatus) storedMembers(ctx context.Context) (members int) {
	store := issuerStore{issuerFolder{c.Dir}, c.Store}
	config, err := store.Folder.config(c.Store)
	if err != nil || storeIsMissing(config.Database) {
		return 0
	}
	err = store.use(ctx, false, func(i *issuer.Issuer, _ issuer.Config) (err error) {
		members, err = countMembers(ctx, i)
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "Warning: the members could not be counted:", err)
	}
	return members
}

// networkReport gives the rules of the current epoch, or of the last if none is current.
type networkReport struct {
	Name       string          `json:"name"`
	Root       string          `json:"root"`
	Hub        string          `json:"hub"`
	Issuers    []string        `json:"issuers"`
	Threshold  uint8           `json:"threshold"`
	Scheme     token.Scheme    `json:"scheme"`
	Delivery   wire.Delivery   `json:"delivery"`
	Period     cli.Span        `json:"period"`
	SlotGap    cli.Span        `json:"slotGap"`
	ReplyGap   cli.Span        `json:"replyGap"`
	Boundary   cli.Span        `json:"boundary"`
	Window     cli.Span        `json:"window"`
	Retention  cli.Span        `json:"retention"`
	Rotation   cli.Span        `json:"rotation"`
	Quotas     countsByPurpose `json:"quotas"`
	Shares     countsByPurpose `json:"issuerShares"`
	Epoch      uint32          `json:"epoch"`
	EpochEnds  time.Time       `json:"epochEnds"`
	LastEpoch  uint32          `json:"lastEpoch"`
	RunsOut    time.Time       `json:"runsOut"`
	RenewalDue bool            `json:"renewalDue"`
	Forecast   *outlook        `json:"forecast,omitempty"`
	Move       *moveReport     `json:"move,omitempty"`
}

// moveReport gives the addresses that a recovery has yet to bring in.
type moveReport struct {
	Epoch   uint32    `json:"epoch"`
	At      time.Time `json:"at"`
	Hub     string    `json:"hub"`
	Issuers []string  `json:"issuers"`
}

func nextMove(epochs wire.Epochs, current *wire.Epoch) *moveReport {
	for _, epoch := range epochs {
		if epoch.Epoch > current.Epoch && epoch.Hub != current.Hub {
			return &moveReport{epoch.Epoch, epoch.Start.Time(), epoch.Hub, issuersOf(epoch)}
		}
	}
	return nil
}

func issuersOf(epoch *wire.Epoch) (addresses []string) {
	for _, listed := range epoch.Issuers {
		addresses = append(addresses, listed.Address)
	}
	return addresses
}

// describeFolder describes the epoch in force, for so many members or, if that is zero, for those planned.
func describeFolder(dir string, members int) (networkReport, error) {
	for _, folder := range []string{dir, filepath.Join(dir, netsetup.RootFolder), filepath.Join(dir, netsetup.HubFolder)} {
		public, err := netsetup.LoadPublic(folder)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return networkReport{}, err
		}
		epochs, epochsErr := public.Epochs()
		plan, planErr := netsetup.LoadPlan(folder)
		if err := errors.Join(epochsErr, planErr); err != nil {
			return networkReport{}, err
		}
		return describe(public.Root, epochs, inForce(epochs), plan, members), nil
	}
	return networkReport{}, fmt.Errorf("%s holds no %s: give --dir a folder made by 'network create'", dir, netsetup.ManifestsFile)
}

func describe(root wire.PublicKey, epochs wire.Epochs, epoch *wire.Epoch, plan netsetup.Plan, members int) networkReport {
	last := epochs[len(epochs)-1]
	p, span := epoch.Params, func(s wire.Span) cli.Span { return cli.Span(s.Duration()) }
	var shares wire.Counts
	for purpose, quota := range p.Quotas {
		shares[purpose] = epoch.IssuerShare(wire.Purpose(purpose), quota)
	}
	report := networkReport{
		Name: epoch.Name, Root: hex.EncodeToString(root[:]), Hub: epoch.Hub, Threshold: epoch.Threshold, Scheme: epoch.Scheme,
		Delivery: p.Delivery, Period: span(p.Period), SlotGap: span(p.SlotGap), ReplyGap: span(p.ReplyGap), Boundary: span(p.Boundary),
		Window: span(p.Window), Retention: span(p.Retention), Rotation: span(p.Rotation), Quotas: byPurpose(p.Quotas), Shares: byPurpose(shares),
		Epoch: epoch.Epoch, EpochEnds: epoch.End.Time(), LastEpoch: last.Epoch, RunsOut: last.End.Time(),
		RenewalDue: time.Until(last.End.Time()) < issuer.RenewalNotice,
		Issuers:    issuersOf(epoch), Move: nextMove(epochs, epoch),
	}
	if members = cmp.Or(members, int(plan.Members)); members > 1 {
		report.Forecast = lookAhead(members, epoch, plan, defaultStorageCap(plan, epochs))
	}
	return report
}

func printNetwork(dir string) error {
	report, err := describeFolder(dir, 0)
	if err != nil {
		return err
	}
	return report.print()
}

func (r networkReport) print() error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Network\t%s\nRoot key\t%s\nHub\t%s\n", r.Name, r.Root, r.Hub)
	for index, address := range r.Issuers {
		fmt.Fprintf(table, "Issuer %d\t%s\n", index+1, address)
	}
	fmt.Fprintf(table, "Delivery\t%s, slot gap %v, reply gap %v\n", r.Delivery, r.SlotGap, r.ReplyGap)
	fmt.Fprintf(table, "Schedule\tperiod %v, boundary %v, window %v, retention %v, rotation %v\n", r.Period, r.Boundary, r.Window, r.Retention, r.Rotation)
	fmt.Fprintf(table, "Tokens\t%s: %d search, %d record, %d traffic in an epoch\n", r.Scheme, r.Quotas.Search, r.Quotas.Record, r.Quotas.Traffic)
	if len(r.Issuers) > 1 {
		fmt.Fprintf(table, "Each issuer\tsigns %d search, %d record, %d traffic; a search needs %d issuers\n", r.Shares.Search, r.Shares.Record, r.Shares.Traffic, r.Threshold)
	}
	fmt.Fprintf(table, "Epoch\t%d of %d, until %s\n", r.Epoch, r.LastEpoch, r.EpochEnds.Format(time.RFC3339))
	fmt.Fprintf(table, "Last epoch ends\t%s\n", r.RunsOut.Format(time.RFC3339))
	if r.Move != nil {
		fmt.Fprintf(table, "Moves\tat %s, with epoch %d\nNew hub\t%s\n", r.Move.At.Format(time.RFC3339), r.Move.Epoch, r.Move.Hub)
		for index, address := range r.Move.Issuers {
			fmt.Fprintf(table, "New issuer %d\t%s\n", index+1, address)
		}
	}
	if r.RenewalDue {
		fmt.Fprintln(table, "Renewal\tdue now: the network stops when its last epoch ends. Run 'network extend'.")
	}
	if r.Forecast != nil {
		r.Forecast.print(table)
	}
	return table.Flush()
}
