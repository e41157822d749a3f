package share

import (
	"context"
	"crypto/rand"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// PreviewLife is how long a preview stays in memory after it was last paged through.
	PreviewLife = time.Hour
	// MaxPage and DefaultPage count a page's names or documents.
	MaxPage     = 1000
	DefaultPage = 100
)

// Preview is the latest preview and its progress.
type Preview struct {
	ID        string            `json:"id,omitempty"`
	Work      Work              `json:"work"`
	Selection *corpus.Selection `json:"selection,omitempty"`
	Exposure  *Figures          `json:"exposure,omitempty"`
}

type preview struct {
	*task
	id        string
	selection corpus.Selection
	expiry    *time.Timer

	// These are set once, and read only after the task is done.
	documents []corpus.Document
	holders   holders
	names     []*corpus.Name
	figures   Figures
}

// StartPreview reads a selection in place of the last preview. Nothing leaves the machine.
func (s *Service) StartPreview(selection corpus.Selection) (Preview, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	if s.closed {
		return Preview{}, errClosed
	}
	selection, err := s.complete(selection)
	if err != nil {
		return Preview{}, err
	}
	s.dropPreview()
	p := &preview{id: strings.ToLower(rand.Text()), selection: selection}
	p.expiry = time.AfterFunc(PreviewLife, func() { s.expire(p) })
	p.task = s.start(Reading, func(ctx context.Context, t *task) (err error) {
		if p.documents, err = s.config.Source.Read(ctx, selection, t.enter(Reading)); err != nil {
			return err
		}
		p.holders = countHolders(p.documents)
		p.names, p.figures = commonestFirst(p.documents, p.holders), measure(p.documents, p.holders)
		p.expiry.Reset(PreviewLife)
		return nil
	})
	s.mutex.Lock()
	s.preview = p
	s.mutex.Unlock()
	return s.Preview(), nil
}

func (s *Service) currentPreview() *preview {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.preview
}

func (s *Service) expire(p *preview) {
	s.commands.Lock()
	defer s.commands.Unlock()
	if s.currentPreview() == p && !p.progress().Running() {
		s.dropPreview()
		go debug.FreeOSMemory()
	}
}

func (s *Service) dropPreview() {
	s.mutex.Lock()
	p := s.preview
	s.preview = nil
	s.mutex.Unlock()
	if p != nil {
		p.stop()
		p.expiry.Stop()
	}
}

// Preview is idle once it has been published or has expired.
func (s *Service) Preview() Preview {
	p := s.currentPreview()
	if p == nil {
		return Preview{Work: Work{State: Idle}}
	}
	selection := p.selection
	described := Preview{ID: p.id, Work: p.progress(), Selection: &selection}
	if described.Work.State == Done {
		described.Exposure = new(p.figures.atRate(SearchesPerMonth(s.config.Member.Epoch())))
	}
	return described
}

var errNoPreview = wire.Refuse(http.StatusConflict, "no_preview", "That preview is unfinished, has expired or was replaced. Preview again.")

func (s *Service) finishedPreview() (*preview, error) {
	p := s.currentPreview()
	if p == nil || p.progress().State != Done {
		return nil, errNoPreview
	}
	return p, nil
}

// Page asks for part of a preview. Without a Limit it has DefaultPage rows.
type Page struct {
	Contains string `json:"contains,omitempty"`
	Offset   int    `json:"offset,omitempty"`
	Limit    *int   `json:"limit,omitempty"`
}

// pager counts the rows that match, and says which belong on the page.
type pager struct {
	*preview
	text                 string
	key                  string
	offset, limit, total int
}

func (s *Service) turnTo(page Page) (*pager, error) {
	limit := DefaultPage
	if page.Limit != nil {
		limit = *page.Limit
	}
	if page.Offset < 0 || limit < 1 || limit > MaxPage || len([]rune(page.Contains)) > names.MaxLength {
		return nil, wire.Refuse(http.StatusUnprocessableEntity, "bad_page",
			"Give an offset of 0 or more, a limit from 1 to %d, and at most %d characters to look for.", MaxPage, names.MaxLength)
	}
	p, err := s.finishedPreview()
	if err != nil {
		return nil, err
	}
	p.expiry.Reset(PreviewLife)
	text := strings.ToLower(strings.TrimSpace(page.Contains))
	return &pager{preview: p, text: text, key: names.Key(page.Contains), offset: page.Offset, limit: limit}, nil
}

func (p *pager) finds(text string) bool {
	return p.text == "" || strings.Contains(strings.ToLower(text), p.text)
}

// findsName also looks at keys, so that a name is found in whatever spelling a search would find it.
func (p *pager) findsName(name corpus.Name) bool {
	return p.finds(name.Spelling) || (p.key != "" && strings.Contains(name.Key, p.key))
}

func (p *pager) takes() bool {
	p.total++
	return p.total > p.offset && p.total-p.offset <= p.limit
}

// PreviewNames is a page of the names that a preview would make searchable.
type PreviewNames struct {
	Total int           `json:"total"`
	Names []PreviewName `json:"names"`
}

type PreviewName struct {
	Name
	Documents int `json:"documents"`
}

// PreviewNames lists the commonest first.
func (s *Service) PreviewNames(page Page) (PreviewNames, error) {
	p, err := s.turnTo(page)
	if err != nil {
		return PreviewNames{}, err
	}
	rows := []PreviewName{}
	for _, name := range p.names {
		if p.findsName(*name) && p.takes() {
			rows = append(rows, PreviewName{Name{name.Spelling, name.Category}, p.holders[name.Key]})
		}
	}
	return PreviewNames{p.total, rows}, nil
}

// PreviewDocuments is a page of a preview's documents.
type PreviewDocuments struct {
	Total     int               `json:"total"`
	Documents []PreviewDocument `json:"documents"`
}

type PreviewDocument struct {
	Document crossing.Document `json:"document"`
	Names    []string          `json:"names"`
	// IdentifiedBy are the names that no other document holds.
	IdentifiedBy []string `json:"identifiedBy"`
}

// PreviewDocuments looks for the page's text in titles, ids and names.
func (s *Service) PreviewDocuments(page Page) (PreviewDocuments, error) {
	p, err := s.turnTo(page)
	if err != nil {
		return PreviewDocuments{}, err
	}
	rows := []PreviewDocument{}
	for _, document := range p.documents {
		if found := p.finds(document.Title) || p.finds(document.ID) || slices.ContainsFunc(document.Names, p.findsName); !found || !p.takes() {
			continue
		}
		row := PreviewDocument{locate(document), []string{}, []string{}}
		for _, name := range document.Names {
			if row.Names = append(row.Names, name.Spelling); p.holders.identifies(name) {
				row.IdentifiedBy = append(row.IdentifiedBy, name.Spelling)
			}
		}
		rows = append(rows, row)
	}
	return PreviewDocuments{p.total, rows}, nil
}

func locate(document corpus.Document) crossing.Document {
	return crossing.Document{ID: document.ID, Project: document.Project, Routing: document.Routing, Title: document.Title}
}
