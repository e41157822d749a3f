package issuer

import (
	"bytes"
	"database/sql"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// dump returns every cell of the store: its byte strings joined, and the rest as text.
func dump(t *testing.T, i *Issuer) (blobs []byte, plain []string) {
	require.NoError(t, i.db.Read(t.Context(), func(tx *sql.Tx) error {
		var tables string
		require.NoError(t, tx.QueryRow(`SELECT group_concat(name) FROM sqlite_schema WHERE type = 'table'
			AND name NOT IN ('issuer_version', 'sqlite_sequence')`).Scan(&tables))
		for table := range strings.SplitSeq(tables, ",") {
			rows, err := tx.Query("SELECT * FROM " + table)
			require.NoError(t, err)
			columns, err := rows.Columns()
			require.NoError(t, err)
			for rows.Next() {
				cells := make([]any, len(columns))
				for n := range cells {
					cells[n] = &cells[n]
				}
				require.NoError(t, rows.Scan(cells...))
				for _, cell := range cells {
					if blob, isBlob := cell.([]byte); isBlob {
						blobs = append(blobs, blob...)
					} else {
						plain = append(plain, fmt.Sprint(table, cell))
					}
				}
			}
			require.NoError(t, rows.Err())
		}
		return nil
	}))
	return blobs, plain
}

func TestStoreLogAndMetricsHoldNoTokenSecretOrFineTime(t *testing.T) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		var stores [][]string
		for _, pause := range []time.Duration{0, 7 * time.Minute} {
			w := newWorld(t, withScheme(scheme))
			var told bytes.Buffer
			metrics := prometheus.NewRegistry()
			config := w.config(filepath.Join(t.TempDir(), "issuer.db"), 0)
			config.Log, config.Metrics = server.NewLog(&told), metrics
			i := w.openWith(config)
			w.advance(pause)
			invitation, unused, ana := w.invite(i, "Ana Fictional"), w.invite(i, "Ben"), w.newLaptop()
			require.NoError(t, ana.join(i, invitation))
			w.advance(pause)
			f, access := ana.prepareSearches(i, 2), w.Access(1)
			hidden := [][]byte{invitation.Secret[:], unused.Secret[:], ana.credential[:], access[:], w.Issuers[0].Signing[1].Private[0]}
			if s := i.desks.open["Ana Fictional"]; scheme.Interactive() {
				for _, secret := range s.secrets {
					hidden = append(hidden, secret[1:33]) // u, which never leaves; the rest is part of the answer
				}
			}
			responses, err := f.send(i)
			require.NoError(t, err)
			require.NoError(t, f.finish(responses))
			require.NoError(t, i.Tick(t.Context()))
			for n, made := range f.tokens {
				key := made.Key()
				hidden = append(hidden, key[:], f.epoch.TokenMessage(wire.ForSearch, key), made.Endorsements[0].Signature, f.request.Blinded[n])
			}

			blobs, plain := dump(t, i)
			require.True(t, bytes.Contains(blobs, stored(ana.credential)), "the dump must see what is stored")
			journal, err := os.ReadFile(config.Database + "-wal")
			require.NoError(t, err)
			for _, value := range hidden {
				for piece := range slices.Chunk(value[len(value)%16:], 16) {
					require.False(t, bytes.Contains(blobs, piece) || bytes.Contains(journal, piece))
				}
			}
			families, err := metrics.Gather()
			require.NoError(t, err)
			require.NotContains(t, fmt.Sprint(told.String(), families), "Fictional")
			stores = append(stores, plain)
		}
		require.ElementsMatch(t, stores[0], stores[1], "the store tells minutes apart")
	}
}

func TestTickForgetsPastEpochs(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		require.NoError(t, w.admit(i, "Ana").getSearches(i, 1))
		rowsAt := func(now wire.Time) (counts [2]int) {
			w.setClock(now.Time())
			require.NoError(t, i.Tick(t.Context()))
			require.NoError(t, i.db.Row(t.Context(), `SELECT (SELECT count(*) FROM charges), (SELECT count(*) FROM quotas)`).Scan(&counts[0], &counts[1]))
			return counts
		}
		closed := w.Epochs[0].End.Add(w.Epochs[0].Params.Window)
		require.Equal(t, [2]int{1, 1}, rowsAt(closed-1))
		require.Equal(t, [2]int{0, 1}, rowsAt(closed))
		require.Equal(t, [2]int{0, 0}, rowsAt(w.Epochs[0].Lapse()))
	})
}

