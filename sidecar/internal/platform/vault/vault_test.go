package vault

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table/storetest"
)

var (
	secret      = Unlock{Passphrase: "correct horse"}
	shippedCost = passphraseCost
)

func TestMain(m *testing.M) {
	passphraseCost, backupWorkFactor = argonCost{Passes: 1, MemoryKiB: 8, Lanes: 1}, 4
	keyring.MockInit()
	os.Exit(m.Run())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t testing.TB, dir string, unlock Unlock) *Vault {
	t.Helper()
	v, err := Open(dir, unlock)
	must(t, err)
	t.Cleanup(func() { must(t, v.Close()) })
	return v
}

// sample has an empty row, small rows, and one that overflows its page.
var sample = map[string]string{"": "", "name": "Canary Fictional", "message": "meet at noon", "long": strings.Repeat("leak ", 3000)}

func putAll(v *Vault, rows map[string]string) error {
	return v.Update(func(tx table.Rows) error {
		for _, key := range slices.Sorted(maps.Keys(rows)) {
			if err := tx.Put("t", []byte(key), []byte(rows[key])); err != nil {
				return err
			}
		}
		return nil
	})
}

func rowsOf(t *testing.T, v *Vault) map[string]string {
	t.Helper()
	rows := map[string]string{}
	must(t, v.View(func(tx table.Rows) error {
		return tx.Scan("t", nil, func(key, value []byte) error {
			rows[string(key)] = string(value)
			return nil
		})
	}))
	return rows
}

// sampleVault returns the folder of a closed vault that holds sample.
func sampleVault(t *testing.T, unlock Unlock) string {
	t.Helper()
	dir := t.TempDir()
	v := mustOpen(t, dir, unlock)
	must(t, errors.Join(putAll(v, sample), v.Close()))
	return dir
}

func expectSample(t *testing.T, dir string, unlock Unlock) {
	t.Helper()
	v := mustOpen(t, dir, unlock)
	if !maps.Equal(rowsOf(t, v), sample) {
		t.Fatal("the vault does not hold the sample")
	}
	must(t, errors.Join(v.Check(), v.Close()))
}

// files returns the content of each file that has any.
func files(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	contents := map[string]string{}
	for _, entry := range entries {
		if info, _ := entry.Info(); info.Size() > 0 {
			content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			must(t, err)
			contents[entry.Name()] = string(content)
		}
	}
	return contents
}

// expectRefusal checks that action fails with want alone, and changes no byte in dir.
func expectRefusal(t *testing.T, dir string, want error, action func() error) {
	t.Helper()
	before := files(t, dir)
	err := action()
	for _, kind := range []error{want, ErrWrongKey, ErrDamaged, ErrNewerVersion, ErrInUse, ErrDiskFull} {
		if errors.Is(err, kind) != errors.Is(want, kind) {
			t.Fatalf("got %v, want %v", err, want)
		}
	}
	if !maps.Equal(before, files(t, dir)) {
		t.Fatalf("files changed, despite: %v", err)
	}
}

func expectNoOpen(t *testing.T, dir string, unlock Unlock, want error) {
	t.Helper()
	expectRefusal(t, dir, want, func() error {
		v, err := Open(dir, unlock)
		if err == nil {
			_ = v.Close()
		}
		return err
	})
}

func TestConforms(t *testing.T) {
	storetest.Run(t, func(t *testing.T) table.Store { return mustOpen(t, t.TempDir(), secret) })
}

func TestFilesArePrivateAndEncrypted(t *testing.T) {
	name := "a b+c%41#d&é;"
	if runtime.GOOS != "windows" {
		name += "?vfs=os"
	}
	dir := filepath.Join(t.TempDir(), name)
	must(t, os.Mkdir(dir, 0o755))
	if Exists(dir) {
		t.Error("an empty folder has a vault")
	}
	v := mustOpen(t, dir, Unlock{KeyFile: filepath.Join(dir, "key")})
	must(t, putAll(v, sample))
	must(t, v.Update(func(tx table.Rows) error {
		must(t, tx.Delete("t", []byte("long")))
		found := files(t, dir)
		if found["vault.db-journal"] == "" || !Exists(dir) {
			t.Error("the vault or its journal is missing")
		}
		for name, content := range found {
			if strings.Contains(content, "Canary") || strings.Contains(content, "leak ") || strings.Contains(content, "SQLite") {
				t.Errorf("%s holds clear text", name)
			}
		}
		for _, name := range []string{".", "key", "vault.db", "vault.db-journal", "vault.lock"} {
			if info, err := os.Stat(filepath.Join(dir, name)); err != nil || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
				t.Errorf("%s is not private (%v)", name, err)
			}
		}
		return nil
	}))
}

func TestSecondOpenerIsRefused(t *testing.T) {
	dir := sampleVault(t, secret)
	first := mustOpen(t, dir, secret)
	expectNoOpen(t, dir, secret, ErrInUse)
	expectRefusal(t, dir, ErrInUse, func() error { return wipe(dir) })
	must(t, first.Close())
	expectRefusal(t, dir, ErrClosed, func() error { return putAll(first, sample) })
	expectSample(t, dir, secret)
}

