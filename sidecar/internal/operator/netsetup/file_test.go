package netsetup

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func reencodes[T any](t *testing.T, kind fileKind, data []byte) {
	if value, err := decodeFile[T](kind, data); err == nil {
		require.Equal(t, data, encodeFile(kind, value))
	}
}

func FuzzFiles(f *testing.F) {
	for _, path := range []string{"offer.cbor", "root/root.key", "root/revoker.key", "hub/manifests.cbor", "issuer/keys/0001.signing", "issuer/keys/0001.access"} {
		data, err := os.ReadFile("testdata/v1/" + path)
		require.NoError(f, err)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		reencodes[Offer](t, kindOffer, data)
		reencodes[rootSecrets](t, kindRoot, data)
		reencodes[seed](t, kindRevoker, data)
		reencodes[Public](t, kindManifests, data)
		reencodes[SigningKeys](t, kindSigning, data)
		reencodes[wire.AccessKey](t, kindAccess, data)
	})
}
