package share

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

// reading is what the source gave for a selection.
type reading struct {
	*corpus.Collection
	// version is the source's, from before the read. It is empty if unknown.
	version string
}

// version never fails: without one, the source is just read again.
func (s *Service) version(ctx context.Context, selection corpus.Selection) string {
	version, _ := s.config.Source.Version(ctx, selection)
	return version
}

func (s *Service) read(ctx context.Context, t *task, selection corpus.Selection) (*reading, error) {
	version := s.version(ctx, selection)
	collected, err := s.config.Source.Collect(ctx, selection, t.enter(Reading))
	return &reading{collected, version}, err
}

// prepared is a selection that is ready to be shown or published.
type prepared struct {
	plan
	// entries are the whole never-share list, with those that the selection brought.
	entries []nevershare.Entry
	// selection has, as its NeverShare, the entries that are not on the standing list.
	selection corpus.Selection
	effects   []nevershare.Effect
	doubts    int
	basis     basis
}

// prepare is the only way from the source to a plan, so that none can pass by the never-share list.
func (s *Service) prepare(ctx context.Context, t *task, selection corpus.Selection, read *reading) (prepared, error) {
	made := prepared{selection: selection}
	err := table.View(s.config.Store, func(tx table.Tx) {
		made.entries = listFor(tx, selection)
		made.selection.NeverShare = textsOf(made.entries[len(standing.Get(tx)):])
		made.basis = basis{read.version, s.listDigest(made.entries), settings.Get(tx)}
	})
	if err != nil {
		return made, err
	}
	if len(selection.NeverShare) > 0 && !fits(made.entries) {
		return made, errListTooLarge
	}
	sifted, err := read.Sift(ctx, selection, nevershare.New(made.entries), t.enter(Reading))
	if err != nil {
		return made, err
	}
	made.effects, made.doubts = sifted.Effects, sifted.Doubts
	made.plan, err = newPlan(ctx, sifted.Collection, selection.Similar, mspsi.MaxTags, t.enter(Reading))
	return made, err
}
