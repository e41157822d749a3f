package tor

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// InstalledFolder holds the Expert Bundle's programs among Datashare's extensions.
const InstalledFolder = "datashare-network-tor"

// Find returns the tor beside this executable, else the one on PATH, else "".
func Find() string {
	self, err := os.Executable()
	if err != nil {
		return firstProgram("tor")
	}
	// macOS reports the link by which a program was started.
	resolved, err := filepath.EvalSymlinks(self)
	if err != nil {
		resolved = self
	}
	return firstProgram(slices.Concat(placesBeside(self), placesBeside(resolved), []string{"tor"})...)
}

func placesBeside(program string) []string {
	dir := filepath.Dir(program)
	return []string{
		filepath.Join(dir, InstalledFolder, "tor"),
		filepath.Join(dir, "tor"),
		filepath.Join(dir, "tor", "tor"),
	}
}

// firstProgram returns the absolute path of the first that can be run, or "". A bare name is looked for on PATH.
func firstProgram(candidates ...string) string {
	for _, candidate := range candidates {
		path, err := absoluteProgram(candidate)
		if err == nil {
			return path
		}
	}
	return ""
}

func absoluteProgram(name string) (string, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// HasPuzzles reports whether a tor can set and solve proof-of-work puzzles, as only its GPL builds can.
// It fails if the program does not run. It reads no configuration and makes no connection.
func HasPuzzles(ctx context.Context, program string) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	list := exec.CommandContext(ctx, program, "--list-modules")
	list.Env = environment(program)
	modules, err := list.Output()
	return bytes.Contains(modules, []byte("pow: yes")), err
}

// environment leaves out our secrets, and the proxy settings that a pluggable transport would obey.
func environment(program string) []string {
	names := []string{"PATH", "HOME", "TMPDIR", "TZ", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"}
	if runtime.GOOS == "windows" {
		names = []string{"PATH", "SYSTEMROOT", "TEMP", "TMP", "APPDATA", "LOCALAPPDATA", "USERPROFILE"}
	}
	env := []string{} // nil would inherit everything
	for _, name := range names {
		value, set := os.LookupEnv(name)
		if name == "LD_LIBRARY_PATH" && hasOwnLibraries(program) {
			value, set = filepath.Dir(program), true
		}
		if set {
			env = append(env, name+"="+value)
		}
	}
	return env
}

// hasOwnLibraries recognises the Linux Expert Bundle, whose tor does not look for the libraries beside it.
func hasOwnLibraries(program string) bool {
	beside, _ := os.ReadDir(filepath.Dir(program))
	return slices.ContainsFunc(beside, func(file os.DirEntry) bool {
		return strings.HasPrefix(file.Name(), "libevent") && strings.Contains(file.Name(), ".so")
	})
}
