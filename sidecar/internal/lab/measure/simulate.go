package measure

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/simulate"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type simulateCommand struct {
	Journalists  int           `env:"-" default:"1000" help:"The network's size. Each journalist searches once a day."`
	Delivery     wire.Delivery `env:"-" enum:"pooled,pairwise,pir," default:"" placeholder:"MODE" help:"How conversations are hidden: pooled (the default), pairwise or pir."`
	Sized        bool          `env:"-" help:"Use the schedule that 'network create --members' chooses for this many journalists."`
	DailyMB      float64       `env:"-" name:"daily-mb" default:"60" help:"With --sized, a member's budget."`
	Period       cli.Span      `env:"-" placeholder:"TIME" help:"Time between blocks. This and the gaps default to those of 'network create'."`
	SlotGap      cli.Span      `env:"-" placeholder:"TIME" help:"Mean time between a member's slots; for pairwise, to each recipient."`
	ReplyGap     cli.Span      `env:"-" placeholder:"TIME" help:"Mean time between an owner's batches of replies."`
	AlwaysOnline bool          `env:"-" help:"Keep everyone online. By default 38% are, 53% keep office hours and the rest 3 hours a day."`
	Sidecars     int           `env:"-" placeholder:"N" help:"How many journalists run in full. The default is 10, or 3 for pir or a period under ten minutes."`
	Weeks        int           `env:"-" placeholder:"N" help:"How long traffic is counted. The default is 2, or 1 for a period under ten minutes."`
	Messages     int           `env:"-" placeholder:"N" help:"How many messages are timed. The default is 150 to 2000, by delivery."`
	Searches     int           `env:"-" placeholder:"N" help:"How many searches are timed. The default is 200."`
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
		params, err := c.schedule(mode)
		if err != nil {
			return err
		}
		if !c.JSON {
			fmt.Fprintf(os.Stderr, "Simulating %s delivery, which takes a minute or two...\n", params.Delivery)
		}
		sample, err := simulate.Run(ctx, simulate.Config{
			Journalists: c.Journalists, Params: params, AlwaysOnline: c.AlwaysOnline, Sized: c.Sized,
			Sidecars: c.Sidecars, Weeks: c.Weeks, Messages: c.Messages, Searches: c.Searches, Seed: c.Seed,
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

func (c *simulateCommand) schedule(mode wire.Delivery) (wire.Params, error) {
	params := wire.Params{Delivery: mode}
	if !c.Sized {
		params = netsetup.DefaultParams(cmp.Or(mode, wire.Pooled))
	}
	c.Period.Override(&params.Period)
	c.SlotGap.Override(&params.SlotGap)
	c.ReplyGap.Override(&params.ReplyGap)
	if !c.Sized {
		return params, nil
	}
	return sizing.Network{Members: c.Journalists, EpochLength: netsetup.DefaultEpochLength}.Choose(params, c.DailyMB)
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
		fmt.Sprintf("The schedule is %s, with a period of %g minutes, a slot gap of %g and a reply gap of %g.",
			report.Delivery, report.Schedule.Period, report.Schedule.SlotGap, report.Schedule.ReplyGap),
		fmt.Sprintf("An online owner's answer comes after %.1f ± %.1f minutes (the mean of %d).", report.AnswerMinutes, report.AnswerError, report.Searches),
		fmt.Sprintf("A message is read after %.2f ± %.2f hours (the mean of %d).", report.DeliveryHours, report.DeliveryError, report.Messages),
		fmt.Sprintf("The hub takes %.0f slots a day.", report.HubSlots))...)
}
