package demo

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	pollGap = 50 * time.Millisecond
	// reportGap is how often a slow start says what it waits for.
	reportGap = 20 * time.Second
)

func (d *Demo) becomeReady(ctx context.Context) error {
	publishing, groupCtx := errgroup.WithContext(ctx)
	for _, j := range d.Journalists {
		if !j.person.Unjoined {
			publishing.Go(func() error {
				if err := d.publish(groupCtx, j); err != nil {
					return fmt.Errorf("%s: %w", j.Name, err)
				}
				return nil
			})
		}
	}
	if err := publishing.Wait(); err != nil {
		return err
	}

	filters := map[string]wire.Hash{}
	var members []*Journalist
	for _, j := range d.Journalists {
		status, err := j.sidecar.Journalist.Status()
		if err != nil {
			return err
		}
		own, err := j.sidecar.Journalist.Publication()
		if err != nil {
			return err
		}
		if j.Nym = status.Membership.Nym; j.Nym != "" && !isRevoked(status) {
			filters[j.Nym], members = own.Filter, append(members, j)
		}
	}
	for _, j := range members {
		if err := d.await(ctx, j, "every publication", func() (bool, error) { return j.holds(filters) }); err != nil {
			return err
		}
	}
	return nil
}

func isRevoked(status journalist.Status) bool {
	return status.Membership.State == "revoking" || status.Membership.State == "revoked"
}

// publish shares everything the first time. Later it keeps up with the source, and with what the user has chosen since.
func (d *Demo) publish(ctx context.Context, j *Journalist) error {
	if err := d.await(ctx, j, "her tokens", j.hasTokens); err != nil {
		return err
	}
	current, err := j.sidecar.Share.Publication()
	if err != nil {
		return err
	}
	selection := corpus.Selection{Everything: true, Similar: true}
	if current.Selection != nil {
		if current.State == share.None {
			return nil
		}
		if current, err = d.finish(ctx, j, j.sidecar.Share.Check); err != nil || !current.OutOfDate {
			return err
		}
		selection = *current.Selection
	}
	_, err = d.finish(ctx, j, func() (share.Publication, error) { return j.sidecar.Share.Publish(selection) })
	if code := wire.CodeOf(err); code == share.CodeNoNames || code == wire.CodeRevoked {
		_, err = j.sidecar.Share.Withdraw()
	}
	return err
}

func (d *Demo) finish(ctx context.Context, j *Journalist, start func() (share.Publication, error)) (share.Publication, error) {
	current, err := start()
	if err == nil {
		err = d.await(ctx, j, "her documents", func() (done bool, err error) {
			current, err = j.sidecar.Share.Publication()
			return !current.Work.Running(), err
		})
	}
	if err == nil && current.Work.Problem != nil {
		return current, current.Work.Problem
	}
	return current, err
}

func (j *Journalist) hasTokens() (bool, error) {
	if status, err := j.sidecar.Journalist.Status(); err != nil || status.Membership.Nym == "" {
		return false, err
	}
	ledger, err := j.sidecar.Journalist.Tokens()
	got := func(purpose wire.Purpose) uint32 {
		return ledger.Held[purpose] + ledger.Spent[purpose] + ledger.Lost[purpose]
	}
	return got(wire.ForSearch) >= searchQuota && got(wire.ForRecord) >= recordQuota, err
}

// holds reports whether she has the record that names each of these filters, and the filter itself.
func (j *Journalist) holds(filters map[string]wire.Hash) (bool, error) {
	known := j.sidecar.Journalist.Members()
	for nym, filter := range filters {
		current := func(m journalist.Member) bool { return m.Nym == nym && m.Filter == filter }
		if nym != j.Nym && !slices.ContainsFunc(known, current) {
			return false, nil
		}
	}
	status, err := j.sidecar.Journalist.Status()
	return status.Membership.State == "member" && status.Sync.CaughtUp && status.Sync.CollectionsHeld == status.Sync.CollectionsTotal, err
}

func (d *Demo) await(ctx context.Context, j *Journalist, what string, done func() (bool, error)) error {
	report := time.NewTicker(reportGap)
	defer report.Stop()
	for {
		if finished, err := done(); finished || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-report.C:
			status, _ := j.sidecar.Journalist.Status()
			d.config.Log.Warn("still waiting", "journalist", j.Name, "for", what, "problems", status.Problems)
		case <-time.After(pollGap):
		}
	}
}
