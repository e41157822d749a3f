package bench

import (
	"context"
	"errors"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// asked is a search as both its querier and the owners see it.
type asked struct {
	entry   wire.Entry
	query   wire.Query
	secrets mailbox.QuerySecrets
	matcher search.Matcher
}

func ask(spelled []string) (a asked, err error) {
	terms, err := search.NewTerms(slices.Collect(slices.Chunk(spelled, 1)))
	if err != nil {
		return a, err
	}
	var question search.Question
	if question, a.secrets, a.entry, err = search.Ask(terms); err != nil {
		return a, err
	}
	if a.query, err = wire.Decode[wire.Query](a.entry.Body); err != nil {
		return a, err
	}
	a.matcher, err = question.Matcher()
	return a, err
}

// process is the paper's Process, from sealed replies to matches by pseudonym.
func (c *crowd) process(ctx context.Context, a asked, sealed [][]byte) ([]wire.Nym, []search.Match, error) {
	opener, id := a.secrets.Opener(), a.entry.ID()
	nyms, matches := make([]wire.Nym, len(sealed)), make([]search.Match, len(sealed))
	return nyms, matches, each(ctx, len(sealed), func(i int) error {
		answer, err := search.OpenReply(opener, id, sealed[i], c.epochs)
		if err != nil {
			return err
		}
		encoded, err := c.filters.Get(answer.Filter)
		if err != nil {
			return err
		}
		nyms[i] = answer.Owner
		matches[i], err = a.matcher.Match(answer, encoded, ownerDocuments)
		return err
	})
}

// checkMatches allows a few more false positives than the filter's bound expects, and no other difference.
func checkMatches(owners []owner, nyms []wire.Nym, matches []search.Match) error {
	allowed := 10 + int(3*filter.FalsePositiveRate()*float64(len(owners)*ownerDocuments*mspsi.Slots))
	for i, o := range owners {
		falsePositives, agrees := o.agrees(matches[i])
		if allowed -= falsePositives; !agrees || allowed < 0 || nyms[i] != o.Identity.Nym() {
			return errWrongCounts
		}
	}
	return nil
}

func (c *crowd) timeProcess(ctx context.Context) (float64, error) {
	a, err := ask(wanted)
	if err != nil {
		return 0, err
	}
	sealed := make([][]byte, len(c.owners))
	err = each(ctx, len(sealed), func(i int) error {
		reply, _, err := c.owners[i].Reply(a.entry.ID(), a.query)
		sealed[i] = reply.Sealed
		return err
	})
	times := make([]float64, repeats)
	for run := 0; run < repeats && err == nil; run++ {
		var nyms []wire.Nym
		var matches []search.Match
		times[run], err = timed(func() (err error) {
			nyms, matches, err = c.process(ctx, a, sealed)
			return err
		})
		if err == nil {
			err = checkMatches(c.owners, nyms, matches)
		}
	}
	slices.Sort(times)
	return times[repeats/2], err
}

// timeAnswer goes from encoded board entries to sealed replies.
func (c *crowd) timeAnswer(ctx context.Context, searches int) (float64, error) {
	tokens := make([]wire.Token, min(searches, mintedTokens))
	err := each(ctx, len(tokens), func(i int) (err error) {
		tokens[i], err = c.mint(wire.ForSearch)
		return err
	})
	if err != nil {
		return 0, err
	}
	epoch := c.epochs[0]
	all, board := make([]asked, searches), make([][]byte, searches)
	err = each(ctx, searches, func(i int) (err error) {
		all[i], err = ask(wanted)
		board[i] = wire.Encode(epoch.Stamp(tokens[i%len(tokens)], wire.KindQuery, all[i].entry.Body))
		return err
	})
	if err != nil {
		return 0, err
	}
	answering := c.owners[len(c.owners)-1:]
	replies := make([]wire.Reply, searches)
	seconds, err := timed(func() error {
		return each(ctx, searches, func(i int) error {
			entry, err := wire.Decode[wire.Entry](board[i])
			if err != nil {
				return err
			}
			checked, err := c.epochs.Check(entry, epoch.Start)
			if err != nil {
				return err
			}
			replies[i], _, err = answering[0].Reply(checked.ID(), checked.Query)
			return err
		})
	})
	const opened = 100
	for i := 0; i < searches && err == nil; i += searches/opened + 1 {
		nyms, matches, openErr := c.process(ctx, all[i], [][]byte{replies[i].Sealed})
		err = errors.Join(openErr, checkMatches(answering, nyms, matches))
	}
	return seconds, err
}
