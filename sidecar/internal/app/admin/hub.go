package admin

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type hubFolder struct {
	Dir string `required:"" type:"existingdir" help:"The hub's folder, as made by 'network create'." placeholder:"DIR"`
}

func (f hubFolder) store(flags server.DatabaseFlags) (string, error) {
	return flags.Location(filepath.Join(f.Dir, "hub.db"))
}

// config reads the manifests.
func (f hubFolder) config(flags server.DatabaseFlags) (config hub.Config, public netsetup.Public, err error) {
	if config.Database, err = f.store(flags); err != nil {
		return config, public, err
	}
	if public, err = netsetup.LoadPublic(f.Dir); err != nil {
		return config, public, err
	}
	config.Epochs, err = public.Epochs()
	return config, public, err
}

type hubServe struct {
	Folder        hubFolder    `embed:""`
	Service       server.Flags `embed:""`
	StorageCapMiB *uint32      `name:"storage-cap-mib" env:"DATASHARE_NETWORK_STORAGE_CAP_MIB" help:"Refuse writes beyond this much content, in MiB (20480, or what the planned members need). 0 sets no cap." placeholder:"MIB"`
	SignedOnly    bool         `name:"signed-replies-only" env:"DATASHARE_NETWORK_SIGNED_REPLIES_ONLY" help:"Refuse the replies of sidecars too old to sign them. Set it once every member has upgraded."`
}

func (c *hubServe) Run(ctx context.Context) error {
	config, public, err := c.Folder.config(c.Service.DatabaseFlags)
	if err != nil {
		return err
	}
	metrics := prometheus.NewRegistry()
	config.SignedRepliesOnly = c.SignedOnly
	config.StorageCap, err = c.storageCap(config.Epochs)
	if err != nil {
		return err
	}
	config.Log, config.Metrics = server.NewLog(os.Stderr), metrics
	h, err := hub.Open(ctx, config)
	if err != nil {
		return err
	}
	err = c.Service.RunAt(ctx, server.Service{
		Log: config.Log, Metrics: metrics,
		Handler: h.Handler(), Ready: h.Ready, Reload: h.Reloader(c.Folder.Dir, public),
		Background: func(ctx context.Context) {
			var watching sync.WaitGroup
			watching.Go(func() { watchGrowth(ctx, h, c.Folder.Dir, config.StorageCap, config.Log) })
			h.Run(ctx)
			watching.Wait()
		},
	}, server.Whereabouts{
		List: func() []netsetup.Address { return netsetup.HubAddresses(c.Folder.Dir, h.Epochs()) },
		// Invitations and recovery codes name the address of their day.
		Lasting: []string{wire.RouteManifests, wire.RouteRevoke},
	})
	return errors.Join(err, h.Close())
}

func (c *hubServe) storageCap(epochs wire.Epochs) (int64, error) {
	if c.StorageCapMiB != nil {
		return int64(*c.StorageCapMiB) * mebibyte, nil
	}
	plan, err := netsetup.LoadPlan(c.Folder.Dir)
	return defaultStorageCap(plan, epochs), err
}

type hubBackup struct {
	Folder hubFolder            `embed:""`
	Store  server.DatabaseFlags `embed:""`
	File   string               `arg:"" help:"The file to create."`
}

func (c *hubBackup) Run(ctx context.Context) error {
	config, _, err := c.Folder.config(c.Store)
	if err != nil {
		return err
	}
	if sqlstore.IsPostgres(config.Database) {
		return sqlstore.ErrUsePostgresTools
	}
	if _, err := os.Stat(config.Database); err != nil {
		return fmt.Errorf("there is no store to back up (check --dir and --database): %w", err)
	}
	h, err := hub.Open(ctx, config)
	if err != nil {
		return err
	}
	if err := errors.Join(h.Backup(ctx, c.File), h.Close()); err != nil {
		return err
	}
	fmt.Println("Backed up the hub's store to", c.File)
	return nil
}

type hubRestore struct {
	Folder hubFolder            `embed:""`
	Store  server.DatabaseFlags `embed:""`
	File   string               `arg:"" type:"existingfile" help:"A file made by 'hub backup'."`
}

func (c *hubRestore) Run(ctx context.Context) error {
	location, err := c.Folder.store(c.Store)
	if err != nil {
		return err
	}
	if err := hub.Restore(ctx, c.File, location); err != nil {
		return err
	}
	fmt.Println("Restored", location+". Members will be warned that the hub's history has changed: tell them why.")
	return nil
}
