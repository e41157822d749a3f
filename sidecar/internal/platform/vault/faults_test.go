package vault

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/util/vfsutil"
	"github.com/ncruces/go-sqlite3/vfs"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// watchedDisk calls before ahead of each change to a file, and fails the change if it fails.
type watchedDisk struct {
	vfs.VFS
	before func(operation string) error
}

type watchedFile struct {
	vfs.File
	disk *watchedDisk
}

func watchDisk(t *testing.T) *watchedDisk {
	watched := &watchedDisk{VFS: disk}
	disk = watched
	t.Cleanup(func() { disk = watched.VFS })
	return watched
}

func (d *watchedDisk) OpenFilename(name *vfs.Filename, flags vfs.OpenFlag) (vfs.File, vfs.OpenFlag, error) {
	if flags&(vfs.OPEN_MAIN_DB|vfs.OPEN_MAIN_JOURNAL) == 0 {
		panic("SQLite opened a temporary file")
	}
	file, flags, err := vfsutil.WrapOpenFilename(d.VFS, name, flags)
	return watchedFile{file, d}, flags, err
}

func (f watchedFile) change(operation string, apply func() error) error {
	if f.disk.before != nil {
		if err := f.disk.before(operation); err != nil {
			return err
		}
	}
	return apply()
}

func (f watchedFile) WriteAt(p []byte, offset int64) (n int, err error) {
	operation := "write"
	if size, _ := f.Size(); offset+int64(len(p)) > size {
		operation = "grow"
	}
	err = f.change(operation, func() error {
		n, err = f.File.WriteAt(p, offset)
		return err
	})
	return n, err
}

func (f watchedFile) Truncate(size int64) error {
	return f.change("truncate", func() error { return f.File.Truncate(size) })
}

func (f watchedFile) Sync(vfs.SyncFlag) error {
	return f.change("sync", func() error { return nil })
}

func TestOnlyChangesTouchTheDisk(t *testing.T) {
	watched := watchDisk(t)
	v := mustOpen(t, t.TempDir(), secret)
	var operations []string
	watched.before = func(operation string) error {
		operations = append(operations, operation)
		return nil
	}
	must(t, putAll(v, sample))
	if !strings.HasSuffix(strings.Join(operations, " "), "sync truncate sync") {
		t.Errorf("a commit should sync its pages, then empty the journal and sync that: %v", operations)
	}
	operations = nil
	must(t, errors.Join(putAll(v, nil), putAll(v, sample), v.Update(func(tx table.Rows) error { return tx.Delete("t", []byte("missing")) })))
	if operations != nil {
		t.Errorf("updates that change nothing did: %v", operations)
	}
}

