// Package share stands between a journalist's documents and the network: it shows what a
// selection would expose, publishes it, and notices when the documents have moved on.
//
// At most one preview and one publication or check are under way, in the background.
// The never-share list is applied to each before any key is made.
package share

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"sync"
	"time"
	"unicode"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Member is what sharing needs of a *journalist.Journalist.
type Member interface {
	CanPublish() error
	PublishContent(ctx context.Context, content *owner.Content, progress func(done, total int), also func(table.Tx)) error
	Withdraw(ctx context.Context, also func(table.Tx)) error
	Publication() (owner.PublicationState, error)
	Epoch() *wire.Epoch
	Filter(table.Tx) wire.Hash
	Stage(ctx context.Context, content *owner.Content, also func(tx table.Tx, filter wire.Hash)) error
	Unstage(table.Tx)
	HoldPublication(table.Tx)
	ReleasePublication(table.Tx)
	Audit() (owner.Audit, error)
	Alert(code notice.Code, present bool)
}

// Config needs a Member and the Store that she uses.
type Config struct {
	Member Member
	Store  table.Store
	// Source is nil for a journalist who only searches.
	Source corpus.Source
	Now    func() time.Time
	// Build tells this program from its other versions. The default goes by its file.
	Build string
	Log   *slog.Logger
}

// Service is safe for concurrent use.
type Service struct {
	config Config

	// commands orders the calls that start or stop work. It is held while they wait for work to end,
	// so the work itself never takes it.
	commands sync.Mutex
	closed   bool

	// alerting keeps older findings from overwriting the notices of newer ones.
	alerting sync.Mutex

	mutex      sync.Mutex
	preview    *preview
	publishing *publishing
	watch      watch
}

// New starts no work.
func New(config Config) *Service {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	if config.Now == nil {
		config.Now = time.Now
	}
	config.Build = cmp.Or(config.Build, thisBuild())
	return &Service{config: config}
}

// Close stops all work and waits for it.
func (s *Service) Close() {
	s.commands.Lock()
	defer s.commands.Unlock()
	s.closed = true
	s.dropPreview()
	s.stopPublishing()
	s.stopWatching()
}

var (
	errNoSource = wire.Refuse(http.StatusConflict, "no_source", "This sidecar has no documents to read. Start it with --source.")
	errClosed   = wire.Refuse(http.StatusServiceUnavailable, wire.CodeBusy, "The sidecar is stopping. Try again once it is back.")
)

// explain puts any failure in words for the journalist.
func (s *Service) explain(err error) *wire.Problem {
	var problem wire.Problem
	refuse := func(status int, code wire.Code) { problem = *wire.Refuse(status, code, "%s", Sentence(err)) }
	switch known, isProblem := errors.AsType[*wire.Problem](err); {
	case isProblem:
		problem = *known
	case errors.Is(err, corpus.ErrTooLarge), errors.Is(err, mspsi.ErrTooLarge), errors.Is(err, mspsi.ErrKeySize):
		refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge)
	case errors.Is(err, corpus.ErrNotFound):
		refuse(http.StatusNotFound, wire.CodeNotFound)
	case errors.Is(err, corpus.ErrSelection):
		refuse(http.StatusUnprocessableEntity, "bad_selection")
	case errors.Is(err, corpus.ErrUnavailable):
		refuse(http.StatusBadGateway, "source_unavailable")
	case errors.Is(err, corpus.ErrMalformed):
		refuse(http.StatusBadGateway, "source_malformed")
	case errors.Is(err, context.Canceled):
		problem = *wire.Refuse(http.StatusConflict, "cancelled", "This was stopped before it ended, and changed nothing.")
	default:
		s.config.Log.Error("sharing failed", "error", err)
		refuse(http.StatusInternalServerError, wire.CodeInternal)
	}
	problem.Title = http.StatusText(problem.Status)
	return &problem
}

// Sentence gives an error's text a capital and a full stop.
func Sentence(err error) string {
	text := []rune(err.Error())
	if len(text) == 0 {
		return ""
	}
	if text[0] = unicode.ToUpper(text[0]); text[len(text)-1] != '.' {
		text = append(text, '.')
	}
	return string(text)
}

// Categories are the kinds of name that can be shared.
var Categories = []string{"PERSON", "ORGANIZATION", "LOCATION", "EMAIL"}

// complete checks a selection. Its NeverShare is then what it adds to the standing list or, if nil, still to be looked up.
func (s *Service) complete(selection corpus.Selection) (corpus.Selection, error) {
	if s.config.Source == nil {
		return selection, errNoSource
	}
	for i, category := range selection.Categories {
		if !slices.Contains(Categories, category) {
			return selection, wire.Refuse(http.StatusUnprocessableEntity, "bad_selection", "Category %d is unknown. Choose from %v.", i+1, Categories)
		}
	}
	if err := selection.Validate(); err != nil {
		return selection, s.explain(err)
	}
	// A list that is on its way into the vault is newer than the one there.
	if current := s.currentPublishing(); selection.NeverShare == nil && current.underWay() {
		selection.NeverShare = current.selection.NeverShare
	}
	if selection.NeverShare == nil {
		return selection, nil
	}
	err := table.View(s.config.Store, func(tx table.Tx) {
		selection.NeverShare = textsOf(unlisted(standing.Get(tx), nevershare.Entries(selection.NeverShare)))
	})
	return selection, err
}