func TestDamageAnywhereIsRefused(t *testing.T) {
	dir := sampleVault(t, secret)
	path := folder(dir).vault()
	good := []byte(files(t, dir)["vault.db"])
	flip := func(at int) []byte {
		bad := bytes.Clone(good)
		bad[at] ^= 1
		return bad
	}
	last := len(good) - pageSize
	cases := [][]byte{
		nil, good[:100], good[:headerSize], good[:last], good[:len(good)-1], flip(9), flip(40), flip(80),
		slices.Concat(good[:last-pageSize], good[last:], good[last-pageSize:last]),
		slices.Concat(good[:last], make([]byte, pageSize)),
	}
	for page := range len(good) / pageSize {
		cases = append(cases, flip(page*pageSize+page*577%pageSize))
	}
	for i, bad := range cases {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			must(t, os.WriteFile(path, bad, 0o600))
			expectNoOpen(t, dir, secret, ErrDamaged)
		})
	}
	must(t, os.WriteFile(path, good, 0o600))
	v := mustOpen(t, dir, secret)
	must(t, os.WriteFile(path, flip(last-pageSize), 0o600))
	expectRefusal(t, dir, ErrDamaged, v.Check)
	expectRefusal(t, dir, ErrDamaged, func() error { return v.Backup(new(bytes.Buffer), "backup") })
	expectRefusal(t, dir, ErrDamaged, func() error { return v.ChangeKey(secret) })
}

func rewriteHeader(t *testing.T, dir string, change func(*header)) {
	t.Helper()
	h, err := readHeader(folder(dir).vault())
	must(t, err)
	change(&h)
	must(t, os.WriteFile(folder(dir).vault(), append(h.encode(), files(t, dir)["vault.db"][headerSize:]...), 0o600))
}

func TestHeadersAreBounded(t *testing.T) {
	for _, c := range []struct {
		change func(*header)
		want   error
	}{
		{func(h *header) { h.Version++ }, ErrNewerVersion},
		{func(h *header) { h.Cost.MemoryKiB = maxArgonMemoryKiB + 1 }, ErrDamaged},
		{func(h *header) { h.Cost.Passes = maxArgonPasses + 1 }, ErrDamaged},
		{func(h *header) { h.Cost = argonCost{1, 1024, maxArgonLanes + 1} }, ErrDamaged},
		{func(h *header) { h.Cost.Lanes = 0 }, ErrDamaged},
	} {
		dir := sampleVault(t, secret)
		rewriteHeader(t, dir, c.change)
		expectNoOpen(t, dir, secret, c.want)
	}
}

func TestMigrations(t *testing.T) {
	released := migrations
	t.Cleanup(func() { migrations = released })
	dir := sampleVault(t, secret)
	oldBackup := backupOf(t, dir)
	add := func(text string) func(table.Rows) error {
		return func(tx table.Rows) error {
			value, err := tx.Get("t", nil)
			return errors.Join(err, tx.Put("t", nil, append(value, text...)))
		}
	}
	broken := errors.New("broken")
	migrations = append(slices.Clone(released), add("a"), func(table.Rows) error { return broken })
	expectNoOpen(t, dir, secret, broken)

	migrations[len(migrations)-1] = add("b")
	restored := t.TempDir()
	must(t, Restore(restored, bytes.NewReader(oldBackup), "backup", secret))
	for _, dir := range []string{dir, dir, restored} {
		v := mustOpen(t, dir, secret)
		if got := rowsOf(t, v)[""]; got != "ab" {
			t.Errorf("the migrations wrote %q", got)
		}
		must(t, v.Close())
	}
	newBackup, empty := backupOf(t, dir), t.TempDir()

	migrations = released
	expectNoOpen(t, dir, secret, ErrNewerVersion)
	expectRefusal(t, empty, ErrNewerVersion, func() error { return Restore(empty, bytes.NewReader(newBackup), "backup", secret) })
}

func TestOversizedRowsAreRefused(t *testing.T) {
	must(t, mustOpen(t, t.TempDir(), secret).Update(func(tx table.Rows) error {
		for _, err := range []error{
			tx.Put(strings.Repeat("t", MaxTableSize+1), nil, nil),
			tx.Put("t", make([]byte, MaxKeySize+1), nil),
			tx.Put("t", nil, make([]byte, MaxValueSize+1)),
		} {
			if !errors.Is(err, ErrTooLarge) {
				t.Errorf("got %v", err)
			}
		}
		return tx.Put(strings.Repeat("t", MaxTableSize), make([]byte, MaxKeySize), nil)
	}))
}

func BenchmarkUpdate(b *testing.B) {
	v, n := mustOpen(b, b.TempDir(), secret), 0
	for b.Loop() {
		n++
		must(b, putAll(v, map[string]string{fmt.Sprint(n): strings.Repeat("x", 1024)}))
	}
}

func BenchmarkOpen(b *testing.B) {
	dir := b.TempDir()
	v := mustOpen(b, dir, secret)
	must(b, errors.Join(putAll(v, map[string]string{"": strings.Repeat("x", 32<<20)}), v.Close()))
	b.SetBytes(32 << 20)
	for b.Loop() {
		must(b, mustOpen(b, dir, secret).Close())
	}
}
