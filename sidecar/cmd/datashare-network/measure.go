package main

import (
	"context"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/bench"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/simulate"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type measureCommands struct {
	Bench    benchCommand    `cmd:"" help:"Time publishing, searching and answering on this computer."`
	Simulate simulateCommand `cmd:"" help:"Measure a network's traffic and delay on a virtual clock."`
}

type benchCommand struct {
	Documents int    `env:"-" default:"1000" help:"Documents to publish, each with 100 names of its own."`
	Owners    int    `env:"-" default:"1000" help:"Owners whose replies to one search are processed."`
	Searches  int    `env:"-" default:"10000" help:"Searches to answer."`
	Corpus    string `env:"-" type:"existingfile" placeholder:"FILE" help:"Time only the publication of this JSON Lines file."`
	JSON      bool   `env:"-" help:"Print one line of JSON."`
}

func (c *benchCommand) Run(ctx context.Context) error {
	ctx, stop := untilHangUp(ctx)
	defer stop()
	console := cli.NewConsole(ctx, c.JSON)
	if c.Corpus != "" {
		return c.publishCorpus(ctx, console)
	}
	if !c.JSON {
		fmt.Fprintln(os.Stderr, "Measuring, which takes under a minute at the default sizes...")
	}
	report, err := bench.Run(ctx, bench.Config{Documents: c.Documents, Owners: c.Owners, Searches: c.Searches})
	if err != nil {
		return err
	}
	if c.JSON {
		return console.PrintJSON(report)
	}
	return printFigures(report.Notes,
		fmt.Sprintf("Publish %d documents of %d names\t%.2f s", report.Documents, bench.NamesPerDocument, report.PublishSeconds),
		fmt.Sprintf("Their filter\t%d bytes, at most %.1e false positives a probe", report.FilterBytes, report.FalsePositiveRate),
		fmt.Sprintf("Process a search against %d owners\t%.2f s", report.Owners, report.ProcessSeconds),
		fmt.Sprintf("Answer %d searches\t%.2f s", report.Searches, report.AnswerSeconds),
		fmt.Sprintf("Cores\t%d", report.Cores))
}

func (c *benchCommand) publishCorpus(ctx context.Context, console *cli.Console) error {
	published, err := bench.Corpus(ctx, c.Corpus)
	if err != nil {
		return err
	}
	if c.JSON {
		return console.PrintJSON(published)
	}
	return printFigures(nil,
		fmt.Sprintf("Publish %d documents with %d names, %d of them distinct\t%.2f s", published.Documents, published.Tags, published.DistinctNames, published.Seconds),
		fmt.Sprintf("Their filter\t%d bytes", published.FilterBytes))
}

// printFigures aligns rows at their tabs.
func printFigures(notes []string, rows ...string) error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, row)
	}
	for i, note := range notes {
		if i == 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table, note)
	}
	return table.Flush()
}

type simulateCommand struct {
	Journalists  int           `env:"-" default:"1000" help:"The network's size. Each journalist searches once a day."`
	Delivery     wire.Delivery `env:"-" enum:"pooled,pairwise,pir" default:"pooled" help:"How conversations are hidden: ${enum}."`
	Period       timeSpan      `env:"-" placeholder:"TIME" help:"Time between blocks. This and the gaps default to those of 'network create'."`
	SlotGap      timeSpan      `env:"-" placeholder:"TIME" help:"Mean time between a member's slots; for pairwise, to each recipient."`
	ReplyGap     timeSpan      `env:"-" placeholder:"TIME" help:"Mean time between an owner's batches of replies."`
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
		c.Period.override(&params.Period)
		c.SlotGap.override(&params.SlotGap)
		c.ReplyGap.override(&params.ReplyGap)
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
