// Package corpus reads the names in a journalist's documents, from Datashare's
// search index or from a file, and applies her choice of what to share.
//
// A read is all or nothing: it returns exactly what was selected, or an error.
package corpus

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

const (
	// MaxDocuments is the most documents that one selection may cover, with or without names, unless it is of names only.
	MaxDocuments = 100_000
	// MaxPairs is the most document-name pairs that one selection may hold.
	MaxPairs = 2_000_000
	// MaxSpellings is the most different mentions that one selection may hold.
	MaxSpellings = 5_000_000
	// MaxScatteredPairs bounds names only, in a file that does not keep each document on one line.
	MaxScatteredPairs = 10_000_000
	// MaxExcluded bounds the names, and the documents, that a selection leaves out one by one.
	MaxExcluded = 20_000
	// MaxListLength bounds a selection's document ids and its never-share list.
	MaxListLength = 100_000
	// MaxFilters bounds a selection's tags, and its folders. Servers refuse much longer queries.
	MaxFilters = 500
	// MaxProjects bounds the projects of one source.
	MaxProjects = 1_000
	// MaxChoices bounds the tags, and the folders, that a Catalog lists for a project.
	MaxChoices = 500
	// MaxSuggestions bounds the answer of Suggest.
	MaxSuggestions = 50
)

// Every error from a Source wraps one of these, or the context's error. The texts
// are safe to log: they point at names, tags, folders and projects by position only.
var (
	// ErrNothingSelected means that the selection is empty. It also matches ErrSelection.
	ErrNothingSelected error = &kindError{ErrSelection, "nothing is selected: choose projects, tags, folders or documents, or everything"}
	// ErrSelection means that the request has to change: it names something unknown or contradicts itself.
	ErrSelection = errors.New("the selection cannot be used")
	// ErrTooLarge means that the selection exceeds a limit. It also matches ErrSelection.
	ErrTooLarge error = &kindError{ErrSelection, "the selection is too large"}
	// ErrNeedsNamesOnly is an ErrTooLarge that sharing the names only would lift.
	ErrNeedsNamesOnly error = &kindError{ErrTooLarge, "the selection is too large to share by document"}
	// ErrNotFound means that a project or document does not exist. It also matches ErrSelection.
	ErrNotFound error = &kindError{ErrSelection, "no such project or document"}
	// ErrUnavailable means that the source could not be reached, or did not answer in full.
	ErrUnavailable = errors.New("the source is unavailable")
	// ErrMalformed means that the source's address or content is not what it should be.
	ErrMalformed = errors.New("the source is malformed")
)

// kindError gives a sentence of its own the identity of a sentinel.
type kindError struct {
	kind error
	text string
}

func (e *kindError) Error() string { return e.text }
func (e *kindError) Unwrap() error { return e.kind }

func failure(kind error, format string, args ...any) error {
	return &kindError{kind, fmt.Sprintf(format, args...)}
}

// Name is a named entity: its match key and one of the ways it is written.
type Name struct {
	Key      string `json:"key"`
	Spelling string `json:"spelling"`
	Category string `json:"category"`
}

// Document is a document with its names, which are distinct by Key and sorted by it.
type Document struct {
	ID      string `json:"id"`
	Project string `json:"project"`
	// Routing is the id of the root document: ID itself, unless this is an attachment.
	Routing string `json:"routing"`
	Title   string `json:"title"`
	Names   []Name `json:"names"`
}

// Selection is what a journalist chooses to share.
//
// Everything is all projects. Projects alone are those whole projects. Tags,
// Folders and DocumentIDs are a union of documents within Projects, or within
// all projects if none is named. Any of them that selects no document is an error.
type Selection struct {
	Projects    []string `json:"projects,omitempty"`
	Tags        []string `json:"tags,omitempty"`
	Folders     []string `json:"folders,omitempty"`
	DocumentIDs []string `json:"documentIds,omitempty"`
	// Categories defaults to PERSON, ORGANIZATION, LOCATION and EMAIL.
	Categories []string `json:"categories,omitempty"`
	// NeverShare holds entries of a never-share list.
	NeverShare []string `json:"neverShare,omitempty"`
	Everything bool     `json:"everything,omitempty"`

	// NamesOnly counts each name's documents, and keeps none of them.
	NamesOnly bool `json:"namesOnly,omitempty"`
	// Similar publishes similar keys too.
	Similar bool `json:"similar,omitempty"`
	// MinDocuments leaves out the names that are in fewer.
	MinDocuments int `json:"minDocuments,omitempty"`
	// ExcludedNames are compared by match key alone.
	ExcludedNames       []string `json:"excludedNames,omitempty"`
	ExcludedDocumentIDs []string `json:"excludedDocumentIds,omitempty"`
	// File says how to read a source that is a table of names.
	File *namefile.Options `json:"file,omitempty"`

	tolerant bool
}

