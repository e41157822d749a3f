//go:build faults

package faults

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var writeFixture = flag.Bool("write-fixture", false, "write the version 1 fixture, if it does not exist")

// The fixture is a fictional network in mid-life: two vaults with their key files, the network's
// folder, both servers' stores, and what the journalists were shown. Its keys protect nothing.
const (
	fixtureFile = "testdata/network-v1.zip"
	shownFile   = "shown.json"
)

var fixtureMembers = []string{"asker", "owner"}

type fixtureState struct {
	At    time.Time
	Shown map[string]json.RawMessage
}

// shownTo is all that a vault shows of itself.
func shownTo(member *virtualnet.Member) json.RawMessage {
	conversations := Must(member.Conversations())
	for i, listed := range conversations {
		conversations[i] = Must(member.GetConversation(listed.ID))
		for j := range conversations[i].Messages {
			conversations[i].Messages[j].ExpectedSeconds = 0 // an estimate, which later versions may improve
		}
	}
	ledger := Must(member.Tokens())
	return Must(json.Marshal(map[string]any{
		"nym": Nym(member), "recovery": Must(member.RecoveryCode()), "members": member.Members(), "settings": Must(member.Settings()),
		"tokens":      []wire.Counts{ledger.Held, ledger.Spent, ledger.Lost},
		"publication": Must(member.Publication()), "searches": Must(member.Searches()), "conversations": conversations,
	}))
}

// requireHolds lets a later version show more fields than the fixture has, and none fewer.
func requireHolds(t *testing.T, path string, want, got any) {
	switch want := want.(type) {
	case map[string]any:
		require.IsType(t, want, got, path)
		for field, value := range want {
			requireHolds(t, path+"."+field, value, got.(map[string]any)[field])
		}
	case []any:
		require.Len(t, got, len(want), path)
		for i, value := range want {
			requireHolds(t, fmt.Sprint(path, ".", i), value, got.([]any)[i])
		}
	default:
		require.Equal(t, want, got, path)
	}
}

func inVault(t *testing.T, folder string) func(*virtualnet.Member) {
	return func(member *virtualnet.Member) {
		opened := Must(vault.Open(filepath.Join(folder, member.Name), vault.Unlock{KeyFile: filepath.Join(folder, member.Name+".key")}))
		t.Cleanup(func() { Check(t, opened.Close()) })
		member.Config.Store = opened
	}
}

func liveHalfALife(t *testing.T, folder string) {
	config := slowConfig(wire.Pooled)
	config.Spec.Epochs, config.Spec.Params.Quotas = 3, wire.Counts{wire.ForSearch: 4, wire.ForRecord: 6}
	net := New(t, config)
	asker, owner := Must(net.Add("asker", inVault(t, folder))), Must(net.Add("owner", inVault(t, folder)))
	net.Publish(owner, []string{marsh, verne}, []string{marsh})
	net.Settle()
	asking, owning := net.Converse(asker, owner, marsh, "Delivered before the upgrade.")
	net.Results(asker, net.Ask(asker, verne))
	owner.Asleep = true
	net.Ask(asker, marsh, verne)
	Must(asker.Send(asking, "Sent before the upgrade.", false))
	net.Pass(virtualnet.Day)
	net.Intercept = always(lost)
	net.Ask(asker, marsh)
	Must(asker.Send(asking, "Sealed before the upgrade.", true))
	net.Pass(virtualnet.Day / 2)
	Must(owner.Send(owning, "Written before the upgrade.", false))

	state := fixtureState{net.Now(), map[string]json.RawMessage{"asker": shownTo(asker), "owner": shownTo(owner)}}
	Check(t, errors.Join(
		os.WriteFile(filepath.Join(folder, shownFile), Must(json.MarshalIndent(state, "", " ")), 0o600),
		net.Network.Save(filepath.Join(folder, "network")),
		net.Hub.Backup(t.Context(), filepath.Join(folder, "hub.db")),
		net.Issuers[0].Backup(t.Context(), filepath.Join(folder, "issuer.db")),
	))
}

func makeFixture(t *testing.T) {
	require.NoFileExists(t, fixtureFile, "a released fixture is never rewritten: add another beside it")
	folder := t.TempDir()
	require.True(t, t.Run("live", func(t *testing.T) { liveHalfALife(t, folder) }))
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	Check(t, errors.Join(archive.AddFS(os.DirFS(folder)), archive.Close(), os.MkdirAll(filepath.Dir(fixtureFile), 0o755)))
	Check(t, os.WriteFile(fixtureFile, packed.Bytes(), 0o644))
}

func unpackFixture(t *testing.T) (folder string, state fixtureState) {
	folder = t.TempDir()
	archive := Must(zip.OpenReader(fixtureFile))
	defer archive.Close()
	Check(t, os.CopyFS(folder, archive))
	Check(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error { return errors.Join(err, os.Chmod(path, 0o700)) }))
	Check(t, json.Unmarshal(Must(os.ReadFile(filepath.Join(folder, shownFile))), &state))
	return folder, state
}

func TestVaultsOfVersion1OpenIntactAndCarryOn(t *testing.T) {
	t.Parallel()
	if *writeFixture {
		makeFixture(t)
	}
	folder, state := unpackFixture(t)
	net := New(t, virtualnet.Config{
		Network: Must(netsetup.Load(filepath.Join(folder, "network"))), Resume: state.At,
		HubDatabase: filepath.Join(folder, "hub.db"), IssuerDatabase: filepath.Join(folder, "issuer.db"),
	})
	for _, name := range fixtureMembers {
		var want, got any
		Check(t, errors.Join(json.Unmarshal(state.Shown[name], &want), json.Unmarshal(shownTo(Must(net.Start(name, inVault(t, folder)))), &got)))
		requireHolds(t, name, want, got)
	}
	asker, owner := net.Members[0], net.Members[1]
	asking, owning := Must(asker.Conversations())[0].ID, Must(owner.Conversations())[0].ID

	net.Await("the messages", func() bool { return len(Heard(owner, owning)) == 3 && len(Heard(asker, asking)) == 1 })
	require.Equal(t, []string{"Delivered before the upgrade.", "Sent before the upgrade.", "Sealed before the upgrade."}, Heard(owner, owning))
	require.Equal(t, []string{"Written before the upgrade."}, Heard(asker, asking))
	messages := Must(owner.GetConversation(owning)).Messages
	require.Len(t, messages[len(messages)-1].Documents, 2)
	// The third search was on the board, and the fourth had not left.
	for id, want := range map[string][]int{"3": {2, 1}, "4": {2}} {
		matches := net.Results(asker, id).Matches
		require.Len(t, matches, 1, "search %s no longer matches the old publication", id)
		require.Equal(t, want, matches[0].PerName)
	}

	Must(asker.Converse("2", Nym(owner), "Begun with keys from before the upgrade.", false))
	net.Await("the new conversation", func() bool { return len(Must(owner.Conversations())) == 2 })
	require.Equal(t, 1, net.Results(owner, net.Ask(owner, marsh)).Answered, "a search with a token from before the upgrade")
	Check(t, errors.Join(net.Issuers[0].Grant(t.Context(), "asker", 1, wire.ForSearch, 1), asker.Refresh()))
	net.Await("the issuer to know her", func() bool { return Must(asker.Status()).Searches.Left == 1 })
	require.Empty(t, slices.Concat(Must(asker.Status()).Problems, Must(owner.Status()).Problems))
}
