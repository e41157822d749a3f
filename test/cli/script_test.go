// Package cli_test runs the built binary as its users do, from the scripts in testdata.
package cli_test

import (
	"bytes"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/datashare-network/datashare-network/test/harness"
)

func TestScripts(t *testing.T) {
	binary := harness.Build(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(binary)+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("HOME", filepath.Join(env.WorkDir, "home"))
			// A tor on this machine must not be found and started.
			env.Setenv("DATASHARE_NETWORK_NO_TOR", "true")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"eventually": eventually, "capture": capture, "freeport": freeport, "download": download, "holds": holds, "private": private,
		},
	})
}

// eventually PATTERN PROGRAM ARGUMENTS... runs a program until it succeeds and its output matches.
func eventually(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	for deadline := time.Now().Add(harness.Patience); ; time.Sleep(300 * time.Millisecond) {
		if err := ts.Exec(args[1], args[2:]...); err == nil && pattern.MatchString(ts.ReadFile("stdout")) {
			return
		}
		if time.Now().After(deadline) {
			ts.Fatalf("no match for %q in:\n%s%s", args[0], ts.ReadFile("stdout"), ts.ReadFile("stderr"))
		}
	}
}

// capture VARIABLE PATTERN keeps the pattern's group from the last output.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	found := regexp.MustCompile("(?m)" + args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if found == nil {
		ts.Fatalf("no match for %q", args[1])
	}
	ts.Setenv(args[0], found[1])
}

// freeport VARIABLE... sets each to a loopback address that nothing listens on.
func freeport(ts *testscript.TestScript, _ bool, args []string) {
	for _, variable := range args {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		ts.Check(err)
		defer listener.Close()
		ts.Setenv(variable, listener.Addr().String())
	}
}

// download URL FILE
func download(ts *testscript.TestScript, _ bool, args []string) {
	response, err := (&http.Client{Transport: &http.Transport{}}).Get(args[0])
	ts.Check(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), body, 0o600))
}

func walk(ts *testscript.TestScript, paths []string, visit func(path string, info fs.FileInfo)) {
	for _, root := range paths {
		ts.Check(filepath.Walk(ts.MkAbs(root), func(path string, info fs.FileInfo, err error) error {
			if err == nil {
				visit(path, info)
			} else if os.IsNotExist(err) && path != ts.MkAbs(root) {
				return nil // a running service's journal
			}
			return err
		}))
	}
}

// holds WORD PATH... checks that some file at or below the paths has the word, in any case.
func holds(ts *testscript.TestScript, negated bool, args []string) {
	var holders []string
	walk(ts, args[1:], func(path string, info fs.FileInfo) {
		if !info.Mode().IsRegular() {
			return
		}
		content, err := os.ReadFile(path)
		if !os.IsNotExist(err) {
			ts.Check(err)
		}
		if bytes.Contains(bytes.ToLower(content), []byte(strings.ToLower(args[0]))) {
			holders = append(holders, path)
		}
	})
	if (len(holders) > 0) == negated {
		ts.Fatalf("%q is in %v", args[0], holders)
	}
}

// private PATH... checks that no other user may touch anything at or below the paths.
func private(ts *testscript.TestScript, _ bool, args []string) {
	walk(ts, args, func(path string, info fs.FileInfo) {
		if info.Mode().Perm()&0o077 != 0 {
			ts.Fatalf("%s has mode %v", path, info.Mode())
		}
	})
}
