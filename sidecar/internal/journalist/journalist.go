package journalist

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/board"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/enrolment"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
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
	*enrolment.Enrolment
	*owner.Owner
	*querier.Querier
	*talk.Talk
	board *board.Board

	// host has no client: the assembly makes no request.
	host    crossing.Host
	client  *netclient.Client
	log     *slog.Logger
	started time.Time

	reloading     sync.Mutex
	rosterVersion uint64
	view          atomic.Pointer[crossing.View]
}

// Open reads the store, and gives a new one its keys. Nothing is sent until the jobs run.
func Open(ctx context.Context, config Config) (*Journalist, error) {
	config = config.withDefaults()
	j := &Journalist{client: &netclient.Client{Transport: config.Transport}, log: config.Log, started: config.Now()}
	j.view.Store(&crossing.View{})
	j.host = crossing.Host{
		Store: config.Store, Clock: config.Now, Notices: notice.NewKeeper(config.Now),
		Scheduler: schedule.New(config.Now, config.Dice, j.reportJob),
		View:      j.view.Load, Resume: j.resume, Hurry: j.hurry,
	}
	j.Enrolment = enrolment.New(j.hostFor(crossing.EnrolmentRequests), board.ForgetManifests)
	j.board = board.New(j.hostFor(crossing.BoardRequests), config.Filters, follower{j})
	j.Owner = owner.New(j.hostFor(crossing.OwnerRequests), listener{j})
	j.Querier = querier.New(j.hostFor(crossing.QuerierRequests), j.board)
	j.Talk = talk.New(j.hostFor(crossing.TalkRequests), j.Owner, j.Querier, config.Delivery)
	if err := j.CreatePseudonym(ctx); err != nil {
		return nil, err
	}
	return j, j.resume()
}

func (config Config) withDefaults() Config {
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
	return config
}

func (j *Journalist) hostFor(requests netclient.Permit) crossing.Host {
	host := j.host
	host.Client = j.client.For(requests)
	return host
}

// Run does the journalist's work on the real clock until ctx ends.
func (j *Journalist) Run(ctx context.Context) { j.host.Scheduler.Run(ctx) }

// Jobs lets a simulation do that work on a virtual clock.
func (j *Journalist) Jobs() *schedule.Scheduler { return j.host.Scheduler }

func (j *Journalist) reload() error {
	j.reloading.Lock()
	defer j.reloading.Unlock()
	old := j.view.Load()
	next := &crossing.View{Roster: old.Roster}
	var rosterVersion uint64
	var unusable error
	err := table.View(j.host.Store, func(tx table.Tx) {
		next.Admission, next.Pseudonym = j.Admission(tx), j.Pseudonym(tx)
		next.Chain, unusable = j.board.Chain(tx, next.Root, old.Epochs)
		rosterVersion = board.RosterVersion(tx)
		if next.Peers == nil || rosterVersion != j.rosterVersion {
			next.Roster = board.Roster(tx, next.Nym)
		}
	})
	if err := cmp.Or(err, unusable); err != nil {
		return err
	}
	j.rosterVersion = rosterVersion
	j.view.Store(next)
	return nil
}

func (j *Journalist) resume() error {
	if err := j.reload(); err != nil {
		return err
	}
	var jobs []schedule.Job
	err := table.View(j.host.Store, func(tx table.Tx) {
		jobs = slices.Concat(j.errands(tx), j.Talk.Jobs(tx))
		if j.host.View().Admitted() {
			jobs = slices.Concat(jobs, j.board.Jobs(tx), j.Owner.Jobs(tx), j.Querier.Jobs(tx))
		}
	})
	for _, job := range jobs {
		j.host.Scheduler.Start(job)
	}
	return err
}

func (j *Journalist) errands(tx table.Tx) []schedule.Job {
	return append(j.board.Errands(), j.Enrolment.Jobs(tx)...)
}

func (j *Journalist) hurry() {
	var jobs []schedule.Job
	j.reportJob("hurry", table.View(j.host.Store, func(tx table.Tx) { jobs = j.errands(tx) }))
	for _, job := range jobs {
		j.host.Scheduler.Restart(job)
	}
}

func (j *Journalist) reportJob(job string, err error) {
	if err == nil {
		return
	}
	// Which search a job served stays out of the log.
	kind, _, _ := strings.Cut(job, "/")
	j.log.Debug("a job failed and will be tried again", "job", kind, "error", err)
	if _, storage := errors.AsType[table.StorageError](err); storage {
		j.host.Notices.Raise(notice.StorageFailing)
	} else if wire.CodeOf(err) == wire.CodeFull {
		j.host.Notices.Raise(notice.HubFull)
	}
}
