//go:build tor

package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/tor"
	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

func TestOperatorRunsAnOnionNetwork(t *testing.T) {
	s, private := newOperatorShell(t), tornet.Start(t)
	client, err := tor.Start(tor.Config{Program: private.Program, DataDir: t.TempDir(), ExtraConfig: private.Torrc}, server.OrDiscard(nil))
	require.NoError(t, err)
	defer client.Close()
	s.transport = client.Transport()
	s.run("network create --dir net --name Fictional --epochs 1")
	s.serve("hub serve --dir net/hub --tor-config " + private.Torrc)
	s.serve("issuer serve --dir net/issuer --tor-config " + private.Torrc)
	s.joinAndRevoke(" --tor-config " + private.Torrc)
}
