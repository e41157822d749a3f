package admin

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
)

// signInSecretVariable holds the client secret, which no flag takes: command lines are public.
const signInSecretVariable = "DATASHARE_NETWORK_SIGN_IN_SECRET"

type issuerFolder struct {
	Dir string `required:"" type:"existingdir" help:"The issuer's folder, as made by 'network create'." placeholder:"DIR"`
}

func (f issuerFolder) store(flags server.DatabaseFlags) (string, error) {
	return flags.Location(filepath.Join(f.Dir, "issuer.db"))
}

func (f issuerFolder) config(flags server.DatabaseFlags) (config issuer.Config, err error) {
	if config.Public, config.Keys, err = netsetup.LoadIssuer(f.Dir); err == nil {
		config.Database, err = f.store(flags)
	}
	return config, err
}

// issuerStore is for the commands that work on the store, whether or not the issuer is running.
type issuerStore struct {
	Folder issuerFolder         `embed:""`
	Store  server.DatabaseFlags `embed:""`
}

// use opens the store for work. A store that is missing usually means a forgotten --database.
func (s issuerStore) use(ctx context.Context, mayCreate bool, work func(*issuer.Issuer, issuer.Config) error) error {
	config, err := s.Folder.config(s.Store)
	if err != nil {
		return err
	}
	if storeIsMissing(config.Database) {
		if !mayCreate {
			return fmt.Errorf("there is no store at %s: start the issuer first, or give the --database that it uses", config.Database)
		}
		fmt.Fprintf(os.Stderr, "Starting a new store at %s. The issuer must use the same one.\n", config.Database)
	}
	i, err := issuer.Open(ctx, config)
	if err != nil {
		return err
	}
	return errors.Join(work(i, config), i.Close())
}

func storeIsMissing(location string) bool {
	_, err := os.Stat(location)
	return !sqlstore.IsPostgres(location) && errors.Is(err, fs.ErrNotExist)
}

type issuerSignInFlags struct {
	SignInProvider   string   `help:"The OpenID Connect provider's issuer URL. It turns sign-in on." placeholder:"URL"`
	SignInClient     string   `help:"The client ID." placeholder:"ID"`
	SignInSecretFile string   `help:"A file with the client secret. DATASHARE_NETWORK_SIGN_IN_SECRET can hold the secret instead." placeholder:"FILE"`
	SignInGroup      string   `help:"The value that the claim must be, or list." placeholder:"VALUE"`
	SignInClaim      string   `default:"groups" help:"The claim that decides who may join."`
	SignInScopes     []string `default:"email" help:"Scopes to ask for, beside openid."`
	SignInPort       uint16   `help:"The port in the redirect, for a provider that allows only one. The default is each sidecar's own." placeholder:"PORT"`
	SignInLifetime   cli.Span `default:"90d" help:"How long a sign-in lasts."`
}

func (f issuerSignInFlags) config() (*issuer.SignInConfig, error) {
	secret := os.Getenv(signInSecretVariable)
	// Or tor would inherit it.
	if err := os.Unsetenv(signInSecretVariable); err != nil {
		return nil, err
	}
	if f.SignInProvider+f.SignInClient+f.SignInGroup+f.SignInSecretFile == "" {
		return nil, nil
	}
	if f.SignInSecretFile != "" {
		content, err := os.ReadFile(f.SignInSecretFile)
		if err != nil {
			return nil, fmt.Errorf("cannot read the sign-in secret: %w", err)
		}
		secret = strings.TrimRight(string(content), "\r\n")
	}
	return &issuer.SignInConfig{
		Provider: f.SignInProvider, ClientID: f.SignInClient, ClientSecret: secret, Claim: f.SignInClaim,
		Value: f.SignInGroup, Scopes: f.SignInScopes, Lifetime: time.Duration(f.SignInLifetime), Port: f.SignInPort,
	}, nil
}

type issuerServe struct {
	Folder  issuerFolder      `embed:""`
	Service server.Flags      `embed:""`
	SignIn  issuerSignInFlags `embed:""`
}

func (c *issuerServe) Run(ctx context.Context) error {
	config, err := c.Folder.config(c.Service.DatabaseFlags)
	if err != nil {
		return err
	}
	if config.SignIn, err = c.SignIn.config(); err != nil {
		return err
	}
	metrics := prometheus.NewRegistry()
	config.Log, config.Metrics = server.NewLog(os.Stderr), metrics
	i, err := issuer.Open(ctx, config)
	if err != nil {
		return err
	}
	err = c.Service.RunAt(ctx, server.Service{
		Log: config.Log, Metrics: metrics,
		Handler: i.Handler(), Ready: i.Ready, Background: i.Run,
		Reload: func() error {
			public, keys, err := netsetup.LoadIssuer(c.Folder.Dir)
			if err != nil {
				return err
			}
			return i.Reload(public, keys)
		},
	}, server.Whereabouts{List: func() []netsetup.Address { return i.Addresses(c.Folder.Dir) }})
	return errors.Join(err, i.Close())
}

type issuerBackup struct {
	Issuer issuerStore `embed:""`
	File   string      `arg:"" help:"The file to create."`
}

func (c *issuerBackup) Run(ctx context.Context) error {
	return c.Issuer.use(ctx, false, func(i *issuer.Issuer, _ issuer.Config) error {
		if err := i.Backup(ctx, c.File); err != nil {
			return err
		}
		fmt.Println("Backed up the issuer's store to", c.File+". It lists the members, and holds no key.")
		return nil
	})
}

type issuerRestore struct {
	Issuer issuerStore `embed:""`
	File   string      `arg:"" type:"existingfile" help:"A file made by 'issuer backup'."`
}

func (c *issuerRestore) Run(ctx context.Context) error {
	location, err := c.Issuer.Folder.store(c.Issuer.Store)
	if err != nil {
		return err
	}
	if err := issuer.Restore(ctx, c.File, location); err != nil {
		return err
	}
	fmt.Println("Restored", location+". Repeat every suspension, sign-out, invitation and grant made since the backup.")
	return nil
}
