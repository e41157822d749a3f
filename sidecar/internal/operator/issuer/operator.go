package issuer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ErrNoSuchMember marks a name that the issuer does not know.
var ErrNoSuchMember = errors.New("no member has that name: 'issuer members' lists them")

// Standing says whether a member can get tokens, or why not.
type Standing string

const (
	Active       Standing = "active"
	Invited      Standing = "invited"
	NotJoined    Standing = "not-joined" // her invitation has expired, or she was signed out
	SignInNeeded Standing = "sign-in-needed"
	Suspended    Standing = "suspended"
)

// Member is what an operator sees of one.
type Member struct {
	Name     string
	Standing Standing
	SignsIn  bool
	// Granted and Issued count this issuer's signatures for the current epoch.
	Granted, Issued wire.Counts
}

// Members lists all members, by name.
func (i *Issuer) Members(ctx context.Context) (members []Member, err error) {
	epoch := i.keys.Load().epochs.At(i.clock())
	err = i.db.Read(ctx, func(tx *sql.Tx) error {
		if members, err = i.listMembers(ctx, tx); err != nil || epoch == nil {
			return err
		}
		for n := range members {
			if members[n].Granted, members[n].Issued, err = readQuota(ctx, tx, members[n].Name, epoch); err != nil {
				return err
			}
		}
		return nil
	})
	slices.SortFunc(members, func(a, b Member) int { return strings.Compare(a.Name, b.Name) })
	return members, err
}

func (i *Issuer) listMembers(ctx context.Context, tx *sql.Tx) (members []Member, err error) {
	rows, err := tx.QueryContext(ctx, selectMembers)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		m, err := scanMember(rows)
		if err != nil {
			return nil, err
		}
		members = append(members, Member{Name: m.name, Standing: i.standing(m), SignsIn: m.subject != nil})
	}
	return members, rows.Err()
}

func (i *Issuer) standing(m *member) Standing {
	switch {
	case m.suspended:
		return Suspended
	case i.isInvited(m):
		return Invited
	case m.credential == nil:
		return NotJoined
	case i.mustSignIn(m):
		return SignInNeeded
	}
	return Active
}

// HasJoined reports whether a member of that name has, or has had, a credential.
func (i *Issuer) HasJoined(ctx context.Context, name string) (bool, error) {
	name, err := cleanName(name)
	if err != nil {
		return false, err
	}
	m, err := i.findMember(ctx, "name", name)
	return m != nil && (m.credential != nil || !m.invitationEnds.Valid), err
}

// Grant raises a member's quota for one epoch. With several issuers, each must make the same grant.
func (i *Issuer) Grant(ctx context.Context, name string, epoch uint32, purpose wire.Purpose, count uint32) error {
	if purpose >= wire.Purposes {
		return errors.New("a grant is for search, record or traffic tokens")
	}
	var counts wire.Counts
	counts[purpose] = count
	return i.GrantAll(ctx, name, epoch, counts)
}

// GrantAll is Grant for several purposes: all of them, or none if it fails.
func (i *Issuer) GrantAll(ctx context.Context, name string, number uint32, counts wire.Counts) error {
	epoch := i.keys.Load().epochs.Number(number)
	if epoch == nil || epoch.End <= i.clock() {
		return fmt.Errorf("epoch %d is over, or has no manifest: 'network status' shows the current one", number)
	}
	if counts == (wire.Counts{}) {
		return errors.New("a grant must be of one token or more")
	}
	if counts[wire.ForTraffic] > 0 && epoch.Params.Quotas[wire.ForTraffic] == 0 {
		return errors.New("traffic is free in this network, so it needs no grant")
	}
	return i.changeMember(ctx, name, func(tx *sql.Tx, name string) error {
		for purpose, count := range counts {
			var extra int64
			err := tx.QueryRowContext(ctx, `INSERT INTO quotas (member, epoch, purpose, extra) VALUES ($1, $2, $3, $4)
				ON CONFLICT (member, epoch, purpose) DO UPDATE SET extra = quotas.extra + excluded.extra RETURNING extra`,
				name, int64(number), purpose, int64(count)).Scan(&extra)
			if err != nil {
				return err
			}
			if int64(epoch.Params.Quotas[purpose])+extra > wire.MaxQuota {
				return fmt.Errorf("a quota with its grants cannot exceed %d: grant fewer %s tokens", wire.MaxQuota, wire.Purpose(purpose))
			}
		}
		return nil
	})
}

// Suspend refuses a member further tokens and access keys. Those that she holds stay good.
func (i *Issuer) Suspend(ctx context.Context, name string) error {
	return i.updateMember(ctx, name, "suspended = TRUE")
}

// Resume reverses Suspend.
func (i *Issuer) Resume(ctx context.Context, name string) error {
	return i.updateMember(ctx, name, "suspended = FALSE")
}

// SignOut ends a member's credential and invitation, as when her computer is lost. She may join again.
func (i *Issuer) SignOut(ctx context.Context, name string) error {
	return i.updateMember(ctx, name, "credential = NULL, invitation = NULL, invitation_ends = NULL, sign_in = NULL, session = NULL")
}

func (i *Issuer) updateMember(ctx context.Context, name, assignments string) error {
	return i.changeMember(ctx, name, func(tx *sql.Tx, name string) error {
		_, err := tx.ExecContext(ctx, "UPDATE members SET "+assignments+" WHERE name = $1", name)
		return err
	})
}

func (i *Issuer) changeMember(ctx context.Context, name string, change func(tx *sql.Tx, name string) error) error {
	name, err := cleanName(name)
	if err != nil {
		return err
	}
	return i.changeMembers(ctx, func(tx *sql.Tx) error {
		if m, err := i.lockMember(ctx, tx, "name", name); err != nil {
			return err
		} else if m == nil {
			return ErrNoSuchMember
		}
		return change(tx, name)
	})
}
