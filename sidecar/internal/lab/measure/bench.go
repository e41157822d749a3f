package measure

import (
	"context"
	"fmt"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/bench"
)

type benchCommand struct {
	Documents int    `env:"-" default:"1000" help:"Documents to publish, each with 100 names of its own."`
	Owners    int    `env:"-" default:"1000" help:"Owners whose replies to one search are processed."`
	Searches  int    `env:"-" default:"10000" help:"Searches to answer."`
	Corpus    string `env:"-" type:"existingfile" placeholder:"FILE" help:"Time only the publication of this JSON Lines file."`
	JSON      bool   `env:"-" help:"Print one line of JSON."`
}

func (c *benchCommand) Run(ctx context.Context) error {
	ctx, stop := cli.UntilHangUp(ctx)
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
