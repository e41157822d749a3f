package corpus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Version costs one aggregation a project. Writing a record gives it a higher sequence
// number, and deleting one lowers the count.
func (x *index) Version(ctx context.Context, selection Selection) (string, error) {
	projects, err := x.chosenProjects(ctx, selection)
	if err != nil {
		return "", err
	}
	type answer struct{ Writes struct{ Sum, Max float64 } }
	var version strings.Builder
	for _, project := range projects {
		writes := object{"writes": clause("stats", "field", "_seq_no")}
		found, records, err := aggregate[answer](ctx, x.server, project, object{"match_all": object{}}, writes)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(&version, project, records, found.Writes.Sum, found.Writes.Max)
	}
	return version.String(), nil
}

// chosenProjects passes over the projects that have gone, if the selection is tolerant.
func (x *index) chosenProjects(ctx context.Context, s Selection) ([]string, error) {
	projects, err := x.projects(ctx, s.Projects)
	if !s.tolerant || !errors.Is(err, ErrNotFound) {
		return projects, err
	}
	wanted := s.Projects
	if len(wanted) == 0 {
		wanted = x.named
	}
	projects = nil
	for _, project := range slices.Compact(slices.Sorted(slices.Values(wanted))) {
		found, err := x.projects(ctx, []string{project})
		if err != nil && !errors.Is(err, ErrNotFound) {
			return nil, err
		}
		projects = append(projects, found...)
	}
	return projects, nil
}
