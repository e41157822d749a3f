// Package issuer admits members and signs their tokens blindly, up to a quota.
// It knows who the members are, and learns nothing of what they do with their tokens.
package issuer

import (
	"bytes"
	"context"
	"database/sql"
	"embed"
	"errors"
	"io/fs"
	"log/slog"
	"net/http"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const storeName = "issuer"

//go:embed migrations
var embedded embed.FS

var migrations, _ = fs.Sub(embedded, "migrations")

// Config describes an issuer. Database, Public and Keys are required.
type Config struct {
	// Database is a file's path, sqlstore.Memory or a postgres:// URL.
	Database string
	Public   netsetup.Public
	Keys     netsetup.IssuerKeys
	Now      func() time.Time
	Log      *slog.Logger
	Metrics  prometheus.Registerer
	// SignIn admits members by OpenID Connect, beside invitations.
	SignIn *SignInConfig
}

// Issuer is safe for concurrent use, and starts nothing that outlives a call.
type Issuer struct {
	db      *sqlstore.DB
	now     func() time.Time
	log     *slog.Logger
	handler http.Handler
	keys    atomic.Pointer[keyring]
	// provider is nil without sign-in.
	provider       *provider
	signInLifetime time.Duration
	desks          desks
	// cores has a place for each signature being computed, so that requests share the machine evenly.
	cores     chan struct{}
	warnedDay atomic.Int64
}

// Open opens or creates the issuer's store.
func Open(ctx context.Context, config Config) (*Issuer, error) {
	i := &Issuer{
		now:            config.Now,
		log:            server.OrDiscard(config.Log),
		signInLifetime: DefaultSignInLifetime,
		desks:          desks{byMember: map[string]*desk{}, open: map[string]*session{}},
		cores:          make(chan struct{}, runtime.GOMAXPROCS(0)),
	}
	if i.now == nil {
		i.now = time.Now
	}
	err := i.Reload(config.Public, config.Keys)
	if err != nil {
		return nil, err
	}
	if config.SignIn != nil {
		if i.provider, err = newProvider(*config.SignIn, i.now); err != nil {
			return nil, err
		}
		i.signInLifetime = i.provider.config.Lifetime
	}
	if i.db, err = sqlstore.Open(ctx, config.Database, storeName, migrations); err != nil {
		return nil, err
	}
	if err := i.claimStore(ctx, config.Public.Root, config.Keys.Index); err != nil {
		return nil, errors.Join(err, i.db.Close())
	}
	i.handler = i.routes(config.Metrics)
	if config.Metrics != nil {
		i.registerMetrics(config.Metrics)
	}
	return i, nil
}

// claimStore keeps two issuers from sharing one list of members and one count of signatures.
func (i *Issuer) claimStore(ctx context.Context, root wire.PublicKey, index uint8) error {
	return i.db.Write(ctx, func(tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO issuer_identity VALUES (1, $1, $2) ON CONFLICT DO NOTHING`, root[:], int64(index))
		if err != nil {
			return err
		}
		var ownerRoot []byte
		var ownerIndex uint8
		if err := tx.QueryRowContext(ctx, `SELECT root, issuer FROM issuer_identity`).Scan(&ownerRoot, &ownerIndex); err != nil {
			return err
		}
		if !bytes.Equal(ownerRoot, root[:]) || ownerIndex != index {
			return errors.New("that store belongs to another network or another issuer: give each issuer a store of its own")
		}
		return nil
	})
}

// Handler serves the routes of schemas/issuer.openapi.yaml.
func (i *Issuer) Handler() http.Handler { return i.handler }

// Addresses are where the manifests say that this issuer is, given its folder.
func (i *Issuer) Addresses(dir string) []netsetup.Address {
	ring := i.keys.Load()
	return netsetup.IssuerAddresses(dir, ring.epochs, ring.index)
}

// Backup copies an SQLite store to a new file while it is in use. The copy holds no key.
func (i *Issuer) Backup(ctx context.Context, path string) error { return i.db.Backup(ctx, path) }

// Restore checks a backup and copies it to location, which must not exist.
func Restore(ctx context.Context, backup, location string) error {
	return sqlstore.Restore(ctx, backup, location, storeName, migrations)
}

func (i *Issuer) Close() error { return i.db.Close() }

func (i *Issuer) clock() wire.Time { return wire.TimeOf(i.now()) }
