package vault

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"
)

func TestOnlyTheRightKeyOpens(t *testing.T) {
	keys := t.TempDir()
	unlocks := []Unlock{{}, secret, {Passphrase: "other"}, {KeyFile: filepath.Join(keys, "a")}, {KeyFile: filepath.Join(keys, "new", "b")}}
	var dirs []string
	for _, unlock := range unlocks {
		dirs = append(dirs, sampleVault(t, unlock))
	}
	for i, dir := range dirs {
		want, _ := unlocks[i].method()
		if got, err := LockedWith(dir); got != want {
			t.Errorf("locked with %v (%v), want %v", got, err, want)
		}
		for j, wrong := range unlocks {
			if i != j {
				expectNoOpen(t, dir, wrong, ErrWrongKey)
			}
		}
		expectSample(t, dir, unlocks[i])
	}
	// A missing key file is not made anew for a vault that exists.
	expectNoOpen(t, dirs[3], Unlock{KeyFile: filepath.Join(dirs[3], "missing")}, os.ErrNotExist)
	if _, err := Open(dirs[1], Unlock{Passphrase: secret.Passphrase, KeyFile: "key"}); err == nil {
		t.Error("two ways to unlock were accepted")
	}
	expectSample(t, sampleVault(t, Unlock{Passphrase: "caf\u00e9"}), Unlock{Passphrase: "cafe\u0301"})
}

func TestKeyFileSizeIsBounded(t *testing.T) {
	for _, content := range []string{"", strings.Repeat("k", MinKeyFileSize-1) + "\r\n", strings.Repeat("k", MaxKeyFileSize+1)} {
		dir := t.TempDir()
		path := filepath.Join(dir, "key")
		must(t, os.WriteFile(path, []byte(content), 0o600))
		expectNoOpen(t, dir, Unlock{KeyFile: path}, ErrWrongKey)
	}
}

func TestWithoutAKeyring(t *testing.T) {
	existing := sampleVault(t, Unlock{})
	keyring.MockInitWithError(errors.New("no session bus"))
	t.Cleanup(keyring.MockInit)
	expectNoOpen(t, t.TempDir(), Unlock{}, ErrNoKeyring)
	expectNoOpen(t, existing, Unlock{}, ErrNoKeyring)
	if err := wipe(existing); !errors.Is(err, ErrNoKeyring) || Exists(existing) {
		t.Errorf("a wipe should go on, and report the entry that it left: %v", err)
	}
}

func wipe(dir string) error { return Wipe(dir, Prompt{}, func() error { return nil }) }

func inKeyring(h header) bool {
	_, err := Prompt{}.read(h)
	return err == nil
}

func TestChangeKeyMakesOldHeadersUseless(t *testing.T) {
	current := Unlock{}
	dir := sampleVault(t, current)
	for _, next := range []Unlock{secret, {Passphrase: "next"}, {KeyFile: filepath.Join(t.TempDir(), "key")}, {}} {
		v := mustOpen(t, dir, current)
		old := v.header
		must(t, errors.Join(v.ChangeKey(next), v.Check(), v.Close()))
		expectNoOpen(t, dir, current, ErrWrongKey)
		expectSample(t, dir, next)
		if inKeyring(old) {
			t.Error("the old keyring entry is still there")
		}
		if current.Passphrase != "" {
			spliced := t.TempDir()
			must(t, os.WriteFile(folder(spliced).vault(), append(old.encode(), files(t, dir)["vault.db"][headerSize:]...), 0o600))
			expectNoOpen(t, spliced, current, ErrDamaged)
		}
		current = next
	}
}

func TestWipe(t *testing.T) {
	dir := sampleVault(t, Unlock{})
	h, err := readHeader(folder(dir).vault())
	// A second name shows what is left in the file's blocks once it is deleted.
	must(t, errors.Join(err, os.Link(folder(dir).vault(), filepath.Join(dir, "vault.notes"))))
	if !inKeyring(h) {
		t.Fatal("the vault has no keyring entry")
	}
	must(t, wipe(dir))
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || inKeyring(h) {
		t.Errorf("left behind: %v, keyring entry: %v", entries, inKeyring(h))
	}
	if files(t, dir)["vault.notes"][:headerSize] != string(make([]byte, headerSize)) {
		t.Error("the wrapped key was not overwritten")
	}
	expectRefusal(t, dir, ErrNotFound, func() error { return wipe(dir) })

	must(t, errors.Join(os.WriteFile(folder(dir).vault(), []byte("damaged"), 0o600), wipe(dir)))
	if _, err := LockedWith(dir); !errors.Is(err, ErrNotFound) {
		t.Errorf("after wiping a damaged vault: %v", err)
	}
}

func FuzzHeader(f *testing.F) {
	f.Add(newHeader(Passphrase).encode()[:200])
	f.Add(newHeader(Keyring).encode()[:200])
	f.Fuzz(func(t *testing.T, start []byte) {
		// Give the block a right checksum, which no fuzzer would find.
		body := make([]byte, headerSize-sha256.Size)
		copy(body, start)
		sum := sha256.Sum256(body)
		for _, block := range [][]byte{start, append(body, sum[:]...)} {
			if h, err := decodeHeader(block); err == nil && !bytes.Equal(h.encode(), block) {
				t.Error("accepted bytes encode differently")
			}
		}
	})
}
