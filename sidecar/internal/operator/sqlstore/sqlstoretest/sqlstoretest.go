// Package sqlstoretest gives tests fresh stores of each kind.
package sqlstoretest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// AdminVariable holds the URL of a PostgreSQL user who may create databases. The postgres suite sets it.
const AdminVariable = "DATASHARE_NETWORK_TEST_POSTGRES"

// Locations returns fresh, empty stores by name: "sqlite" and, if AdminVariable is set, "postgres".
func Locations(t testing.TB) map[string]string {
	locations := map[string]string{"sqlite": filepath.Join(t.TempDir(), "store.db")}
	if os.Getenv(AdminVariable) != "" {
		locations["postgres"] = Postgres(t)
	}
	return locations
}

// Each runs a test on each of Locations.
func Each(t *testing.T, test func(t *testing.T, location string)) {
	for name, location := range Locations(t) {
		t.Run(name, func(t *testing.T) { test(t, location) })
	}
}

// Postgres returns the URL of a fresh database, which is dropped when the test ends.
func Postgres(t testing.TB) string {
	location, err := url.Parse(os.Getenv(AdminVariable))
	require.NoError(t, err)
	require.NotEmpty(t, location.Scheme, "run this test through scripts/test postgres")
	name := "test_" + strings.ToLower(rand.Text())
	administer(t, "CREATE DATABASE "+name)
	t.Cleanup(func() { administer(t, "DROP DATABASE "+name+" WITH (FORCE)") })
	location.Path = "/" + name
	return location.String()
}

func administer(t testing.TB, command string) {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, os.Getenv(AdminVariable))
	require.NoError(t, err)
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, command)
	require.NoError(t, err)
}