func TestFullDiskChangesNothing(t *testing.T) {
	watched := watchDisk(t)
	for name, action := range map[string]func(*Vault) error{
		"update": func(v *Vault) error {
			return putAll(v, map[string]string{"long": "", "more": strings.Repeat("x", 30_000)})
		},
		"change key": func(v *Vault) error { return v.ChangeKey(Unlock{Passphrase: "new"}) },
		"update that ignores errors": func(v *Vault) error {
			return v.Update(func(tx table.Rows) error {
				_ = tx.Put("t", []byte("more"), make([]byte, 9000))
				_ = tx.Delete("t", []byte("name"))
				return nil
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := sampleVault(t, secret)
			v := mustOpen(t, dir, secret)
			must(t, v.db.conn.Exec("PRAGMA cache_size = 2")) // so that writes also fail before the commit
			defer func() { watched.before = nil }()
			// The disk is full for one write, and each write in turn is that one.
			for failing := 1; ; failing++ {
				grown := 0
				watched.before = func(operation string) error {
					if operation == "grow" {
						if grown++; grown == failing {
							return sqlite3.FULL
						}
					}
					return nil
				}
				before, err := files(t, dir), action(v)
				if grown < failing && failing > 3 {
					must(t, errors.Join(err, v.Check()))
					return
				}
				if !errors.Is(err, ErrDiskFull) || !maps.Equal(before, files(t, dir)) || !maps.Equal(rowsOf(t, v), sample) {
					t.Fatalf("write %d: the vault changed, or the error is wrong: %v", failing, err)
				}
			}
		})
	}
}

// crashes runs action, and returns a copy of the folder as it was before each change to it.
func crashes(t *testing.T, watched *watchedDisk, dir string, action func() error) (copies []string) {
	snapshot := func(string) error {
		target := t.TempDir()
		for name, content := range files(t, dir) {
			must(t, os.WriteFile(filepath.Join(target, name), []byte(content), 0o600))
		}
		copies = append(copies, target)
		return nil
	}
	watched.before = snapshot
	must(t, errors.Join(action(), snapshot("")))
	watched.before = nil
	return copies
}

func TestCrashAtEachWriteOfAnUpdate(t *testing.T) {
	watched, dir := watchDisk(t), t.TempDir()
	v := mustOpen(t, dir, secret)
	before, after := map[string]string{"a": strings.Repeat("<v000001>", 1200)}, map[string]string{"a": "<v000002>"}
	must(t, putAll(v, before))
	committed := 0
	for i, crashed := range crashes(t, watched, dir, func() error { return putAll(v, after) }) {
		v := mustOpen(t, crashed, secret)
		switch rows := rowsOf(t, v); {
		case maps.Equal(rows, after):
			committed++
			if recoverable(t, v)["<v000001>"] {
				t.Errorf("crash %d: the replaced value can be recovered", i)
			}
		case committed > 0 || !maps.Equal(rows, before):
			t.Errorf("crash %d: the vault holds neither the old rows nor the new", i)
		}
		must(t, errors.Join(v.Check(), v.Close()))
	}
	if committed < 2 {
		t.Error("no crash fell between the commit and the shrinking of the file")
	}
}

func TestTornFirstPageIsRepaired(t *testing.T) {
	watched, dir := watchDisk(t), sampleVault(t, secret)
	v := mustOpen(t, dir, secret)
	var lastWithJournal string
	for _, crashed := range crashes(t, watched, dir, func() error { return putAll(v, map[string]string{"long": ""}) }) {
		if files(t, crashed)["vault.db-journal"] != "" {
			lastWithJournal = crashed
		}
	}
	torn := []byte(files(t, lastWithJournal)["vault.db"])
	clear(torn[headerSize:][:512])
	must(t, os.WriteFile(folder(lastWithJournal).vault(), torn, 0o600))
	expectSample(t, lastWithJournal, secret)
}

func TestCrashAtEachWriteOfAKeyChange(t *testing.T) {
	watched, dir, next := watchDisk(t), sampleVault(t, secret), Unlock{Passphrase: "next"}
	v := mustOpen(t, dir, secret)
	copies := crashes(t, watched, dir, func() error { return v.ChangeKey(next) })
	expectSample(t, copies[len(copies)-1], next)
	for i := 0; i < len(copies)-1; i += 3 {
		expectSample(t, copies[i], secret)
		if left := files(t, copies[i]); len(left) != 1 {
			t.Errorf("crash %d left %d files", i, len(left))
		}
	}
}

func TestKilledProcessLosesNoCommit(t *testing.T) {
	const variable = "VAULT_TEST_WRITER_DIR"
	rowsFor := func(n int) map[string]string {
		return map[string]string{"n": strconv.Itoa(n), "body": strings.Repeat(strconv.Itoa(n), n%5*3000)}
	}
	if dir := os.Getenv(variable); dir != "" {
		v := mustOpen(t, dir, secret)
		for n, _ := strconv.Atoi(rowsOf(t, v)["n"]); ; n++ {
			must(t, putAll(v, rowsFor(n+1)))
			fmt.Println(n + 1)
		}
	}
	dir := t.TempDir()
	for round := range 4 {
		writer := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		writer.Env = append(os.Environ(), variable+"="+dir)
		output, err := writer.StdoutPipe()
		must(t, errors.Join(err, writer.Start()))
		acknowledged := 0
		for lines := bufio.NewScanner(output); lines.Scan(); {
			if acknowledged == 0 {
				if _, err := Open(dir, secret); !errors.Is(err, ErrInUse) {
					t.Errorf("a second process got %v", err)
				}
				time.AfterFunc(time.Duration(round*7)*time.Millisecond, func() { _ = writer.Process.Kill() })
			}
			acknowledged, err = strconv.Atoi(lines.Text())
			must(t, err)
		}
		_ = writer.Wait()
		v := mustOpen(t, dir, secret)
		if rows := rowsOf(t, v); !maps.Equal(rows, rowsFor(acknowledged)) && !maps.Equal(rows, rowsFor(acknowledged+1)) {
			t.Fatalf("%d commits were acknowledged, and the vault holds number %s", acknowledged, rows["n"])
		}
		must(t, errors.Join(v.Check(), v.Close()))
	}
}
