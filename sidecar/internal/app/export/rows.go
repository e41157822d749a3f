package export

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxRows bounds an export, which is made in memory.
const MaxRows = 50_000

// sheet has a row for each name and owner, and one for each name that nobody was found to hold.
type sheet struct {
	language int
	rows     [][]any
}

// reach is how much of the network a name's search has heard from.
type reach struct {
	asked, answered int
	querier.Doubts
}

func (f Form) newSheet() (*sheet, error) {
	err := news.CheckLanguage(f.Language)
	if err != nil {
		return nil, err
	}
	s := &sheet{language: slices.Index(news.Languages, f.Language)}
	var header []any
	for _, title := range titles {
		header = append(header, title[s.language])
	}
	s.rows = append(s.rows, header)
	return s, nil
}

// Search has, for each owner, a row for the names together and then one for each name that she holds.
func (f Form) Search(search querier.Search) (File, error) {
	s, err := f.newSheet()
	if err != nil {
		return File{}, err
	}
	var names []string
	for _, spellings := range search.Names {
		names = append(names, strings.Join(spellings, " | "))
	}
	together, heard := strings.Join(names, " + "), reach{search.Asked, search.Answered, search.Doubts}
	if len(search.Matches)+len(search.Similar)+len(search.Partial) == 0 {
		s.addMiss(together, heard)
	}
	listed := map[string]bool{}
	for _, result := range slices.Concat(search.Matches, search.Similar, search.Partial) {
		if listed[result.Nym] {
			continue
		}
		listed[result.Nym] = true
		whole := querier.Holder{
			Standing:  result.Standing,
			Documents: documentsOf(search.Matches, result.Nym), SimilarDocuments: documentsOf(search.Similar, result.Nym),
		}
		s.addHit(together, whole, heard)
		for i := 0; i < len(names) && len(names) > 1; i++ {
			one := querier.Holder{
				Standing: result.Standing, Documents: result.PerName[i], SimilarDocuments: result.SimilarPerName[i],
			}
			if one.Documents+one.SimilarDocuments > 0 {
				s.addHit(names[i], one, heard)
			}
		}
	}
	return f.file("search-"+search.ID, s.rows)
}

func documentsOf(results []querier.Result, nym string) int {
	i := slices.IndexFunc(results, func(result querier.Result) bool { return result.Nym == nym })
	if i < 0 {
		return 0
	}
	return results[i].Documents
}

// List keeps the table's order, which has the hits first.
func (f Form) List(list querier.List) (File, error) {
	s, err := f.newSheet()
	if err != nil {
		return File{}, err
	}
	for _, name := range list.Names {
		heard := reach{name.Asked, name.Answered, name.Doubts}
		if len(name.Owners) == 0 {
			s.addMiss(name.Name, heard)
		}
		for _, owner := range name.Owners {
			s.addHit(name.Name, owner, heard)
		}
		if len(s.rows) > MaxRows {
			return File{}, wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge,
				"The export would have more than %d rows. Use 'datashare-network lists show --json' instead.", MaxRows)
		}
	}
	return f.file("list-"+list.ID, s.rows)
}

func (s *sheet) addMiss(name string, heard reach) {
	verdict := noMatch
	switch {
	case heard.answered == 0:
		verdict = noAnswer
	case heard.answered < heard.asked || heard.Doubts != querier.Doubts{}:
		verdict = noMatchSoFar
	}
	s.rows = append(s.rows, []any{name, verdict[s.language], "", "", "", "", heard.answered, heard.asked, s.notes(heard)})
}

func (s *sheet) addHit(name string, owner querier.Holder, heard reach) {
	verdict := noDocument
	switch {
	case owner.Documents > 0:
		verdict = exact
	case owner.SimilarDocuments > 0:
		verdict = similar
	case owner.NamesOnly:
		verdict = notTold
	}
	var remarks []string
	if owner.NamesOnly {
		remarks = append(remarks, namesOnly[s.language])
	}
	if owner.Outdated {
		remarks = append(remarks, outdatedAnswer[s.language])
	}
	s.rows = append(s.rows, []any{
		name, verdict[s.language], owner.Alias, owner.Nym, owner.Documents, owner.SimilarDocuments,
		heard.answered, heard.asked, s.notes(heard, remarks...),
	})
}

func (s *sheet) notes(heard reach, notes ...string) string {
	for _, doubt := range []struct {
		count int
		words phrase
	}{
		{heard.Unanswered, silentOwners}, {heard.Outdated, outdatedOwners},
		{heard.Expired, expiredReplies}, {heard.Revoked, revokedOwners},
		{heard.Unreadable, unreadableAnswers}, {heard.ExactOnly + heard.OtherVersion, exactOnlyOwners},
	} {
		if doubt.count > 0 {
			notes = append(notes, fmt.Sprintf(doubt.words[s.language], doubt.count))
		}
	}
	return strings.Join(notes, " ")
}
