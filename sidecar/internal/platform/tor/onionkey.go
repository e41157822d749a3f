package tor

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/base32"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	onionSuffix  = ".onion"
	onionVersion = 3
	keyFileTitle = "datashare-network onion key v"
	keyFileFirst = keyFileTitle + "1"
)

var onionEncoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567")

// onionKey is an Ed25519 seed.
type onionKey [ed25519.SeedSize]byte

// NewOnionKey makes the key of an onion service, without tor. The content is secret.
func NewOnionKey() (keyFileContent []byte, hostname string, err error) {
	var key onionKey
	if _, err := rand.Read(key[:]); err != nil {
		return nil, "", err
	}
	return key.encode(), key.hostname(), nil
}

// OnionHostname returns the address, ending in .onion, of the service that has this key.
func OnionHostname(keyFileContent []byte) (string, error) {
	key, err := decodeOnionKey(keyFileContent)
	if err != nil {
		return "", err
	}
	return key.hostname(), nil
}

// IsOnionHostname reports whether host is a version 3 onion address in lower case, with a right checksum.
func IsOnionHostname(host string) bool {
	raw, err := onionEncoding.DecodeString(strings.TrimSuffix(host, onionSuffix))
	return err == nil && len(raw) >= ed25519.PublicKeySize && onionHostname(raw[:ed25519.PublicKeySize]) == host
}

// onionHostname follows rend-spec-v3, "Encoding onion addresses".
func onionHostname(publicKey []byte) string {
	checksum := sha3.Sum256(slices.Concat([]byte(".onion checksum"), publicKey, []byte{onionVersion}))
	return onionEncoding.EncodeToString(slices.Concat(publicKey, checksum[:2], []byte{onionVersion})) + onionSuffix
}

func (k onionKey) hostname() string {
	return onionHostname(ed25519.NewKeyFromSeed(k[:]).Public().(ed25519.PublicKey))
}

// blob is the key as ADD_ONION takes it: expanded as in RFC 8032, section 5.1.5.
func (k onionKey) blob() string {
	expanded := sha512.Sum512(k[:])
	expanded[0] &= 248
	expanded[31] = expanded[31]&127 | 64
	return "ED25519-V3:" + base64.StdEncoding.EncodeToString(expanded[:])
}

// encode includes the address, so that a damaged key is not taken for another service's.
func (k onionKey) encode() []byte {
	return fmt.Appendf(nil, "%s\n%s\n%x\n", keyFileFirst, k.hostname(), k[:])
}

func decodeOnionKey(content []byte) (key onionKey, err error) {
	lines := strings.SplitN(string(content), "\n", 4)
	if strings.HasPrefix(lines[0], keyFileTitle) && strings.TrimSpace(lines[0]) != keyFileFirst {
		return key, errors.New("the onion key was written by a newer version of this program: upgrade to use it")
	}
	if len(lines) == 4 {
		seed, _ := hex.DecodeString(lines[2])
		copy(key[:], seed)
	}
	if !bytes.Equal(key.encode(), content) {
		return onionKey{}, errors.New("the onion key is damaged, or is another kind of file: restore it, byte for byte, from a backup")
	}
	return key, nil
}
