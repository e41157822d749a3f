// Package bench times the base scenario of EdalatNejad et al., "DatashareNetwork", on the functions
// that a sidecar calls. Each step checks its result, so that it cannot be fast by being wrong.
package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// NamesPerDocument is the paper's.
	NamesPerDocument = 100

	MaxDocuments = mspsi.MaxTags / NamesPerDocument
	MaxOwners    = wire.MaxCheckpointEntries
	MaxSearches  = 100_000

	// Making more than these would take minutes of set-up and change no timed step.
	distinctPublications = 1000
	mintedTokens         = 100

	ownerDocuments = 1000
	// repeats is how often a quick step runs. The median counts.
	repeats = 3
)

// Config is the size of each step.
type Config struct{ Documents, Owners, Searches int }

// Report gives times on the wall clock, with every core in use.
type Report struct {
	PublishSeconds    float64 `json:"publish_seconds"`
	FilterBytes       int     `json:"filter_bytes"`
	ProcessSeconds    float64 `json:"process_seconds"`
	FalsePositiveRate float64 `json:"false_positive_rate"`
	AnswerSeconds     float64 `json:"answer_seconds"`

	Documents int      `json:"documents"`
	Owners    int      `json:"owners"`
	Searches  int      `json:"searches"`
	Cores     int      `json:"cores"`
	Notes     []string `json:"notes"`
}

func (c Config) validate() error {
	if min(c.Documents, c.Owners, c.Searches) < 1 || c.Documents > MaxDocuments || c.Owners > MaxOwners || c.Searches > MaxSearches {
		return fmt.Errorf("give 1 to %d documents, 1 to %d owners and 1 to %d searches", MaxDocuments, MaxOwners, MaxSearches)
	}
	return nil
}

// Run keeps the owners' filters, up to 400 MB, in a temporary folder.
func Run(ctx context.Context, config Config) (report Report, err error) {
	if err := config.validate(); err != nil {
		return report, err
	}
	report = Report{
		FalsePositiveRate: filter.FalsePositiveRate(), Cores: runtime.GOMAXPROCS(0),
		Documents: config.Documents, Owners: config.Owners, Searches: config.Searches,
		Notes: []string{
			fmt.Sprintf("The owners have %d different publications of %d documents of %d names. Names repeat within one, which shortens only the set-up.",
				min(config.Owners, distinctPublications), ownerDocuments, NamesPerDocument),
			fmt.Sprintf("Each reply is opened and verified, and its filter is read from a file that the system has cached, hashed and probed. The time is the median of %d runs.", repeats),
			fmt.Sprintf("The searches answered are all different and share %d RSA tokens, each verified at every use. Writing to the vault is not timed.",
				min(config.Searches, mintedTokens)),
		},
	}
	published, err := timePublish(ctx, distinctNames(config.Documents))
	if err != nil {
		return report, err
	}
	report.PublishSeconds, report.FilterBytes = published.Seconds, published.FilterBytes

	dir, err := os.MkdirTemp("", "datashare-network-bench-")
	if err != nil {
		return report, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	others, err := newCrowd(netsetup.Spec{
		Params: netsetup.DefaultParams(wire.Pooled), Scheme: token.RSA, Hub: "http://hub.invalid", Issuers: []string{"http://issuer.invalid"},
	}, filtercache.Folder(dir))
	if err != nil {
		return report, err
	}
	if err := others.publish(ctx, config.Owners, NamesPerDocument); err != nil {
		return report, err
	}
	if report.ProcessSeconds, err = others.timeProcess(ctx); err != nil {
		return report, err
	}
	report.AnswerSeconds, err = others.timeAnswer(ctx, config.Searches)
	return report, err
}

// timed keeps the set-up's garbage out of the figure.
func timed(work func() error) (seconds float64, err error) {
	runtime.GC()
	started := time.Now()
	err = work()
	return time.Since(started).Seconds(), err
}

// each is search.InParallel for work that can fail.
func each(ctx context.Context, count int, work func(i int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	search.InParallel(count, func(i int) {
		if ctx.Err() != nil {
			return
		}
		if err := work(i); err != nil {
			fail(err)
		}
	})
	return context.Cause(ctx)
}
