package daemon

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

const folderName = "datashare-network"

// DefaultDir is the data folder of a user who names none.
func DefaultDir() (string, error) {
	base, err := os.UserConfigDir()
	if runtime.GOOS == "windows" {
		base, err = os.UserCacheDir() // the local AppData, which does not roam
	}
	if err != nil {
		return "", fmt.Errorf("there is no default data folder (%w): give --data-dir", err)
	}
	return chooseDir(filepath.Join(base, folderName), roamingDir()), nil
}

// chooseDir keeps to a vault that an earlier version made.
func chooseDir(preferred, earlier string) string {
	if earlier != "" && vault.Exists(earlier) && !vault.Exists(preferred) {
		return earlier
	}
	return preferred
}

// roamingDir is where the first release kept its data on Windows, and is empty elsewhere.
// Employers copy that part of a profile to their servers.
func roamingDir() string {
	base, err := os.UserConfigDir()
	if err != nil || runtime.GOOS != "windows" {
		return ""
	}
	return filepath.Join(base, folderName)
}

func roams(dir string) bool {
	absolute, err := filepath.Abs(dir)
	if err != nil || roamingDir() == "" {
		return false
	}
	profile := filepath.Dir(roamingDir()) + string(filepath.Separator)
	return strings.HasPrefix(strings.ToLower(absolute), strings.ToLower(profile))
}
