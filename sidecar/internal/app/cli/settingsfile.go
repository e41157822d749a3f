package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// settingsFile gives flags their values from a JSON object, after the command line and the environment.
// A flag tagged env:"-", such as --yes, comes from the command line alone.
type settingsFile map[string]any

// LoadSettings reads the file that --config names.
func LoadSettings(file io.Reader) (kong.Resolver, error) {
	var written map[string]any
	decoder := json.NewDecoder(file)
	// The decoder's own words could quote a password.
	if decoder.Decode(&written) != nil || decoder.More() {
		return nil, errors.New(`the settings file must be one JSON object, such as {"data-dir": "/path"}`)
	}
	settings := settingsFile{}
	for name, value := range written {
		settings[strings.ReplaceAll(name, "_", "-")] = value
	}
	return settings, nil
}

// Validate refuses what would otherwise be ignored: a misspelt "bridge" must not mean none.
func (s settingsFile) Validate(application *kong.Application) error {
	settable := map[string]bool{}
	_ = kong.Visit(application, func(node kong.Visitable, next kong.Next) error {
		if flag, is := node.(*kong.Flag); is && len(flag.Envs) > 0 {
			settable[flag.Name] = true
		}
		return next(nil)
	})
	for name := range s {
		if !settable[name] || name == "config" {
			return fmt.Errorf("%q cannot be set in the settings file: check its spelling, or give it on the command line", name)
		}
	}
	return nil
}

func (s settingsFile) Resolve(_ *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
	inEnvironment := func(name string) bool { _, set := os.LookupEnv(name); return set }
	if len(flag.Envs) == 0 || slices.ContainsFunc(flag.Envs, inEnvironment) {
		return nil, nil
	}
	return s[flag.Name], nil
}

func onCommandLine(parsed *kong.Context, flag string) bool {
	return slices.ContainsFunc(parsed.Path, func(step *kong.Path) bool {
		return step.Flag != nil && step.Flag.Name == flag && !step.Resolved
	})
}
