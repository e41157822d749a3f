// Package tor sends requests through Tor and publishes onion services. It drives the real tor
// program through its control port, or uses a SOCKS port that it is given. See docs/operators/tor.md.
package tor

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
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
	Transports []string
	// ExtraConfig is the path of a torrc fragment, for private networks. Our own options override it.
	ExtraConfig string
}

// Find returns the tor beside this executable, else the one on PATH, else "".
func Find() string {
	candidates := []string{"tor"}
	if self, err := os.Executable(); err == nil {
		dir := filepath.Dir(self)
		candidates = []string{filepath.Join(dir, "tor"), filepath.Join(dir, "tor", "tor"), "tor"}
	}
	for _, candidate := range candidates {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	return ""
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
			return fmt.Errorf("there are more than %d bridges or transports: give fewer", MaxConfigLines)
		}
		for _, line := range lines {
			if strings.TrimSpace(line) == "" || len(line) > MaxConfigLineSize || strings.ContainsFunc(line, unicode.IsControl) {
				return fmt.Errorf("each bridge or transport must be one line of at most %d bytes: give each on its own", MaxConfigLineSize)
			}
		}
	}
	return c.checkTransports()
}

// checkTransports catches what would leave tor waiting for ever. Bridges are secret, so errors only number them.
func (c Config) checkTransports() error {
	var provided []string
	for i, line := range c.Transports {
		words := strings.Fields(line)
		if len(words) < 3 {
			return fmt.Errorf(`transport %d is incomplete: write it as "obfs4 exec /path/to/lyrebird"`, i+1)
		}
		if _, err := exec.LookPath(words[2]); words[1] == "exec" && err != nil {
			return fmt.Errorf("the program of transport %d cannot be run: install it, and give a path without spaces", i+1)
		}
		provided = append(provided, strings.Split(words[0], ",")...)
	}
	for i, line := range c.Bridges {
		first := strings.Fields(bridgeValue(line))[0]
		if isAddress := strings.ContainsAny(first, ".:"); !isAddress && !slices.Contains(provided, first) {
			return fmt.Errorf(`bridge %d needs a pluggable transport: add one, as in "obfs4 exec /path/to/lyrebird"`, i+1)
		}
	}
	return nil
}

// bridgeValue accepts a line with or without the option's name, since bridges are handed out both ways.
func bridgeValue(line string) string {
	return strings.TrimPrefix(strings.TrimSpace(line), "Bridge ")
}

func (c Config) torrcFile() string    { return filepath.Join(c.DataDir, "torrc") }
func (c Config) defaultsFile() string { return filepath.Join(c.DataDir, "torrc-defaults") }
func (c Config) portFile() string     { return filepath.Join(c.DataDir, "control-port") }
func (c Config) cookieFile() string   { return filepath.Join(c.DataDir, "control_auth_cookie") }

var escapeValue = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace

// torrc starts tor with its network off, so that it does nothing before it is owned and watched.
func (c Config) torrc(socksPort string) []byte {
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
	for _, line := range c.Transports {
		options = append(options, [2]string{"ClientTransportPlugin", strings.TrimSpace(line)})
	}
	torrc := []byte("# Rewritten at each start.\n")
	for _, option := range options {
		torrc = fmt.Appendf(torrc, "%s \"%s\"\n", option[0], escapeValue(option[1]))
	}
	return torrc
}

// environment leaves out our secrets, and the proxy settings that a pluggable transport would obey.
func environment() []string {
	names := []string{"PATH", "HOME", "TMPDIR", "TZ", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"}
	if runtime.GOOS == "windows" {
		names = []string{"PATH", "SYSTEMROOT", "TEMP", "TMP", "APPDATA", "LOCALAPPDATA", "USERPROFILE"}
	}
	env := []string{} // nil would inherit everything
	for _, name := range names {
		if value, set := os.LookupEnv(name); set {
			env = append(env, name+"="+value)
		}
	}
	return env
}
