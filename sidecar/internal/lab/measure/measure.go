// Package measure is the command line of packages bench and simulate.
package measure

import (
	"fmt"
	"os"
	"text/tabwriter"
)

// Commands are the measuring commands, in the order of --help.
type Commands struct {
	Bench    benchCommand    `cmd:"" help:"Time publishing, searching and answering on this computer."`
	Simulate simulateCommand `cmd:"" help:"Measure a network's traffic and delay on a virtual clock."`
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
