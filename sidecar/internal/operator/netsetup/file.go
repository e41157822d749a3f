package netsetup

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	fileVersion = 1
	// MaxFileSize holds MaxEpochs manifests with the most issuers and the largest keys.
	MaxFileSize = 16 << 20
)

// fileKind stops one file from being taken for another, such as a secret for something public.
type fileKind string

const (
	kindManifests fileKind = "manifests"
	kindRoot      fileKind = "root key"
	kindRevoker   fileKind = "revocation key"
	kindSigning   fileKind = "signing keys"
	kindAccess    fileKind = "access key"
	kindOffer     fileKind = "offer"
)

type envelope struct {
	_       struct{} `cbor:",toarray"`
	Version uint8
	Kind    fileKind
	Body    []byte
}

func encodeFile(kind fileKind, value any) []byte {
	return wire.Encode(envelope{Version: fileVersion, Kind: kind, Body: wire.Encode(value)})
}

func decodeFile[T any](kind fileKind, data []byte) (value T, err error) {
	outer, err := wire.Decode[envelope](data)
	if err == nil && outer.Version != fileVersion {
		return value, fmt.Errorf("it has version %d, and this program knows version %d: upgrade", outer.Version, fileVersion)
	}
	if err == nil && outer.Kind == kind {
		if value, err = wire.Decode[T](outer.Body); err == nil {
			return value, nil
		}
	}
	return value, fmt.Errorf("it is damaged, or is not a network's %s file: copy it again", kind)
}

func writeFile(path string, kind fileKind, value any) error {
	if err := atomicfile.MkdirAll(filepath.Dir(path)); err != nil {
		return err
	}
	return atomicfile.WriteFile(path, encodeFile(kind, value))
}

func readFile[T any](path string, kind fileKind) (value T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return value, fmt.Errorf("reading the network's %s: %w", kind, err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	if err == nil && len(data) > MaxFileSize {
		err = fmt.Errorf("it is larger than %d bytes, so it is not a network's file", MaxFileSize)
	}
	if err == nil {
		value, err = decodeFile[T](kind, data)
	}
	if err != nil {
		return value, fmt.Errorf("reading %s: %w", path, err)
	}
	return value, nil
}
