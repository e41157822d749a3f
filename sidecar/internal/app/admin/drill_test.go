package admin

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/harness"
)

// drillRules make an epoch last half a minute.
const drillRules = " --name Fictional --scheme abe --searches 5 --traffic 150 --epoch-length 30s --period 1s" +
	" --slot-gap 1s --reply-gap 1s --boundary 2s --window 5s --retention 20s --rotation 20s"

// The drill of docs/operators/recovery.md, on the real clock.
func TestMembersComeThroughATheftAndTheThiefIsShutOut(t *testing.T) {
	t.Parallel()
	s := newOperatorShell(t)
	current, released := harness.Shell{Dir: s.dir}, harness.Shell{Dir: s.dir, Program: harness.Released(t)}
	released.Run(t, "network create --dir net --hub "+s.freeAddress()+" --issuer "+s.freeAddress()+drillRules)
	old := s.status("net")
	services := startServices(t, current)
	ana, ben := newLaptop(t, released, "ana"), newLaptop(t, current, "ben")
	cai, dee := newLaptop(t, released, "cai"), newLaptop(t, current, "dee")
	everyone := []*laptop{ana, ben, cai, dee}
	for _, member := range everyone {
		member.Call(t, http.MethodPost, "/join", map[string]string{"invitation": s.run("issuer invite --dir net/issuer " + member.name)}, nil)
	}
	for _, member := range everyone {
		member.publish(t)
	}
	ana.writeTo(t, ben, "Before.")
	dee.writeTo(t, cai, "Before.")
	ben.awaitMessages(t, "Before.")
	cai.awaitMessages(t, "Before.")

	// Cai and Dee sleep through all of it, so they know only the old address.
	for _, process := range append(services, cai.process, dee.process) {
		process.Kill()
	}
	require.NoError(t, os.CopyFS(filepath.Join(s.dir, "stolen"), os.DirFS(filepath.Join(s.dir, "net"))))
	thief := netsetuptest.Load(t, filepath.Join(s.dir, "stolen"))
	s.run("network recover --dir net --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	move := s.status("net").Move
	startServices(t, current)
	s.refuse("issuer revoke --dir stolen/issuer --reason misuse "+ana.nym, "was replaced after a theft")
	post := func(hub string, access wire.AccessKey, epoch uint32) wire.Code {
		_, code := s.post(hub+wire.RouteEntries, access, wire.Post{Entry: thief.Entry(epoch, wire.KindSlot, fictionalSlot())})
		return code
	}
	epoch := s.status("net").Epoch
	require.Empty(t, post(old.Hub, thief.Access(epoch), epoch), "until the move, stolen keys work")

	time.Sleep(time.Until(move.At.Add(time.Duration(old.Window))))
	access := netsetuptest.Load(t, filepath.Join(s.dir, "net")).Access(move.Epoch)
	require.Equal(t, wire.CodeNoAccess, post(move.Hub, thief.Access(move.Epoch-1), move.Epoch-1))
	require.Equal(t, wire.CodeNoAccess, post(move.Hub, thief.Access(move.Epoch), move.Epoch))
	require.Equal(t, wire.CodeExpired, post(move.Hub, access, move.Epoch-1))
	require.Equal(t, wire.CodeForged, post(move.Hub, access, move.Epoch))
	for _, address := range []string{old.Hub + wire.RouteHead, old.Hub + wire.RouteEntries, old.Issuers[0] + wire.RouteAllowance} {
		require.Contains(t, s.get(address), "no longer in use")
	}

	cai.start(t)
	dee.start(t)
	for _, pair := range [][2]*laptop{{ana, ben}, {dee, cai}} {
		pair[1].answer(t, "After.")
		pair[0].awaitMessages(t, "Before.", "After.")
		pair[0].answer(t, "Still here.")
		pair[1].awaitMessages(t, "Before.", "After.", "Still here.")
	}
	ben.find(t, ana)
	cai.find(t, dee)
	for _, member := range everyone {
		require.Equal(t, member.nym, member.status(t).Membership.Nym)
		require.NotContains(t, fmt.Sprint(member.status(t).Problems), "manifest_conflict")
	}
}

func fictionalSlot() []byte {
	slot := wire.Slot{Sealed: make([]byte, wire.SlotSize)}
	rand.Read(slot.Address[:])
	return wire.Encode(slot)
}

func startServices(t *testing.T, shell harness.Shell) (started []*harness.Process) {
	for _, role := range []string{"hub", "issuer"} {
		process := shell.Start(t, role+" serve --ops-listen 127.0.0.1:0 --dir net/"+role)
		harness.Eventually(t, "the "+role, func() bool { return process.Ready(t) })
		started = append(started, process)
	}
	return started
}
