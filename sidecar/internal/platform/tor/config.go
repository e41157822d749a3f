// Package tor sends requests through Tor and publishes onion services. It drives the real tor
// program through its control port, or uses a SOCKS port that it is given. See docs/operators/tor.md.
package tor

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// Limits on Config.Bridges and Config.Transports.
const (
	MaxConfigLines    = 64
	MaxConfigLineSize = 4096
)

// Config says which tor to use. Set either Program or SOCKS.
type Config struct {
	// Program is a tor binary to start and own.
	Program string
	// SOCKS is the loopback address of a tor that is already running, such as Tor Browser's 127.0.0.1:9150.
	SOCKS string
	// DataDir is where an owned tor keeps its guards between runs. No two can share one.
	DataDir string
	// Bridges are values of tor's Bridge option. With any, tor connects to bridges only.
	Bridges []string
	// Transports are values of tor's ClientTransportPlugin option, such as "obfs4 exec /usr/bin/lyrebird".
	// The usual ones need no line: they are looked for beside tor and on PATH.
	Transports []string
	// ExtraConfig is the path of a torrc fragment, for private networks. Our own options override it.
	ExtraConfig string
}

var errTooManyLines = fmt.Errorf("there are more than %d bridges or transports: give fewer", MaxConfigLines)

// Check reports what Start would refuse in the settings themselves. It touches nothing.
func (c Config) Check() error {
	err := c.check()
	if err == nil && c.Program != "" {
		_, err = c.resolve()
	}
	return err
}

func (c Config) check() error {
	switch {
	case c.Program == "" && c.SOCKS == "":
		return errors.New("no tor was found: install tor, or give its path, or give the SOCKS address of one that is running")
	case c.Program != "" && c.SOCKS != "":
		return errors.New("both a tor program and a SOCKS address were given: give only one")
	case c.SOCKS != "" && (len(c.Bridges) > 0 || len(c.Transports) > 0 || c.ExtraConfig != ""):
		return errors.New("bridges and other tor options have no effect on a given SOCKS address: set them in that tor instead")
	case c.SOCKS != "":
		return nil
	case c.DataDir == "":
		return errors.New("tor needs a folder for its data: give one")
	case len(c.Transports) > 0 && len(c.Bridges) == 0:
		return errors.New("a pluggable transport hides nothing without a bridge: add a bridge line")
	}
	for _, lines := range [][]string{c.Bridges, c.Transports} {
		if len(lines) > MaxConfigLines {
			return errTooManyLines
		}
		for _, line := range lines {
			if strings.TrimSpace(line) == "" || len(line) > MaxConfigLineSize || strings.ContainsFunc(line, unicode.IsControl) {
				return fmt.Errorf("each bridge or transport must be one line of at most %d bytes: give each on its own", MaxConfigLineSize)
			}
		}
	}
	return nil
}

// setup is a Config whose programs have been found.
type setup struct {
	Config
	plugins []plugin
	// workDir is empty unless a plugin's path depends on it.
	workDir string
}

func (c Config) resolve() (setup, error) {
	var err error
	c.Program, err = absoluteProgram(c.Program)
	if err != nil {
		return setup{}, fmt.Errorf("cannot run tor (%w): install it, or correct its path", err)
	}
	s := setup{Config: c}
	s.plugins, err = c.findPlugins()
	if err != nil {
		return setup{}, err
	}
	s.workDir, err = avoidAwkwardPaths(s.plugins)
	return s, err
}

// bridgeValue accepts a line with or without the option's name, since bridges are handed out both ways.
func bridgeValue(line string) string {
	return strings.TrimPrefix(strings.TrimSpace(line), "Bridge ")
}

// lockFile is also what marks a folder as ours.
const lockFile = "owner.lock"

// IsDataDir reports whether an owned tor has kept its state in dir.
func IsDataDir(dir string) bool {
	_, err := os.Lstat(filepath.Join(dir, lockFile))
	return err == nil
}

func (c Config) torrcFile() string    { return filepath.Join(c.DataDir, "torrc") }
func (c Config) defaultsFile() string { return filepath.Join(c.DataDir, "torrc-defaults") }
func (c Config) portFile() string     { return filepath.Join(c.DataDir, "control-port") }
func (c Config) cookieFile() string   { return filepath.Join(c.DataDir, "control_auth_cookie") }

var escapeValue = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace

// torrc starts tor with its network off, so that it does nothing before it is owned and watched.
func (c setup) torrc(socksPort string) []byte {
	options := [][2]string{
		{"DataDirectory", c.DataDir},
		{"SocksPort", socksPort},
		{"ControlPort", "127.0.0.1:auto"},
		{"ControlPortWriteToFile", c.portFile()},
		{"CookieAuthentication", "1"},
		{"CookieAuthFile", c.cookieFile()},
		{"__OwningControllerProcess", fmt.Sprint(os.Getpid())},
		{"DisableNetwork", "1"},
		{"DormantCanceledByStartup", "1"},
		{"RunAsDaemon", "0"},
		{"ClientOnly", "1"},
		{"SafeLogging", "1"},
		{"Log", "warn stdout"},
	}
	if len(c.Bridges) > 0 {
		options = append(options, [2]string{"UseBridges", "1"})
	}
	for _, line := range c.Bridges {
		options = append(options, [2]string{"Bridge", bridgeValue(line)})
	}
	for _, plugin := range c.plugins {
		options = append(options, [2]string{"ClientTransportPlugin", plugin.String()})
	}
	torrc := []byte("# Rewritten at each start.\n")
	for _, option := range options {
		torrc = fmt.Appendf(torrc, "%s \"%s\"\n", option[0], escapeValue(inTorsEncoding(option[1])))
	}
	return torrc
}
