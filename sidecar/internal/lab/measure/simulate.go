package measure

import (
	"context"
	"fmt"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/simulate"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type simulateCommand struct {
	Journalists  int           `env:"-" default:"1000" help:"The network's size. Each journalist searches once a day."`
	Delivery     wire.Delivery `env:"-" enum:"pooled,pairwise,pir" default:"pooled" help:"How conversations are hidden: ${enum}."`
	Period       cli.Span      `env:"-" placeholder:"TIME" help:"Time between blocks. This and the gaps default to those of 'network create'."`
	SlotGap      cli.Span      `env:"-" placeholder:"TIME" help:"Mean time between a member's slots; for pairwise, to each recipient."`
	ReplyGap     cli.Span      `env:"-" placeholder:"TIME" help:"Mean time between an owner's batches of replies."`
	AlwaysOnline bool          `env:"-" help:"Keep everyone online. By default 38% are, 53% keep office hours and the rest 3 hours a day."`
	Sidecars     int           `env:"-" placeholder:"N" help:"How many journalists run in full. The default is 10, or 3 for pir."`
	Weeks        int           `env:"-" default:"2" help:"How long traffic is counted."`
	Messages     int           `env:"-" placeholder:"N" help:"How many messages are timed. The default is 150 to 2000, by delivery."`
	Seed         uint64        `env:"-" default:"1" help:"Fixes the schedules."`
	Plot         string        `env:"-" placeholder:"FILE" help:"Run and report every delivery, and plot traffic against delay and size in this SVG file."`
	JSON         bool          `env:"-" help:"Print one line of JSON for each run."`
}

func (c *simulateCommand) Run(ctx context.Context) error {
	modes := []wire.Delivery{c.Delivery}
	if c.Plot != "" {
		modes = []wire.Delivery{wire.Pooled, wire.Pairwise, wire.PIR}
	}
	var samples []*simulate.Sample
	for _, mode := range modes {
		params := netsetup.DefaultParams(mode)
		c.Period.Override(&params.Period)
		c.SlotGap.Override(&params.SlotGap)
		c.ReplyGap.Override(&params.ReplyGap)
		if !c.JSON {
			fmt.Fprintf(os.Stderr, "Simulating %s delivery, which takes up to a minute at the default rates...\n", mode)
		}
		sample, err := simulate.Run(ctx, simulate.Config{
			Journalists: c.Journalists, Params: params, AlwaysOnline: c.AlwaysOnline,
			Sidecars: c.Sidecars, Weeks: c.Weeks, Messages: c.Messages, Seed: c.Seed,
		})
		if err == nil {
			err = c.print(ctx, sample.Report())
		}
		if err != nil {
			return err
		}
		samples = append(samples, sample)
	}
	if c.Plot == "" {
		return nil
	}
	return os.WriteFile(c.Plot, simulate.Plot(samples), 0o644)
}

func (c *simulateCommand) print(ctx context.Context, report simulate.Report) error {
	if c.JSON {
		return cli.NewConsole(ctx, true).PrintJSON(report)
	}
	rows := []string{"Each journalist's day\tJournalists\tConversations, MB\tIn all, MB\tCircuits\tTor adds, MB"}
	for _, g := range append(report.Groups, simulate.Group{Online: "mean", Journalists: report.Journalists, Cost: report.Cost}) {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%.1f\t%.1f\t%.0f\t%.1f", g.Online, g.Journalists, g.ConversationMB, g.TotalMB, g.Circuits, g.TorMB))
	}
	return printFigures(report.Notes, append(rows, "",
		fmt.Sprintf("A message is read after %.2f ± %.2f hours (the mean of %d).", report.DeliveryHours, report.DeliveryError, report.Messages),
		fmt.Sprintf("The hub takes %.0f slots a day.", report.HubSlots))...)
}
