// Package journalist is one member of the network: she publishes, searches, replies and converses.
//
// No exported method waits for the network. Each records an intent in the store, and a job
// carries it out on a schedule of its own. A request has one identity: the pseudonym
// (record.go, reply.go), one search (search_jobs.go), the member as her issuer knows her
// (enrol.go), or none.
package journalist

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Config is everything that a journalist touches. The first three fields are required.
type Config struct {
	Store   table.Store
	Filters filtercache.Cache
	// Transport must give each request a circuit of its own.
	Transport http.RoundTripper

	Now func() time.Time
	// Dice gives each job its randomness. The default is crypto/rand.
	Dice func(job string) schedule.Dice
	// Delivery makes the delivery mode. The default is the one that the manifest names.
	Delivery func(delivery.Env) delivery.Mode
	Log      *slog.Logger
}

// Journalist is safe for concurrent use.
type Journalist struct {
	config  Config
	store   table.Store
	client  *netclient.Client
	jobs    *schedule.Scheduler
	started time.Time

	reloading sync.Mutex
	current   atomic.Pointer[snapshot]
	// freshAt is the local time at which this process last found itself at the chain's head.
	freshAt atomic.Int64
	// shelfCheckedAt is the chain's TidiedAt when this process last checked the shelf.
	shelfCheckedAt atomic.Pointer[wire.Time]
	troubles       troubles
	signIns        signIns
}

// Open reads the store, and gives a new one its keys. Nothing is sent until the jobs run.
func Open(ctx context.Context, config Config) (*Journalist, error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	if config.Dice == nil {
		config.Dice = func(string) schedule.Dice { return schedule.Secure() }
	}
	if config.Delivery == nil {
		config.Delivery = delivery.New
	}
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	j := &Journalist{config: config, store: config.Store, client: &netclient.Client{Transport: config.Transport}, started: config.Now()}
	j.jobs = schedule.New(config.Now, config.Dice, j.reportJob)
	j.current.Store(&snapshot{})
	if err := j.createIdentity(ctx); err != nil {
		return nil, err
	}
	return j, j.resume()
}

// Run does the journalist's work on the real clock until ctx ends.
func (j *Journalist) Run(ctx context.Context) { j.jobs.Run(ctx) }

// Jobs lets a simulation do that work on a virtual clock.
func (j *Journalist) Jobs() *schedule.Scheduler { return j.jobs }

// resume rereads the shared state and starts every job that it calls for.
func (j *Journalist) resume() error {
	if err := j.reload(); err != nil {
		return err
	}
	view := j.view()
	jobs := append(j.enrolmentJobs(view), j.expiryJob())
	if view.mode != nil {
		err := table.View(j.store, func(tx table.Tx) {
			jobs = append(jobs, j.syncJob(), j.replyJob())
			jobs = append(jobs, j.recordJobs(tx)...)
			jobs = append(jobs, j.filterJobs(tx)...)
			jobs = append(jobs, j.searchJobs(tx)...)
			jobs = append(jobs, view.mode.Jobs(tx)...)
		})
		if err != nil {
			return err
		}
	}
	for _, job := range jobs {
		j.jobs.Start(job)
	}
	return nil
}

// change is for writes that the shared state or the set of jobs depends on.
func (j *Journalist) change(write func(table.Tx) error) error {
	if err := table.Try(j.store, write); err != nil {
		return err
	}
	return j.resume()
}

func (j *Journalist) reportJob(job string, err error) {
	if err == nil {
		return
	}
	// Which search a job served stays out of the log.
	kind, _, _ := strings.Cut(job, "/")
	j.config.Log.Debug("a job failed and will be tried again", "job", kind, "error", err)
	if _, storage := errors.AsType[table.StorageError](err); storage {
		j.troubles.raise(StorageFailing, j.config.Now())
	} else if wire.CodeOf(err) == wire.CodeFull {
		j.troubles.raise(HubFull, j.config.Now())
	}
}

// periods draws an exponential wait with a mean of that many periods.
func (j *Journalist) periods(mean float64) func(schedule.Dice) time.Duration {
	return func(dice schedule.Dice) time.Duration {
		return dice.Exponential(time.Duration(mean * float64(j.params().Period.Duration())))
	}
}
