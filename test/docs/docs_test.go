// Package docs_test checks that what the documentation points to exists.
package docs_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	project = os.DirFS("../..")

	citedTest    = regexp.MustCompile(`\b[a-z][a-z0-9-]*\.(?:Test|Fuzz|Benchmark)[A-Z0-9]\w*`)
	declaredTest = regexp.MustCompile(`(?m)^func ((?:Test|Fuzz|Benchmark)\w+)\(`)
)

func read(t *testing.T, name string) string {
	text, err := fs.ReadFile(project, name)
	require.NoError(t, err)
	return string(text)
}

func pages(t *testing.T) (names []string) {
	for _, pattern := range []string{"*.md", "docs/*/*.md", "extension/README.md"} {
		found, err := fs.Glob(project, pattern)
		require.NoError(t, err)
		names = append(names, found...)
	}
	return names
}

// A test is cited by its folder's name and its own, as in wire.TestRulesAreBounded.
func TestCitedTestsExist(t *testing.T) {
	declared := map[string]bool{}
	for _, root := range []string{"sidecar", "test"} {
		require.NoError(t, fs.WalkDir(project, root, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.Name() == "node_modules":
				return fs.SkipDir
			case strings.HasSuffix(name, "_test.go"):
				for _, match := range declaredTest.FindAllStringSubmatch(read(t, name), -1) {
					declared[path.Base(path.Dir(name))+"."+match[1]] = true
				}
			}
			return nil
		}))
	}
	citations := 0
	for _, page := range pages(t) {
		for _, cited := range citedTest.FindAllString(read(t, page), -1) {
			if citations++; !declared[cited] {
				t.Errorf("%s cites %s, which does not exist", page, cited)
			}
		}
	}
	assert.NotZero(t, citations)
}
