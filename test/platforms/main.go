// Command platforms type-checks the program, and runs go vet's analyzers on it, for each GOOS/GOARCH that it is given.
//
// go vet would first compile every dependency for each platform, which takes minutes.
// This reads only their declarations.
package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/analysis/suite/vet"
	"golang.org/x/tools/go/packages"
)

func main() {
	if len(os.Args) < 3 {
		fmt.Fprintln(os.Stderr, "usage: platforms PACKAGES GOOS/GOARCH...")
		os.Exit(2)
	}
	err := vetAll(os.Args[1], os.Args[2:])
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func vetAll(pattern string, platforms []string) error {
	here, err := os.Getwd()
	if err != nil {
		return err
	}
	source := &sources{ours: here + string(filepath.Separator), positions: token.NewFileSet()}
	for _, platform := range platforms {
		count, findings := source.vet(pattern, platform)
		if findings != nil {
			err = errors.Join(err, fmt.Errorf("%s:\n%w", platform, findings))
			continue
		}
		fmt.Printf("%s: %d packages vetted\n", platform, count)
	}
	return err
}

// sources parses each file once for all platforms.
type sources struct {
	ours      string
	positions *token.FileSet
	parsed    sync.Map
}

func (s *sources) parse(positions *token.FileSet, name string, text []byte) (*ast.File, error) {
	if strings.HasPrefix(name, s.ours) {
		return parser.ParseFile(positions, name, text, parser.ParseComments)
	}
	known, found := s.parsed.Load(name)
	if found {
		return known.(*ast.File), nil
	}
	file, err := parser.ParseFile(positions, name, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	for _, declaration := range file.Decls {
		function, is := declaration.(*ast.FuncDecl)
		if is && function.Body != nil {
			function.Body.List = nil
		}
	}
	s.parsed.Store(name, file)
	return file, nil
}

func (s *sources) vet(pattern, platform string) (count int, findings error) {
	system, architecture, _ := strings.Cut(platform, "/")
	ours, err := packages.Load(&packages.Config{
		Mode:      packages.LoadAllSyntax,
		Env:       append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture),
		Fset:      s.positions,
		ParseFile: s.parse,
	}, pattern)
	if err != nil {
		return 0, err
	}
	if len(ours) == 0 {
		return 0, fmt.Errorf("%s matches no package", pattern)
	}
	for _, p := range ours {
		for _, fault := range p.Errors {
			findings = errors.Join(findings, fault)
		}
	}
	if findings != nil {
		return 0, findings
	}
	return len(ours), analyse(ours)
}

func analyse(ours []*packages.Package) (findings error) {
	// Emptied functions make the dependencies ill-typed, and leave nothing in them to learn from.
	isOurs := map[*packages.Package]bool{}
	for _, p := range ours {
		isOurs[p] = true
	}
	for _, p := range ours {
		p.IllTyped = false
		maps.DeleteFunc(p.Imports, func(_ string, imported *packages.Package) bool { return !isOurs[imported] })
	}
	graph, err := checker.Analyze(vet.Suite, ours, nil)
	if err != nil {
		return err
	}
	for _, action := range graph.Roots {
		findings = errors.Join(findings, action.Err)
		for _, found := range action.Diagnostics {
			findings = errors.Join(findings, fmt.Errorf("%s: %s", action.Package.Fset.Position(found.Pos), found.Message))
		}
	}
	return findings
}
