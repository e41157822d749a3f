package issuer

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func requireStanding(t *testing.T, i *Issuer, want map[string]Standing) {
	t.Helper()
	members, err := i.Members(t.Context())
	require.NoError(t, err)
	got := map[string]Standing{}
	for _, m := range members {
		got[m.Name] = m.Standing
	}
	require.Equal(t, want, got)
}

func TestInvitationAdmitsOneCredential(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		processes := []*Issuer{w.open(location), w.open(location)}
		invitation := w.invite(processes[0], "Ana")
		require.Equal(t, wire.Invitation{Root: w.Public.Root, Hub: w.Epochs[0].Hub, Secret: invitation.Secret}, invitation)
		requireStanding(t, processes[0], map[string]Standing{"Ana": Invited})
		admitted := make(chan laptop, 8)
		together(8, func(n int) {
			l := w.newLaptop()
			if err := l.join(processes[n%2], invitation); err == nil {
				admitted <- l
			} else {
				assert.Equal(t, wire.CodeBadInvitation, wire.CodeOf(err))
				assert.Equal(t, wire.CodeNotMember, wire.CodeOf(l.standing(processes[0])))
			}
		})
		require.Len(t, admitted, 1)
		ana := <-admitted
		w.advance(3 * day)
		require.NoError(t, ana.join(processes[1], invitation), "a lost answer is made good even after the invitation's end")
		require.NoError(t, ana.standing(processes[1]))
	})
}

func TestBadInvitationsAreRefused(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		replaced, invitation := w.invite(i, "Ana"), w.invite(i, "Ana")
		for _, bad := range []wire.Invitation{replaced, i.SignInInvitation(), {Secret: wire.InvitationSecret{1}}} {
			requireCode(t, wire.CodeBadInvitation, w.newLaptop().join(i, bad))
		}
		requireCode(t, wire.CodeMalformed, laptop{}.join(i, invitation))
		requireCode(t, wire.CodeBadInvitation, w.admit(i, "Ben").join(i, invitation))
		w.advance(day)
		requireStanding(t, i, map[string]Standing{"Ana": Invited, "Ben": Active})
		w.advance(time.Hour)
		requireCode(t, wire.CodeBadInvitation, w.newLaptop().join(i, invitation))
		requireStanding(t, i, map[string]Standing{"Ana": NotJoined, "Ben": Active})
	})
}

func TestNewLaptopKeepsTheQuotaAndEndsTheOldCredential(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		first, old := w.invite(i, "Zoë"), w.newLaptop()
		require.NoError(t, old.join(i, first))
		require.NoError(t, old.getSearches(i, searchQuota-1))
		second, fresh := w.invite(i, " Zoe\u0308 "), w.newLaptop()
		require.NoError(t, old.standing(i))
		require.NoError(t, fresh.join(i, second))
		requireCode(t, wire.CodeNotMember, old.standing(i))
		requireCode(t, wire.CodeBadInvitation, old.join(i, first))
		requireCode(t, wire.CodeOverQuota, fresh.getSearches(i, 2))
		members, err := i.Members(t.Context())
		require.NoError(t, err)
		require.Equal(t, []Member{{Name: "Zoë", Standing: Active, Granted: wire.Counts{6, 3, 300}, Issued: wire.Counts{5}}}, members)

		require.NoError(t, i.SignOut(t.Context(), "Zoë"))
		requireCode(t, wire.CodeNotMember, fresh.standing(i))
		requireCode(t, wire.CodeBadInvitation, fresh.join(i, second))
	})
}

func TestSuspendedMemberGetsNothing(t *testing.T) {
	eachScheme(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana := w.admit(i, "Ana")
		begun := ana.prepareSearches(i, 1)
		require.NoError(t, i.Suspend(t.Context(), "Ana"))
		requireCode(t, wire.CodeSuspended, ana.standing(i))
		requireCode(t, wire.CodeSuspended, send(i, wire.RouteTokens, begun.request))
		requireCode(t, wire.CodeSuspended, w.newLaptop().join(i, w.invite(i, "Ana")))
		requireStanding(t, i, map[string]Standing{"Ana": Suspended})
		require.NoError(t, i.Resume(t.Context(), "Ana"))
		require.NoError(t, ana.getSearches(i, searchQuota))
	})
}

func TestOperatorsMistakesChangeNothing(t *testing.T) {
	w := newWorld(t, func(spec *netsetup.Spec) { spec.Params.Quotas[wire.ForTraffic] = 0 })
	i, ctx := w.open(sqlstore.Memory), t.Context()
	ana := w.admit(i, "Ana")
	for _, name := range []string{" ", "a\nb", "\x1b[2J", "a\u202eb", "\xff", strings.Repeat("a", MaxNameSize+1)} {
		_, err := i.Invite(ctx, name, day)
		require.ErrorContains(t, err, "printable")
	}
	for _, life := range []time.Duration{0, MaxInvitationLife + 1} {
		_, err := i.Invite(ctx, "Ben", life)
		require.ErrorContains(t, err, "366 days")
	}
	require.ErrorIs(t, i.Suspend(ctx, "Ben"), ErrNoSuchMember)
	require.ErrorIs(t, i.Grant(ctx, "Ben", 1, wire.ForSearch, 1), ErrNoSuchMember)
	require.ErrorContains(t, i.Grant(ctx, "Ana", 9, wire.ForSearch, 1), "epoch 9")
	require.ErrorContains(t, i.Grant(ctx, "Ana", 1, wire.ForSearch, 0), "one token or more")
	require.ErrorContains(t, i.Grant(ctx, "Ana", 1, wire.ForTraffic, 1), "traffic is free")
	require.ErrorContains(t, i.GrantAll(ctx, "Ana", 1, wire.Counts{1, wire.MaxQuota}), "cannot exceed")
	allowance, err := ana.allowance(i, 1)
	require.NoError(t, err)
	require.Equal(t, w.Epochs[0].Params.Quotas, allowance.Granted)
	requireStanding(t, i, map[string]Standing{"Ana": Active})
}

func TestMembersAreBounded(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	execute(t, i, `WITH RECURSIVE n(v) AS (SELECT 1 UNION ALL SELECT v + 1 FROM n WHERE v < $1) INSERT INTO members (name) SELECT v FROM n`, MaxMembers-1)
	w.admit(i, "Ana")
	_, err := i.Invite(t.Context(), "Ben", day)
	requireCode(t, wire.CodeFull, err)
	w.admit(i, "Ana")
}

func TestConcurrentInvitationsMakeOneMember(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		processes := []*Issuer{w.open(location), w.open(location)}
		invitations := make([]wire.Invitation, 6)
		together(len(invitations), func(n int) {
			var err error
			invitations[n], err = processes[n%2].Invite(t.Context(), "Ana", day)
			assert.NoError(t, err)
		})
		var admitted atomic.Int64
		together(len(invitations), func(n int) {
			if w.newLaptop().join(processes[n%2], invitations[n]) == nil {
				admitted.Add(1)
			}
		})
		require.EqualValues(t, 1, admitted.Load())
	})
}
