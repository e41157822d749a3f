package vault

import (
	"bytes"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

// A key file's size, in bytes. White space around the key does not count towards the minimum.
const (
	MinKeyFileSize = 32
	MaxKeyFileSize = 4096
)

// Unlock says where the vault's key comes from. With no passphrase and no key file, it is in the system keyring.
type Unlock struct {
	Passphrase string
	KeyFile    string
	Prompt     Prompt

	// fromKeyring is what Open was given before it locked the folder.
	fromKeyring []byte
}

// Method is one of the ways to lock a vault.
type Method uint8

// These values are stored in the header.
const (
	Keyring    Method = 1
	Passphrase Method = 2
	KeyFile    Method = 3
)

func (m Method) String() string {
	return map[Method]string{Keyring: "keyring entry", Passphrase: "passphrase", KeyFile: "key file"}[m]
}

func (u Unlock) method() (Method, error) {
	switch {
	case u.Passphrase != "" && u.KeyFile != "":
		return 0, errors.New("both a passphrase and a key file were given for the vault: give only one")
	case u.Passphrase != "":
		return Passphrase, nil
	case u.KeyFile != "":
		return KeyFile, nil
	}
	return Keyring, nil
}

// open returns the data key of an existing vault.
func (u Unlock) open(h header) ([]byte, error) {
	method, err := u.method()
	if err != nil {
		return nil, err
	}
	var secret []byte
	switch {
	case method != h.Method && h.Method == Keyring:
		err = fmt.Errorf("%w: this vault's key is in the system keyring; give no passphrase and no key file", ErrWrongKey)
	case method != h.Method:
		err = fmt.Errorf("%w: this vault is locked with a %s; give that to open it", ErrWrongKey, h.Method)
	case method == Passphrase:
		secret = []byte(u.Passphrase)
	case method == KeyFile:
		secret, err = readKeyFile(u.KeyFile)
	case u.fromKeyring != nil:
		secret = u.fromKeyring
	default:
		secret, err = u.Prompt.read(h)
	}
	if err != nil {
		return nil, err
	}
	key, err := h.wrappingKey(secret)
	if err != nil {
		return nil, err
	}
	return h.unwrap(key)
}

// newSecret returns what will lock a new vault. A keyring secret is not yet in the keyring.
func (u Unlock) newSecret(method Method) ([]byte, error) {
	fresh := hex.AppendEncode(nil, randomKey())
	switch method {
	case Passphrase:
		return []byte(u.Passphrase), nil
	case Keyring:
		return fresh, nil
	}
	if _, err := os.Lstat(u.KeyFile); !errors.Is(err, fs.ErrNotExist) {
		return readKeyFile(u.KeyFile)
	}
	err := atomicfile.MkdirAll(filepath.Dir(u.KeyFile))
	if err == nil {
		err = atomicfile.WriteFile(u.KeyFile, fmt.Appendf(nil, "%s\n", fresh))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot create the key file: %w", err)
	}
	return fresh, nil
}

func randomKey() []byte {
	key := make([]byte, keySize)
	rand.Read(key)
	return key
}

func (h header) wrappingKey(secret []byte) ([]byte, error) {
	if h.Method == Passphrase {
		// Keyboards differ in how they compose accents.
		return argon2.IDKey(norm.NFC.Bytes(secret), h.Salt[:], h.Cost.Passes, h.Cost.MemoryKiB, h.Cost.Lanes, keySize), nil
	}
	return hkdf.Key(sha256.New, secret, h.Salt[:], "datashare-network vault v1 wrapping key", keySize)
}

func readKeyFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the vault's key file (%w): check its path, or connect the drive that holds it", err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, MaxKeyFileSize+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the vault's key file: %w", err)
	}
	secret := bytes.TrimSpace(content)
	if len(secret) < MinKeyFileSize || len(content) > MaxKeyFileSize {
		return nil, fmt.Errorf("%w: a key file holds %d to %d bytes, and %s does not; for a new key, name a file that does not exist yet",
			ErrWrongKey, MinKeyFileSize, MaxKeyFileSize, path)
	}
	return secret, nil
}
