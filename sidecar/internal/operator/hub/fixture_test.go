package hub

import (
	"bytes"
	"compress/gzip"
	"flag"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var writeFixture = flag.Bool("write-fixture", false, "write the version 1 fixture anew, which must not happen once it is released")

const fixtureFile = "testdata/store-v1.cbor.gz"

// fixture is the backup of a fictional network's hub, and what it must still answer.
type fixture struct {
	Backup                            []byte
	Root                              wire.PublicKey
	Manifests                         []wire.SignedManifest
	Access                            wire.AccessKey
	Head                              wire.Hash
	Record, Revocation, Query, Repaid wire.Entry
	Filter, Reply                     []byte
	Mailbox                           wire.Slot
}

func makeFixture(t *testing.T) (f fixture) {
	r := newRig(t, filepath.Join(t.TempDir(), "hub.db"), testNetwork(t, wire.Pairwise))
	revoked, token := newMember(), r.net.Token(1, wire.ForSearch)
	f.Filter, f.Mailbox, f.Revocation = newFilter(), newSlot(), revoked.revocation()
	f.Record = r.publish(accepted, newMember(), 1, f.Filter)
	r.publish(accepted, revoked, 1, f.Filter)
	r.post(accepted, f.Revocation)
	f.Head = r.sealNext(0).Header.Hash()

	f.Query = r.net.Epochs[0].Stamp(token, wire.KindQuery, wire.Encode(newQuery()))
	f.Repaid = r.net.Epochs[0].Stamp(token, wire.KindQuery, wire.Encode(newQuery()))
	reply := newReply(f.Query.ID())
	r.post(accepted, f.Query)
	r.post(accepted, r.entry(wire.KindReplies, []wire.Reply{reply}))
	r.post(accepted, r.entry(wire.KindMailbox, f.Mailbox))
	backup := filepath.Join(t.TempDir(), "backup")
	require.NoError(t, r.Backup(t.Context(), backup))
	f.Backup, f.Reply = must(os.ReadFile(backup)), reply.Sealed
	f.Root, f.Manifests, f.Access = r.net.Public.Root, r.net.Public.Manifests[:1], r.access()
	return f
}

func (f fixture) check(t *testing.T) {
	backup, location := filepath.Join(t.TempDir(), "backup"), filepath.Join(t.TempDir(), "hub.db")
	require.NoError(t, os.WriteFile(backup, f.Backup, 0o600))
	require.NoError(t, Restore(t.Context(), backup, location))
	r := (&rig{
		t: t, location: location, elapsed: new(atomic.Int64), access: func() wire.AccessKey { return f.Access },
		net: &netsetuptest.Network{Epochs: must(wire.OpenManifests(f.Root, f.Manifests))},
	}).another()

	r.post(accepted, f.Query)
	r.post(wire.CodeSpent, f.Repaid)
	require.True(t, r.holds(f.Filter))
	require.Equal(t, [][]byte{f.Reply}, r.repliesTo(f.Query.ID(), 0).Sealed)
	require.Equal(t, f.Mailbox.Sealed, ask[[]byte](r, wire.RouteMailbox, f.Mailbox.Address))
	block := r.sealNext(window)
	require.Equal(t, f.Head, block.Header.Previous)
	require.Equal(t, []wire.Entry{f.Query}, entriesIn(block.Board))
	require.ElementsMatch(t, []wire.Entry{f.Record, f.Revocation}, entriesIn(block.Checkpoint))
	require.Equal(t, f.Mailbox.Address[:wire.NoticeSize], block.Notices)
}

func TestARestoredBackupGoesOn(t *testing.T) {
	makeFixture(t).check(t)
	require.ErrorIs(t, Restore(t.Context(), "backup", "postgres://127.0.0.1/hub"), sqlstore.ErrUsePostgresTools)
}

func TestVersion1StoreOpens(t *testing.T) {
	if *writeFixture {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		must(packer.Write(wire.Encode(makeFixture(t))))
		require.NoError(t, packer.Close())
		require.NoError(t, os.WriteFile(fixtureFile, packed.Bytes(), 0o644))
	}
	unpacked := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(fixtureFile)))))))
	must(wire.Decode[fixture](unpacked)).check(t)
}
