package issuer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// MaxMembers leaves room in the hub's checkpoint for a record and a revocation each.
	MaxMembers  = wire.MaxCheckpointEntries / 2
	MaxNameSize = 200
)

var (
	errNotMember = wire.Refuse(http.StatusForbidden, wire.CodeNotMember,
		"The issuer does not know this computer. Join again with a new invitation, or sign in.")
	errSuspended = wire.Refuse(http.StatusForbidden, wire.CodeSuspended,
		"Your membership is suspended. Ask your organisation.")
	errSignInNeeded = wire.Refuse(http.StatusForbidden, wire.CodeSignInNeeded,
		"Your last sign-in is too old. Sign in again.")
	errFull = wire.Refuse(http.StatusInsufficientStorage, wire.CodeFull,
		"The network has its limit of %d members, and can take no more.", MaxMembers)
	errZeroCredential = malformed("A credential must be drawn at random.")
)

// member is a row of the table members.
type member struct {
	name                                 string
	suspended                            bool
	credential, subject, signIn, session []byte
	invitationEnds, signInDay            sql.Null[int64]
}

const selectMembers = `SELECT name, suspended, credential, subject, sign_in, session, invitation_ends, sign_in_day FROM members`

func scanMember(row interface{ Scan(...any) error }) (*member, error) {
	var m member
	err := row.Scan(&m.name, &m.suspended, &m.credential, &m.subject, &m.signIn, &m.session, &m.invitationEnds, &m.signInDay)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return &m, err
}

// findMember reads the member who has a value in a unique column, or nil.
func (i *Issuer) findMember(ctx context.Context, column string, value any) (*member, error) {
	return scanMember(i.db.Row(ctx, selectMembers+" WHERE "+column+" = $1", value))
}

// lockMember is findMember, and keeps other processes from her row and her quotas until tx ends.
func (i *Issuer) lockMember(ctx context.Context, tx *sql.Tx, column string, value any) (*member, error) {
	query := selectMembers + " WHERE " + column + " = $1"
	if i.db.Postgres {
		query += " FOR UPDATE"
	}
	return scanMember(tx.QueryRowContext(ctx, query, value))
}

// changeMembers runs one change of membership at a time, over all processes.
func (i *Issuer) changeMembers(ctx context.Context, change func(*sql.Tx) error) error {
	return i.db.Write(ctx, func(tx *sql.Tx) error {
		if i.db.Postgres {
			if _, err := tx.ExecContext(ctx, `SELECT 1 FROM issuer_identity FOR UPDATE`); err != nil {
				return err
			}
		}
		return change(tx)
	})
}

func addMember(ctx context.Context, tx *sql.Tx, name string) error {
	var count int
	if err := tx.QueryRowContext(ctx, `SELECT count(*) FROM members`).Scan(&count); err != nil {
		return err
	}
	if count >= MaxMembers {
		return errFull
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO members (name) VALUES ($1)`, name)
	return err
}

// authenticate returns the member with that credential, if she may have tokens.
func (i *Issuer) authenticate(ctx context.Context, credential wire.Credential) (*member, error) {
	return i.inGoodStanding(i.findMember(ctx, "credential", stored(credential)))
}

// asMember authenticates inside a transaction that holds her lock.
func (i *Issuer) asMember(ctx context.Context, credential wire.Credential, change func(*sql.Tx, *member) error) error {
	return i.db.Write(ctx, func(tx *sql.Tx) error {
		m, err := i.inGoodStanding(i.lockMember(ctx, tx, "credential", stored(credential)))
		if err != nil {
			return err
		}
		return change(tx, m)
	})
}

func (i *Issuer) inGoodStanding(m *member, err error) (*member, error) {
	switch {
	case err != nil:
		return nil, err
	case m == nil:
		return nil, errNotMember
	case m.suspended:
		return nil, errSuspended
	case i.mustSignIn(m):
		return nil, errSignInNeeded
	}
	return m, nil
}

func (i *Issuer) mustSignIn(m *member) bool {
	return m.signInDay.Valid && dayOf(i.now().Add(-i.signInLifetime)) > m.signInDay.V
}

func stored(credential wire.Credential) []byte {
	commitment := credential.Commitment()
	return commitment[:]
}

func digest(domain string, parts ...[]byte) []byte {
	hash := wire.Digest("issuer/"+domain, parts...)
	return hash[:]
}

// cleanName admits only what is safe to print in a terminal.
func cleanName(name string) (string, error) {
	// The two joiners are part of Persian and Indic spelling.
	unprintable := func(r rune) bool { return !unicode.IsPrint(r) && r != '\u200c' && r != '\u200d' }
	name = norm.NFC.String(strings.TrimSpace(name))
	if name == "" || len(name) > MaxNameSize || !utf8.ValidString(name) || strings.ContainsFunc(name, unprintable) {
		return "", fmt.Errorf("a member's name must be one line of printable text, of 1 to %d bytes", MaxNameSize)
	}
	return name, nil
}
