package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/kong"
)

// settingsFile gives flags their values from a JSON object, after the command line and the environment.
// A flag tagged env:"-", such as --yes, comes from the command line alone.
type settingsFile map[string]any

// LoadSettings reads the file that --config names.
func LoadSettings(file io.Reader) (kong.Resolver, error) {
	text, err := readText(file)
	if err != nil {
		return nil, fmt.Errorf("the settings file cannot be read: %w", err)
	}
	written, err := decodeSettings(text)
	if err != nil {
		return nil, err
	}
	settings := settingsFile{}
	for name, value := range written {
		// Such as the tab that \t makes of C:\temp.
		single, _ := value.(string)
		if strings.ContainsFunc(single, unicode.IsControl) {
			return nil, fmt.Errorf("%q in the settings file holds a control character: %s", name, pathAdvice)
		}
		settings[strings.ReplaceAll(name, "_", "-")] = value
	}
	return settings, nil
}

const pathAdvice = "write a path with forward slashes, as in C:/Secure/network"

// decodeSettings says only where a fault is: the decoder's own words could quote a password.
func decodeSettings(text string) (written map[string]any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	err = decoder.Decode(&written)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	var before string
	switch {
	case err == nil && !decoder.More():
		return written, nil
	case err == nil:
		before = text[:decoder.InputOffset()]
	case isSyntax:
		before = text[:syntax.Offset-1]
	case errors.Is(err, io.ErrUnexpectedEOF):
		before = text
	default:
		before = strings.TrimSuffix(text, strings.TrimLeftFunc(text, unicode.IsSpace))
	}
	advice := `it must be one JSON object, such as {"data-dir": "/path"}`
	if strings.HasSuffix(before, `\`) || strings.HasSuffix(before, `\u`) {
		advice = pathAdvice
	}
	line := strings.Count(before, "\n") + 1
	column := utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]) + 1
	return nil, fmt.Errorf("the settings file has a fault at line %d, column %d: %s", line, column, advice)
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
