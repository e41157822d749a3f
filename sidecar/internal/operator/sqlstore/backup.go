package sqlstore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

// ErrUsePostgresTools marks a backup or restore that is PostgreSQL's own job.
var ErrUsePostgresTools = errors.New("this store is in PostgreSQL: back it up with pg_dump --format=custom, and restore it with pg_restore")

// Backup writes a consistent copy of an SQLite store to a new file, while the store is in use.
func (db *DB) Backup(ctx context.Context, path string) error {
	if db.Postgres {
		return ErrUsePostgresTools
	}
	return createWhole(path, func(draft string) error {
		name, err := fileURI(draft)
		if err != nil {
			return err
		}
		source := db
		if db.file != "" { // readers may write no file, and the writer must stay free
			if source, err = openSQLite(db.file); err != nil {
				return err
			}
			defer source.Close()
		}
		_, err = source.writers.ExecContext(ctx, "VACUUM INTO $1", name)
		return err
	})
}

// Restore checks a backup of the store called name, and copies it to location, which must not exist.
func Restore(ctx context.Context, backup, location, name string, migrations fs.FS) error {
	if IsPostgres(location) {
		return ErrUsePostgresTools
	}
	if err := refuseExisting(location + "-wal"); err != nil {
		return err
	}
	return createWhole(location, func(draft string) error {
		source, err := os.Open(backup)
		if err != nil {
			return err
		}
		defer source.Close()
		err = atomicfile.Write(draft, func(w io.Writer) error {
			_, err := io.Copy(w, source)
			return err
		})
		if err != nil {
			return err
		}
		return checkBackup(ctx, draft, name, migrations)
	})
}

func checkBackup(ctx context.Context, path, name string, migrations fs.FS) error {
	db, err := openSQLite(path)
	if err != nil {
		return err
	}
	defer db.Close()
	var verdict string
	err = db.Row(ctx, "SELECT integrity_check FROM pragma_integrity_check, "+name+"_version").Scan(&verdict)
	if err != nil || verdict != "ok" {
		return fmt.Errorf("that file is damaged, or is not a backup of the %s. Nothing was changed: try another", name)
	}
	return db.migrate(ctx, name, migrations)
}

// createWhole lets fill write a private draft, which becomes path only if it is complete.
func createWhole(path string, fill func(draft string) error) error {
	if err := refuseExisting(path); err != nil {
		return err
	}
	folder, err := os.MkdirTemp(filepath.Dir(path), ".draft-*")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	draft := filepath.Join(folder, "store")
	if err := os.WriteFile(draft, nil, 0o600); err != nil {
		return err
	}
	if err := fill(draft); err != nil {
		return err
	}
	file, err := os.OpenFile(draft, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return atomicfile.Rename(draft, path)
}

func refuseExisting(path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already, and was left alone: move it away or choose another name", path)
	}
	return nil
}
