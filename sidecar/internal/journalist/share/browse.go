package share

import (
	"context"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Name is a named entity as a document spells it.
type Name struct {
	Name     string `json:"name"`
	Category string `json:"category"`
}

// Projects lists what can be chosen. Without a source there is nothing.
func (s *Service) Projects(ctx context.Context) ([]corpus.Project, error) {
	projects := []corpus.Project{}
	if s.config.Source == nil {
		return projects, nil
	}
	catalog, err := s.config.Source.Catalog(ctx)
	if err != nil {
		return nil, s.explain(err)
	}
	for _, project := range catalog.Projects {
		project.Tags, project.Folders = append([]corpus.Choice{}, project.Tags...), append([]corpus.Choice{}, project.Folders...)
		projects = append(projects, project)
	}
	return projects, nil
}

// Suggest completes a name from the journalist's own documents.
func (s *Service) Suggest(ctx context.Context, projects []string, prefix string) ([]Name, error) {
	const suggestions = 10
	if len([]rune(prefix)) > names.MaxLength || len(projects) > corpus.MaxProjects {
		return nil, wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge,
			"Give a prefix of at most %d characters, and at most %d projects.", names.MaxLength, corpus.MaxProjects)
	}
	if s.config.Source == nil {
		return []Name{}, nil
	}
	return s.spell(s.config.Source.Suggest(ctx, projects, prefix, suggestions))
}

// NamesOf lists the names in one of her documents.
func (s *Service) NamesOf(ctx context.Context, project, id, routing string) ([]Name, error) {
	if s.config.Source == nil {
		return nil, errNoSource
	}
	return s.spell(s.config.Source.NamesOf(ctx, project, id, routing))
}

func (s *Service) spell(found []corpus.Name, err error) ([]Name, error) {
	if err != nil {
		return nil, s.explain(err)
	}
	return spelled(found), nil
}

func spelled(found []corpus.Name) []Name {
	list := make([]Name, len(found))
	for i, name := range found {
		list[i] = Name{name.Spelling, name.Category}
	}
	return list
}
