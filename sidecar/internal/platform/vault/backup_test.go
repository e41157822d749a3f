package vault

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"
)

func backupOf(t *testing.T, dir string) []byte {
	t.Helper()
	var backup bytes.Buffer
	v := mustOpen(t, dir, secret)
	must(t, errors.Join(v.Backup(&backup, "backup"), v.Close()))
	return backup.Bytes()
}

func TestBackupAndRestore(t *testing.T) {
	dir := sampleVault(t, secret)
	backup := backupOf(t, dir)
	if bytes.Contains(backup, []byte("Canary")) {
		t.Error("the backup holds clear text")
	}
	expectRefusal(t, dir, ErrExists, func() error { return Restore(dir, bytes.NewReader(backup), "backup", secret) })
	target := t.TempDir()
	expectRefusal(t, target, ErrWrongKey, func() error { return Restore(target, bytes.NewReader(backup), "other", secret) })
	expectRefusal(t, target, errNoBackupPassphrase, func() error { return Restore(target, bytes.NewReader(backup), "", secret) })
	must(t, Restore(target, bytes.NewReader(backup), "backup", Unlock{}))
	expectSample(t, target, Unlock{})
	expectRefusal(t, dir, errNoBackupPassphrase, func() error { return mustOpen(t, dir, secret).Backup(new(bytes.Buffer), "") })
}

func TestDamagedBackupRestoresNothing(t *testing.T) {
	// The first row ends exactly where age's first chunk does, so a cut there looks like a whole backup.
	const chunk, tag, framing = 64 << 10, 16, 12
	dir := t.TempDir()
	v := mustOpen(t, dir, secret)
	must(t, errors.Join(putAll(v, map[string]string{"a": strings.Repeat("x", chunk-2*framing-2), "b": ""}), v.Close()))
	good := backupOf(t, dir)
	flipped := bytes.Clone(good)
	flipped[len(good)-1] ^= 1
	greedy := regexp.MustCompile(`(-> scrypt \S+) 4\n`).ReplaceAll(good, []byte("$1 21\n"))
	for _, bad := range [][]byte{nil, []byte("some text\n"), good[:200], good[:len(good)-1], good[:len(good)-tag-framing-2], flipped, greedy, append(good, 0)} {
		target := t.TempDir()
		expectRefusal(t, target, ErrDamaged, func() error { return Restore(target, bytes.NewReader(bad), "backup", secret) })
	}
}

var writeFixtures = flag.Bool("write-fixtures", false, "write testdata/v1, which must never change once released")

// Every later version must open these files. They use the shipped key stretching for the vault.
func TestVersion1Fixtures(t *testing.T) {
	if *writeFixtures {
		passphraseCost = shippedCost
		dir := sampleVault(t, secret)
		must(t, errors.Join(os.MkdirAll("testdata/v1", 0o755),
			os.WriteFile("testdata/v1/vault.db", []byte(files(t, dir)["vault.db"]), 0o644),
			os.WriteFile("testdata/v1/backup.age", backupOf(t, dir), 0o644),
			os.WriteFile("testdata/v1/key-file.db", []byte(files(t, sampleVault(t, Unlock{KeyFile: "testdata/v1/key-file"}))["vault.db"]), 0o644)))
	}
	fixtures := files(t, "testdata/v1")
	for name, unlock := range map[string]Unlock{"vault.db": secret, "key-file.db": {KeyFile: "testdata/v1/key-file"}} {
		dir := t.TempDir()
		must(t, os.WriteFile(folder(dir).vault(), []byte(fixtures[name]), 0o644))
		expectSample(t, dir, unlock)
	}
	dir := t.TempDir()
	must(t, Restore(dir, strings.NewReader(fixtures["backup.age"]), "backup", secret))
	expectSample(t, dir, secret)
}

func FuzzBackupContents(f *testing.F) {
	var seed bytes.Buffer
	must(f, errors.Join(writeBackupHeader(&seed, 1), writeRow(&seed, "t", []byte("key"), []byte("value")), writeRow(&seed, "", nil, nil)))
	f.Add(seed.Bytes())
	f.Add(append(bytes.Clone(seed.Bytes()), bytes.Repeat([]byte{0xff}, 12)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		in, out := bytes.NewReader(data), new(bytes.Buffer)
		version, err := readBackupHeader(in)
		if err != nil {
			return
		}
		must(t, writeBackupHeader(out, version))
		err = readRows(in, func(table string, key, value []byte) error { return writeRow(out, table, key, value) })
		if err == nil && !bytes.Equal(out.Bytes(), data) {
			t.Error("accepted bytes encode differently")
		}
	})
}
