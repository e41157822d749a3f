package demo

import (
	"embed"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

// Every person, company and document in the sample is fictional.
//
//go:embed sample
var sample embed.FS

// SampleSearch is for the sample's first journalist. One colleague holds both names
// together, once in Cyrillic, and the other holds one of them.
var SampleSearch = []string{"Viktor Zelmarov", "Quillmere Holdings"}

func writeSample(dir string) ([]Person, error) {
	if err := atomicfile.MkdirAll(dir); err != nil {
		return nil, err
	}
	var people []Person
	for _, name := range []string{"amara", "bruno", "chen"} {
		content, err := sample.ReadFile("sample/" + name + ".jsonl")
		if err != nil {
			return nil, err
		}
		path := filepath.Join(dir, name+".jsonl")
		if err := atomicfile.WriteFile(path, content); err != nil {
			return nil, err
		}
		people = append(people, Person{Name: name, Source: path})
	}
	return people, nil
}