func TestRenewalIsAnnouncedAndPickedUp(t *testing.T) {
	w := newWorld(t, func(spec *netsetup.Spec) { spec.Epochs = 4 })
	var log bytes.Buffer
	metrics, config := prometheus.NewRegistry(), w.config(sqlstore.Memory, 0)
	config.Log, config.Metrics = server.NewLog(&log), metrics
	i := w.openWith(config)
	ana, end := w.admit(i, "Ana"), w.Epochs[3].End.Time()
	check := func(now time.Time, warnings int, due float64) {
		t.Helper()
		w.setClock(now)
		require.NoError(t, i.Tick(t.Context()))
		require.Equal(t, warnings, strings.Count(log.String(), "network extend"))
		families, err := metrics.Gather()
		require.NoError(t, err)
		require.Equal(t, "datashare_network_issuer_renewal_due", families[1].GetName())
		require.Equal(t, due, families[1].Metric[0].Gauge.GetValue())
	}
	check(end.Add(-RenewalNotice), 0, 0)
	check(end.Add(-RenewalNotice+time.Hour), 1, 1)
	check(end.Add(-RenewalNotice+2*time.Hour), 1, 1)
	require.NoError(t, i.Ready(t.Context()))
	check(end, 2, 1)
	require.ErrorContains(t, i.Ready(t.Context()), "extend the network")

	short, oldKeys := w.Public, w.Issuers[0]
	oldKeys.Signing = maps.Clone(oldKeys.Signing)
	require.NoError(t, w.Extend(netsetup.Extension{Epochs: 4}))
	require.NoError(t, i.Reload(w.Public, oldKeys))
	_, err := ana.allowance(i, 5)
	require.ErrorContains(t, err, "no keys", "manifests without their keys are no renewal")
	check(end, 2, 1)

	require.NoError(t, i.Reload(w.Public, w.Issuers[0]))
	foreign := netsetuptest.New(t, nil)
	require.Error(t, i.Reload(short, w.Issuers[0]))
	require.Error(t, i.Reload(foreign.Public, foreign.Issuers[0]))
	require.Error(t, i.Reload(w.Public, foreign.Issuers[0]))
	check(end.Add(day), 2, 0)
	_, err = ana.allowance(i, 5)
	require.NoError(t, err)
}

func TestStoreServesOneIssuer(t *testing.T) {
	eachStore(t, func(t *testing.T, foreign *world, location string) {
		w := newWorld(t, func(spec *netsetup.Spec) { spec.Issuers = netsetuptest.IssuerAddresses(2) })
		w.open(location)
		for _, config := range []Config{w.config(location, 1), foreign.config(location, 0)} {
			_, err := Open(t.Context(), config)
			require.ErrorContains(t, err, "a store of its own")
		}
	})
}

// The fixtures were written by version 1 and are never rewritten. Their keys protect nothing.
func TestVersion1StoreAndFolderStillWork(t *testing.T) {
	public, keys, err := netsetup.LoadIssuer("../netsetup/testdata/v1/issuer")
	require.NoError(t, err)
	location := filepath.Join(t.TempDir(), "issuer.db")
	require.NoError(t, Restore(t.Context(), "testdata/v1/issuer.db", location))
	i, err := Open(t.Context(), Config{Database: location, Public: public, Keys: keys, Now: func() time.Time { return netsetuptest.Start }})
	require.NoError(t, err)
	defer i.Close()

	members, err := i.Members(t.Context())
	require.NoError(t, err)
	require.Equal(t, []Member{
		{Name: "Ana", Standing: Active, Granted: wire.Counts{8, 3, 300}, Issued: wire.Counts{1}},
		{Name: "Ben", Standing: Invited, Granted: wire.Counts{6, 3, 300}},
		{Name: "Cy", Standing: Suspended, Granted: wire.Counts{6, 3, 300}},
	}, members)

	data, err := os.ReadFile("testdata/v1/exchange.cbor")
	require.NoError(t, err)
	before, err := wire.Decode[exchange](data)
	require.NoError(t, err)
	answer, err := call[[][]byte](i, wire.RouteTokens, before.Request)
	require.NoError(t, err)
	require.Equal(t, before.Answer, answer)
	require.NoError(t, send(i, wire.RouteJoin, wire.JoinRequest{Secret: before.Invitation, Credential: wire.Credential{2}}))
}

// exchange is what Ana and Ben knew when the fixture was written.
type exchange struct {
	Request    wire.TokensRequest
	Answer     [][]byte
	Invitation wire.InvitationSecret
}
