package corpus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/elastic/go-elasticsearch/v8/esapi"
)

// index is a Source over Datashare's search server, which has one index per project.
type index struct {
	server *server
	// named holds the indices in the address. If there are any, no other is visible.
	named []string
}

// indexName admits one concrete index or alias: no pattern, system index, exclusion or remote cluster.
var indexName = regexp.MustCompile(`^[^_.+\-*?"<>|/\\#:\s][^*?"<>|/\\#:\s]*$`)

// openIndex never quotes the address, which may hold a password.
func openIndex(location string, options Options) (Source, error) {
	address, err := url.Parse(location)
	if err != nil || (address.Scheme != "http" && address.Scheme != "https") || address.Hostname() == "" ||
		strings.ContainsAny(location, "?#") || strings.Contains(address.Path, "@") {
		return nil, failure(ErrMalformed,
			"the search server's address must be http(s)://[USER:PASSWORD@]HOST:PORT[/INDEX[,INDEX]], with any / ? # @ %% in the password percent-encoded")
	}
	if options.CAFile != "" && (options.Transport != nil || address.Scheme != "https") {
		return nil, failure(ErrMalformed, "a CA file applies only to an https:// address with the default transport")
	}
	password, _ := address.User.Password()
	options.Username = cmp.Or(options.Username, address.User.Username())
	options.Password = cmp.Or(options.Password, password)
	if options.Password != "" && options.Username == "" {
		return nil, failure(ErrMalformed, "the search server's password has no user name: give both")
	}
	x := &index{server: &server{address: &url.URL{Scheme: address.Scheme, Host: address.Host}, options: options}}
	if list := strings.Trim(address.Path, "/"); list != "" {
		x.named = strings.Split(list, ",")
	}
	for i, name := range x.named {
		if !indexName.MatchString(name) {
			return nil, failure(ErrMalformed, "index %d in the address is not a project's name: list whole names, with commas and no path prefix", i+1)
		}
	}
	if len(x.named) > MaxProjects {
		return nil, failure(ErrMalformed, "the address may name at most %d indices", MaxProjects)
	}
	return x, nil
}

// projects returns the wanted projects, or all if none is wanted, having checked that Datashare made them.
func (x *index) projects(ctx context.Context, wanted []string) ([]string, error) {
	if len(x.named) == 0 {
		found, err := x.discover(ctx)
		if err != nil {
			return nil, err
		}
		return chooseProjects(wanted, found)
	}
	chosen, err := chooseProjects(wanted, x.named)
	if err != nil {
		return nil, err
	}
	for _, project := range chosen {
		position := slices.Index(x.named, project) + 1
		ours, err := x.datashareIndices(ctx, url.PathEscape(project))
		switch {
		case errors.Is(err, errNoSuchIndex):
			return nil, failure(ErrNotFound, "the search server has no index by the name of number %d in the address: use the project's name in Datashare", position)
		case err != nil:
			return nil, err
		case len(ours) == 0:
			return nil, failure(ErrMalformed, "index %d in the address lacks Datashare's mapping: use the name of a Datashare project", position)
		}
	}
	return chosen, nil
}

func (x *index) discover(ctx context.Context) ([]string, error) {
	found, err := x.datashareIndices(ctx, "*")
	if err != nil {
		return nil, err
	}
	found = slices.DeleteFunc(found, func(name string) bool { return strings.HasPrefix(name, ".") })
	switch {
	case len(found) == 0:
		return nil, failure(ErrNotFound, "the search server has no Datashare project: check its address, or index documents in Datashare first")
	case len(found) > MaxProjects:
		return nil, failure(ErrMalformed, "the search server has more than %d projects: name the ones to use in its address", MaxProjects)
	}
	return found, nil
}

// datashareIndices lists the indices under a name that join entities to documents as
// Datashare does. Mappings come from the cluster's state, so an index that is closed
// or has lost its shards is listed, and fails when it is read.
func (x *index) datashareIndices(ctx context.Context, name string) (ours []string, err error) {
	var indices map[string]struct {
		Mappings struct {
			Properties struct {
				Join struct {
					Type      string
					Relations map[string]labels
				}
			}
		}
	}
	request := esapi.IndicesGetMappingRequest{
		Index:           []string{name},
		ExpandWildcards: "open,closed",
		// A project's metadata can have 100,000 fields.
		FilterPath: []string{"*.mappings.properties.join.type", "*.mappings.properties.join.relations"},
	}
	if err := x.server.call(ctx, request, &indices); err != nil {
		return nil, err
	}
	for name, definition := range indices {
		if join := definition.Mappings.Properties.Join; join.Type == "join" && slices.Contains(join.Relations["Document"], "NamedEntity") {
			ours = append(ours, name)
		}
	}
	return ours, nil
}

func (x *index) NamesOf(ctx context.Context, project, id, _ string) ([]Name, error) {
	return namesOf(ctx, x, project, id)
}

func (x *index) Check(ctx context.Context) (string, error) {
	var info struct {
		Version struct{ Number, Distribution string }
	}
	if err := x.server.call(ctx, esapi.InfoRequest{}, &info); err != nil {
		return "", err
	}
	if !harmless.MatchString(info.Version.Number) {
		return "", errNotASearchServer
	}
	engine := "Elasticsearch"
	if info.Version.Distribution == "opensearch" {
		engine = "OpenSearch"
	}
	projects, err := x.projects(ctx, nil)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s %s, %s", engine, info.Version.Number, counted(len(projects), "project")), nil
}
