package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
)

// Published describes one timed publication.
type Published struct {
	Seconds     float64 `json:"publish_seconds"`
	FilterBytes int     `json:"filter_bytes"`
	Documents   int     `json:"documents"`
	// Tags counts each name once in each document that holds it.
	Tags          int `json:"tags"`
	DistinctNames int `json:"distinct_names"`
}

var errWrongCounts = errors.New("a search gave the wrong documents, so the timing is void: please report this")

// Corpus times the publication of a JSON Lines file. Reading the file is not timed.
func Corpus(ctx context.Context, path string) (Published, error) {
	source, err := corpus.Open(path, corpus.Options{})
	if err != nil {
		return Published{}, err
	}
	documents, err := source.Read(ctx, corpus.Selection{Everything: true}, nil)
	if err != nil {
		return Published{}, err
	}
	if len(documents) == 0 {
		return Published{}, errors.New("no document in the corpus has a name: give another file")
	}
	spelled := make([][]string, len(documents))
	for i, document := range documents {
		for _, name := range document.Names {
			spelled[i] = append(spelled[i], name.Spelling)
		}
	}
	return timePublish(ctx, spelled)
}

// fictionalName is different for each number, and so is its match key.
func fictionalName(number int) string { return fmt.Sprintf("Tess Harrow%d", number) }

func distinctNames(documents int) [][]string {
	spelled := make([][]string, documents)
	for number := range documents * NamesPerDocument {
		spelled[number/NamesPerDocument] = append(spelled[number/NamesPerDocument], fictionalName(number))
	}
	return spelled
}

func matchKeys(spelled []string) []string {
	keys := make([]string, len(spelled))
	for i, name := range spelled {
		keys[i] = names.Key(name)
	}
	return keys
}

// timePublish goes from names as written to the encoded filter.
func timePublish(ctx context.Context, spelled [][]string) (Published, error) {
	keys := make([][]string, len(spelled))
	published := Published{Documents: len(spelled)}
	var publication mspsi.Publication
	var err error
	published.Seconds, err = timed(func() (err error) {
		for i := range spelled {
			keys[i] = matchKeys(spelled[i])
			published.Tags += len(keys[i])
		}
		publication, err = mspsi.Publish(ctx, mspsi.Owner{}, keys, func(_, total int) { published.DistinctNames = total })
		return err
	})
	if err != nil {
		return published, err
	}
	published.FilterBytes = len(publication.Filter)
	const checked = 20
	for document := 0; document < len(spelled); document += len(spelled)/checked + 1 {
		if err := checkFound(publication, document, spelled[document]); err != nil {
			return published, err
		}
	}
	return published, nil
}

// checkFound searches a publication for the last names of one of its documents.
func checkFound(publication mspsi.Publication, document int, spelled []string) error {
	asked, err := ask(spelled[max(len(spelled)-mspsi.Slots, 0):])
	if err != nil {
		return err
	}
	var match search.Match
	evaluated, err := mspsi.Evaluate(publication.Secret, asked.query.Elements)
	if err == nil {
		match, err = asked.matcher.Match(search.Answer{Evaluated: evaluated}, publication.Filter, publication.Documents)
	}
	if err == nil && !slices.Contains(match.Documents, publication.Numbers[document]) {
		return errWrongCounts
	}
	return err
}
