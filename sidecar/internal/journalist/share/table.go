package share

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
)

// The orders of a NamesPage.
const (
	Commonest        = "commonest"
	Rarest           = "rarest"
	ByName           = "name"
	ByNameDescending = "name_descending"
)

// NamesPage is a Page of names, in an order and of a kind and rarity.
type NamesPage struct {
	Contains string `json:"contains,omitempty"`
	Offset   int    `json:"offset,omitempty"`
	Limit    *int   `json:"limit,omitempty"`
	// Sort is Commonest by default.
	Sort         *string `json:"sort,omitempty"`
	Category     *string `json:"category,omitempty"`
	MinDocuments int     `json:"minDocuments,omitempty"`
	// MaxDocuments is no bound if it is 0.
	MaxDocuments int `json:"maxDocuments,omitempty"`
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

// view is a choice of rows and their order.
type view struct {
	contains, sort, category string
	least, most              int
}

func (page NamesPage) view() (view, error) {
	v := view{
		contains: page.Contains, sort: *cmp.Or(page.Sort, new(Commonest)), category: *cmp.Or(page.Category, new("")),
		least: page.MinDocuments, most: cmp.Or(page.MaxDocuments, math.MaxInt),
	}
	orders := []string{Commonest, Rarest, ByName, ByNameDescending}
	switch {
	case !slices.Contains(orders, v.sort):
		return v, badPage("The order is unknown. Choose from %v.", orders)
	case page.Category != nil && !slices.Contains(Categories, v.category):
		return v, badPage("The category is unknown. Choose from %v.", Categories)
	case v.least < 0 || v.most < 0:
		return v, badPage("Give numbers of documents of 0 or more.")
	}
	return v, nil
}

// nameTable sorts once for each order and filters once for each view, so that turning a page costs only the page.
type nameTable struct {
	mutex  sync.Mutex
	orders map[string][]uint32
	view   view
	rows   []uint32
}

func (t *nameTable) rowsOf(p *pager, v view) []uint32 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if v == t.view {
		return t.rows
	}
	t.view, t.rows = v, nil
	for _, number := range t.order(p.Collection, v.sort) {
		name, holders := p.Name(number), p.Holders(number)
		if holders >= v.least && holders <= v.most && (v.category == "" || v.category == name.Category) && p.findsName(name) {
			t.rows = append(t.rows, number)
		}
	}
	return t.rows
}

func (t *nameTable) order(c *corpus.Collection, sort string) []uint32 {
	if t.orders[sort] != nil {
		return t.orders[sort]
	}
	var numbers []uint32
	switch sort {
	case Commonest:
		numbers = slices.SortedFunc(c.Names(), func(a, b uint32) int {
			return cmp.Or(c.Holders(b)-c.Holders(a), strings.Compare(c.Key(a), c.Key(b)))
		})
	case Rarest:
		numbers = slices.Clone(t.order(c, Commonest))
		slices.SortStableFunc(numbers, func(a, b uint32) int { return c.Holders(a) - c.Holders(b) })
	case ByName:
		numbers = c.Alphabetical()
	case ByNameDescending:
		numbers = slices.Clone(t.order(c, ByName))
		slices.Reverse(numbers)
	}
	if t.orders == nil {
		t.orders = map[string][]uint32{}
	}
	t.orders[sort] = numbers
	return numbers
}

func (s *Service) PreviewNames(page NamesPage) (PreviewNames, error) {
	v, err := page.view()
	if err != nil {
		return PreviewNames{}, err
	}
	p, err := s.turnTo(Page{page.Contains, page.Offset, page.Limit})
	if err != nil {
		return PreviewNames{}, err
	}
	all := p.table.rowsOf(p, v)
	rest := all[min(p.offset, len(all)):]
	rows := []PreviewName{}
	for _, number := range rest[:min(p.limit, len(rest))] {
		name := p.Name(number)
		rows = append(rows, PreviewName{Name{name.Spelling, name.Category}, p.Holders(number)})
	}
	return PreviewNames{len(all), rows}, nil
}
