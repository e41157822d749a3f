//go:build postgres

package admin

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
)

func TestANetworkRunsBehindPgBouncer(t *testing.T) {
	for _, mode := range sqlstoretest.PoolModes {
		t.Run(mode, func(t *testing.T) {
			s := newOperatorShell(t)
			location, err := url.Parse(sqlstoretest.Pooler(t, sqlstoretest.Postgres(t), mode))
			require.NoError(t, err)
			password, _ := location.User.Password()
			location.User = url.User(location.User.Username())
			t.Setenv(server.PasswordVariable, password)
			t.Setenv("DATASHARE_NETWORK_DATABASE", location.String())

			s.run("network create --dir net --name Fictional --scheme abe --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
			s.serve("hub serve --dir net/hub")
			s.serve("issuer serve --dir net/issuer")
			s.joinAndRevoke()
			require.NoFileExists(t, s.dir+"/net/hub/hub.db")
			require.NoFileExists(t, s.dir+"/net/issuer/issuer.db")
		})
	}
}
