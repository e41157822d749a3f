package install

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// FindDatashare returns the folder that Datashare's own launcher would use for this user.
func FindDatashare() (string, error) {
	home, _ := os.UserHomeDir()
	usual := []string{filepath.Join(home, ".local/share/datashare"), filepath.Join(home, "snap/datashare/common")}
	chosen := os.Getenv("DATASHARE_HOME")
	switch system {
	case "darwin":
		usual = []string{filepath.Join(home, "Library", "Datashare")}
		chosen = os.Getenv("DATASHARE_HOME_PATH")
	case "windows":
		usual = []string{filepath.Join(os.Getenv("APPDATA"), "Datashare")}
		chosen = ""
		forEveryone := filepath.Join(os.Getenv("ProgramFiles"), "Datashare")
		if !isMissing(filepath.Join(forEveryone, "datashare.bat")) {
			chosen = forEveryone
		}
	}
	if chosen != "" {
		return chosen, nil
	}
	switch found := slices.DeleteFunc(usual, isMissing); len(found) {
	case 0:
		return "", errors.New("Datashare was not found: install it and start it once, or give its folder with --into")
	case 1:
		return found[0], nil
	default:
		return "", fmt.Errorf("Datashare is in both %s: choose one with --into", strings.Join(found, " and "))
	}
}

func isMissing(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}
