package cli

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

type keysCommand struct {
	Compare bool `env:"-" help:"Read two spellings, one a line, and say whether a search for each finds the other: exact, similar or different."`
	JSON    bool `env:"-" help:"Read lines of {\"mention\":…,\"category\":…}, and print every key published and asked for each. With --compare, print the verdicts as JSON."`
}

func (k keysCommand) Run(ctx context.Context) error {
	console := NewConsole(ctx, k.JSON)
	if k.Compare {
		return console.Compare()
	}
	return console.Keys()
}

// Keys prints the match key of each line that it reads, or an empty line for a name with none.
func (c *Console) Keys() error {
	write := printKeys
	if c.JSON {
		write = printAllKeys
	}
	_, err := interruptible(c.ctx, func() (any, error) { return nil, write(c.In, c.Out) })
	return err
}

func printKeys(from io.Reader, to io.Writer) error {
	in, out := bufio.NewReaderSize(asUTF8(from), 64*names.MaxLength), bufio.NewWriter(to)
	for {
		line, more, err := in.ReadLine()
		key := names.Key(string(line))
		for more && err == nil {
			key = ""
			if _, more, err = in.ReadLine(); errors.Is(err, io.EOF) {
				err = nil
			}
		}
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		_, _ = out.WriteString(key + "\n") // Flush reports it
		// Someone who is typing sees each key at once.
		if in.Buffered() == 0 {
			if err := out.Flush(); err != nil {
				return err
			}
		}
	}
}