// Tolerant returns the selection for reading again: a project, tag, folder or id that has gone is then no error.
func (s Selection) Tolerant() Selection {
	s.tolerant = true
	return s
}

// ReadsLike reports whether Collect gives the same for both selections, so that only Sift and Keys differ.
func (s Selection) ReadsLike(other Selection) bool {
	read := func(s Selection) Selection {
		s.NeverShare, s.Similar, s.MinDocuments, s.ExcludedNames = nil, false, 0, nil
		if !s.NamesOnly {
			s.ExcludedDocumentIDs = nil
		}
		return s
	}
	return reflect.DeepEqual(read(s), read(other))
}

// Progress is told how far a read has come, in documents or, for a file, in bytes. It may be nil.
type Progress func(done, total int)

// Catalog is what there is to choose from.
type Catalog struct {
	Projects []Project `json:"projects"`
}

// Project lists a project's most used tags and folders, at most MaxChoices of each.
type Project struct {
	Name      string   `json:"name"`
	Documents int      `json:"documents"`
	Tags      []Choice `json:"tags"`
	Folders   []Choice `json:"folders"`
}

// Choice is a tag or folder with the number of documents that it selects.
type Choice struct {
	Value     string `json:"value"`
	Documents int    `json:"documents"`
}

// Source is a collection of documents. It is safe for concurrent use.
type Source interface {
	// Collect returns the visible names of the selected documents and categories. They are still to be sifted.
	Collect(ctx context.Context, selection Selection, progress Progress) (*Collection, error)
	// Version is quick, and changes whenever what Collect gives does. It is empty if the source cannot tell.
	Version(ctx context.Context, selection Selection) (string, error)
	// Read returns the selected documents that have a name to share, sorted by project and id.
	Read(ctx context.Context, selection Selection, progress Progress) ([]Document, error)
	// Catalog lists the projects, tags and folders.
	Catalog(ctx context.Context) (Catalog, error)
	// Suggest completes a name from the given projects, or from all if none is given.
	Suggest(ctx context.Context, projects []string, prefix string, limit int) ([]Name, error)
	// NamesOf returns one document's visible names in the default categories.
	// The document is found even if routing is empty or wrong.
	NamesOf(ctx context.Context, project, id, routing string) ([]Name, error)
	// Check reaches the source and describes it in one line.
	Check(ctx context.Context) (description string, err error)
}

// Options say how to reach a search server.
type Options struct {
	// Username and Password are for Basic authentication. They override any in the address.
	Username, Password string
	// CAFile holds the PEM certificates to trust in place of the system's.
	CAFile string
	// Transport replaces the default one. It cannot be combined with CAFile.
	Transport http.RoundTripper
}

// Open returns the Source at location: the path of a file, or
// http(s)://[user:password@]HOST:PORT[/INDEX[,INDEX]]. It does no I/O.
func Open(location string, options Options) (Source, error) {
	switch {
	case strings.TrimSpace(location) == "":
		return nil, failure(ErrMalformed,
			"no source is set: give a JSON Lines, CSV or xlsx file, or the address of Datashare's search server")
	case strings.Contains(location, "://"):
		return openIndex(strings.TrimSpace(location), options)
	default:
		return openFile(location), nil
	}
}

func (p Progress) report(done, total int) {
	if p != nil {
		p(done, total)
	}
}

// readDocuments is Read for any Source.
func readDocuments(ctx context.Context, source Source, selection Selection, progress Progress) ([]Document, error) {
	collected, err := source.Collect(ctx, selection, progress)
	if err != nil {
		return nil, err
	}
	sifted, err := collected.Sift(ctx, selection, nevershare.New(nevershare.Entries(selection.NeverShare)), nil)
	if err != nil {
		return nil, err
	}
	return sifted.spelledOut(), nil
}

// namesOf is NamesOf for any Source.
func namesOf(ctx context.Context, source Source, project, id string) ([]Name, error) {
	selection := Selection{DocumentIDs: []string{id}}
	if project != "" {
		selection.Projects = []string{project}
	}
	documents, err := source.Read(ctx, selection, nil)
	if err != nil {
		return nil, err
	}
	if len(documents) == 0 {
		return []Name{}, nil
	}
	return documents[0].Names, nil
}
