package tor

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// ErrNoTransport marks a bridge whose kind no program here can speak.
var ErrNoTransport = errors.New("needs a pluggable transport")

// providers are the programs that speak each kind of bridge, in order of preference.
var providers = map[string][]string{
	"obfs4":     {"lyrebird", "obfs4proxy"},
	"meek_lite": {"lyrebird", "obfs4proxy"},
	"webtunnel": {"webtunnel-client", "lyrebird"},
	"snowflake": {"snowflake-client", "lyrebird"},
}

// plugin is one value of ClientTransportPlugin. One that tor does not start has no program.
type plugin struct {
	kinds, method, program, arguments string
}

func (p plugin) String() string {
	return strings.Join(strings.Fields(p.kinds+" "+p.method+" "+p.program+" "+p.arguments), " ")
}

// findPlugins reads the given transports, and finds those that the bridges still lack. It catches what would
// leave tor waiting for ever. Bridges are secret, so errors only number them.
func (c Config) findPlugins() ([]plugin, error) {
	var plugins []plugin
	var provided []string
	for i, line := range c.Transports {
		given, err := c.readPlugin(i+1, line)
		if err != nil {
			return nil, err
		}
		plugins = append(plugins, given)
		provided = append(provided, strings.Split(given.kinds, ",")...)
	}
	for i, line := range c.Bridges {
		kind := strings.Fields(bridgeValue(line))[0]
		isAddress := strings.ContainsAny(kind, ".:")
		if isAddress || slices.Contains(provided, kind) {
			continue
		}
		program := c.findTransport(providers[kind]...)
		if program == "" {
			return nil, fmt.Errorf(`bridge %d %w that is not installed: use the archive that includes Tor, `+
				`ask for obfs4 bridges, or add a transport such as "obfs4 exec /path/to/lyrebird"`, i+1, ErrNoTransport)
		}
		plugins = append(plugins, plugin{kinds: kind, method: "exec", program: program})
		provided = append(provided, kind)
	}
	return plugins, nil
}

func (c Config) readPlugin(number int, line string) (plugin, error) {
	words := strings.Fields(line)
	if len(words) < 3 {
		return plugin{}, fmt.Errorf(`transport %d is incomplete: write it as "obfs4 exec /path/to/lyrebird"`, number)
	}
	p := plugin{kinds: words[0], method: words[1], arguments: strings.Join(words[2:], " ")}
	if p.method != "exec" {
		return p, nil
	}
	// The path may have spaces. The longest reading comes first, or C:\Program.exe could stand in for it.
	for end := len(words); end > 2; end-- {
		p.program = c.findTransport(strings.Trim(strings.Join(words[2:end], " "), `"`))
		p.arguments = strings.Join(words[end:], " ")
		if p.program != "" {
			return p, nil
		}
	}
	return p, fmt.Errorf("the program of transport %d cannot be run: install it, or correct its path", number)
}

// findTransport looks for bare names beside tor and then on PATH, neither of which tor does itself.
func (c Config) findTransport(names ...string) string {
	var beside []string
	dir := filepath.Dir(c.Program)
	for _, name := range names {
		if filepath.Base(name) == name {
			beside = append(beside, filepath.Join(dir, "pluggable_transports", name), filepath.Join(dir, name))
		}
	}
	return firstProgram(append(beside, names...)...)
}

// avoidAwkwardPaths returns the folder in which tor must run, if any, having made programs relative to it.
// tor splits a transport's line at spaces, and knows no quoting.
func avoidAwkwardPaths(plugins []plugin) (workDir string, err error) {
	for i, p := range plugins {
		if !isAwkward(p.program) {
			continue
		}
		if workDir == "" {
			workDir = filepath.Dir(p.program)
		}
		relative, err := filepath.Rel(workDir, p.program)
		if err != nil || isAwkward(relative) {
			return "", fmt.Errorf("tor cannot start %s: put the transports in one folder, with plain file names", p.program)
		}
		plugins[i].program = "." + string(filepath.Separator) + relative
	}
	return workDir, nil
}

func isAwkward(path string) bool {
	return strings.ContainsFunc(path, unicode.IsSpace) || !readsAsIs(path)
}
