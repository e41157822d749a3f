package cli

import (
	"errors"
	"net/url"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
)

type sourceFlags struct {
	Source             string `help:"Your documents: Datashare's search server, http(s)://[USER@]HOST:PORT[/INDEX], or a file: JSON Lines, FollowTheMoney, CSV or xlsx. Only the environment or --config may add :PASSWORD." placeholder:"LOCATION"`
	SourcePasswordFile string `help:"A file with the password of the source's user." placeholder:"FILE"`
	SourceCAFile       string `name:"source-ca-file" help:"The certificates to trust for the source, in PEM." placeholder:"FILE"`
}

func (f sourceFlags) options(parsed *kong.Context) (options corpus.Options, err error) {
	if onCommandLine(parsed, "source") && HasPassword(f.Source) {
		return options, errors.New("other users can read a command line, so --source takes no password: set DATASHARE_NETWORK_SOURCE, or give --source-password-file")
	}
	if options.CAFile = f.SourceCAFile; f.SourcePasswordFile == "" {
		return options, nil
	}
	address, err := url.Parse(f.Source)
	if err != nil || address.User.Username() == "" {
		return options, errors.New("--source-password-file needs a user: write the source as https://USER@HOST:PORT")
	}
	password, err := ReadFile(f.SourcePasswordFile)
	options.Username, options.Password = address.User.Username(), strings.TrimRight(password, "\n")
	return options, err
}

// HasPassword reports whether a source's location holds one.
// It goes by the text alone, since a password with a slash or a hash in it does not parse.
func HasPassword(location string) bool {
	_, rest, isAddress := strings.Cut(location, "://")
	return isAddress && strings.Contains(rest[:max(strings.LastIndex(rest, "@"), 0)], ":")
}
