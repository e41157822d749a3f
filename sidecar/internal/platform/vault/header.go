package vault

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/crypto/chacha20poly1305"
)

// Every later format keeps the magic, the version and the checksum where they are,
// so that this one can tell a newer file from a damaged one.
const (
	headerSize    = pageSize
	headerMagic   = "DSNVAULT"
	formatVersion = 1
	keySize       = 32
)

// A header cannot ask for more work than this.
const (
	maxArgonPasses    = 16
	maxArgonMemoryKiB = 1 << 20
	maxArgonLanes     = 16
)

type argonCost struct {
	Passes, MemoryKiB uint32
	Lanes             uint8
}

// passphraseCost is the second recommended option of RFC 9106, section 4.
var passphraseCost = argonCost{Passes: 3, MemoryKiB: 64 << 10, Lanes: 4}

func (c argonCost) bounded() bool {
	return c.Passes >= 1 && c.Passes <= maxArgonPasses &&
		c.Lanes >= 1 && c.Lanes <= maxArgonLanes &&
		c.MemoryKiB >= 8*uint32(c.Lanes) && c.MemoryKiB <= maxArgonMemoryKiB
}

// header is the first block of the vault's file. It is never rewritten.
type header struct {
	Magic      [len(headerMagic)]byte
	Version    uint16
	Method     Method
	Cost       argonCost // zero unless Method is Passphrase
	Salt       [16]byte  // also names the keyring entry
	Nonce      [chacha20poly1305.NonceSizeX]byte
	WrappedKey [keySize + chacha20poly1305.Overhead]byte
}

func newHeader(method Method) header {
	h := header{Version: formatVersion, Method: method}
	copy(h.Magic[:], headerMagic)
	if method == Passphrase {
		h.Cost = passphraseCost
	}
	rand.Read(h.Salt[:])
	rand.Read(h.Nonce[:])
	return h
}

func (h header) encode() []byte {
	block := make([]byte, headerSize-sha256.Size, headerSize)
	_, _ = binary.Encode(block, binary.BigEndian, h) // fixed-size fields that fit
	sum := sha256.Sum256(block)
	return append(block, sum[:]...)
}

func decodeHeader(block []byte) (h header, err error) {
	if len(block) != headerSize || !bytes.HasPrefix(block, []byte(headerMagic)) {
		return h, damaged("the vault's header is missing")
	}
	body, sum := block[:headerSize-sha256.Size], block[headerSize-sha256.Size:]
	if sha256.Sum256(body) != [sha256.Size]byte(sum) {
		return h, damaged("the vault's header fails its check")
	}
	_, _ = binary.Decode(body, binary.BigEndian, &h) // the length is checked above
	if h.Version > formatVersion {
		return h, newerVersion(int(h.Version), formatVersion)
	}
	valid := h.Method == Passphrase && h.Cost.bounded() ||
		(h.Method == Keyring || h.Method == KeyFile) && h.Cost == argonCost{}
	if !valid || h.Version == 0 || !bytes.Equal(h.encode(), block) {
		return h, damaged("the vault's header holds impossible values")
	}
	return h, nil
}

func readHeader(path string) (header, error) {
	file, err := os.Open(path)
	if err != nil {
		return header{}, err
	}
	defer file.Close()
	block, err := io.ReadAll(io.LimitReader(file, headerSize))
	if err != nil {
		return header{}, err
	}
	return decodeHeader(block)
}

// associatedData binds the wrapped key to the rest of the header.
func (h header) associatedData() []byte {
	return h.encode()[:binary.Size(h)-len(h.WrappedKey)]
}

func (h *header) wrap(wrappingKey, dataKey []byte) error {
	aead, err := chacha20poly1305.NewX(wrappingKey)
	if err != nil {
		return err
	}
	aead.Seal(h.WrappedKey[:0], h.Nonce[:], dataKey, h.associatedData())
	return nil
}

func (h header) unwrap(wrappingKey []byte) ([]byte, error) {
	aead, err := chacha20poly1305.NewX(wrappingKey)
	if err != nil {
		return nil, err
	}
	dataKey, err := aead.Open(nil, h.Nonce[:], h.WrappedKey[:], h.associatedData())
	if err != nil {
		return nil, fmt.Errorf("%w: this %s does not open the vault; check it and try again", ErrWrongKey, h.Method)
	}
	return dataKey, nil
}

// eraseHeader overwrites the wrapped key where it lies, without which the rest is noise.
func eraseHeader(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(make([]byte, headerSize))
	return errors.Join(err, file.Sync(), file.Close())
}
