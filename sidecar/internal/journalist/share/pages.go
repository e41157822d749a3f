package share

import (
	"net/http"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxPage and DefaultPage count a page's rows.
const (
	MaxPage     = 1000
	DefaultPage = 100
)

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

func badPage(format string, arguments ...any) error {
	return wire.Refuse(http.StatusUnprocessableEntity, "bad_page", format, arguments...)
}

func (s *Service) turnTo(page Page) (*pager, error) {
	limit := DefaultPage
	if page.Limit != nil {
		limit = *page.Limit
	}
	if page.Offset < 0 || limit < 1 || limit > MaxPage || len([]rune(page.Contains)) > names.MaxLength {
		return nil, badPage(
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

var errNamesOnly = wire.Refuse(http.StatusConflict, "names_only",
	"This preview is of names only, so it has no documents. List its names.")

// PreviewDocuments looks for the page's text in titles, ids and names.
func (s *Service) PreviewDocuments(page Page) (PreviewDocuments, error) {
	p, err := s.turnTo(page)
	if err != nil {
		return PreviewDocuments{}, err
	}
	if p.NamesOnly {
		return PreviewDocuments{}, errNamesOnly
	}
	rows := []PreviewDocument{}
	findsName := func(number uint32) bool { return p.findsName(p.Name(number)) }
	for document, numbers := range p.Documents() {
		found := p.finds(document.Title) || p.finds(document.ID) || slices.ContainsFunc(numbers, findsName)
		if !found || !p.takes() {
			continue
		}
		row := PreviewDocument{document.Locate(), []string{}, []string{}}
		for _, number := range numbers {
			spelling := p.Name(number).Spelling
			row.Names = append(row.Names, spelling)
			if p.Holders(number) == 1 {
				row.IdentifiedBy = append(row.IdentifiedBy, spelling)
			}
		}
		rows = append(rows, row)
	}
	return PreviewDocuments{p.total, rows}, nil
}

// PreviewEntries is a page of what the never-share list's entries removed.
type PreviewEntries struct {
	Total   int                 `json:"total"`
	Entries []nevershare.Effect `json:"entries"`
}

// PreviewEntries lists first those with a warning, then those with doubts.
func (s *Service) PreviewEntries(page Page) (PreviewEntries, error) {
	p, err := s.turnTo(page)
	if err != nil {
		return PreviewEntries{}, err
	}
	urgency := func(effect nevershare.Effect) int {
		if effect.Warns() {
			return 2
		}
		return min(len(effect.Doubts), 1)
	}
	rows := []nevershare.Effect{}
	for wanted := 2; wanted >= 0; wanted-- {
		for _, effect := range p.effects {
			if urgency(effect) == wanted && p.finds(effect.Text) && p.takes() {
				rows = append(rows, effect)
			}
		}
	}
	return PreviewEntries{p.total, rows}, nil
}
