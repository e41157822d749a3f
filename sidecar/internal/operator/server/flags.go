package server

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
)

// PasswordVariable holds the database's password, which no flag takes: command lines are public.
const PasswordVariable = "DATASHARE_NETWORK_DATABASE_PASSWORD"

// DatabaseFlags say where a service's store is. Embed them in a kong command.
type DatabaseFlags struct {
	Database             string `help:"An SQLite file or a postgres://USER@HOST/DATABASE URL. The default is a file in the service's folder." placeholder:"LOCATION"`
	DatabasePasswordFile string `help:"A file with the PostgreSQL password. DATASHARE_NETWORK_DATABASE_PASSWORD can hold the password instead." placeholder:"FILE"`
}

// Location returns what sqlstore.Open takes. It may hold the password, so it must not be shown.
func (f DatabaseFlags) Location(defaultFile string) (string, error) {
	switch {
	case f.Database == "":
		return defaultFile, nil
	case f.Database == sqlstore.Memory:
		return "", errors.New("a store in memory would forget spent tokens and quotas: give --database a file or a postgres:// URL")
	case !sqlstore.IsPostgres(f.Database):
		return f.Database, nil
	}
	location, err := url.Parse(f.Database)
	if err != nil {
		return "", errors.New("--database is not a valid URL: it should look like postgres://USER@HOST/DATABASE")
	}
	query := location.Query()
	if _, inURL := location.User.Password(); inURL || query.Has("password") || query.Has("sslpassword") {
		return "", fmt.Errorf("other users could read a password in --database: put it in --database-password-file or %s", PasswordVariable)
	}
	password := os.Getenv(PasswordVariable)
	if f.DatabasePasswordFile != "" {
		content, err := os.ReadFile(f.DatabasePasswordFile)
		if err != nil {
			return "", fmt.Errorf("cannot read the database's password: %w", err)
		}
		password = strings.TrimRight(string(content), "\r\n")
	}
	if password != "" {
		location.User = url.UserPassword(location.User.Username(), password)
	}
	return location.String(), nil
}

// Flags are the settings that hub and issuer share. Embed them in a kong command.
type Flags struct {
	DatabaseFlags `embed:""`

	Listen    string `help:"Where to listen. The default is the manifest's address if that is on loopback, and a free loopback port behind an onion address." placeholder:"HOST:PORT"`
	OpsListen string `help:"A loopback address for /healthz, /readyz and /metrics. They are off without it." placeholder:"HOST:PORT"`
	NoOnion   bool   `help:"Do not publish the onion service, because something else does."`
	Tor       string `help:"The tor program. The default is the one beside this program, or on PATH." placeholder:"FILE"`
	TorConfig string `help:"A file of further torrc lines." placeholder:"FILE"`
}
