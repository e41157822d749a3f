package issuer

import (
	"bytes"
	"context"
	"crypto/rand"
	"database/sql"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Two answers under one of Abe's secrets reveal the private key. So secrets live only in the memory
// of the process that drew them, where no crash, restored backup or second process can bring one
// back, and they are tied to one request before its answer is stored or sent.
//
// The store holds the session's name. Charging and declaring a session expired both remove it under
// the member's lock, so a request that was told "expired" is never charged, not even by another process.

const (
	// MaxSessions are open at once in one process, at most one for each member.
	MaxSessions = 1024
	SessionLife = 10 * time.Minute
)

var errSessionExpired = wire.Refuse(http.StatusConflict, wire.CodeSessionExpired,
	"The session is over, and nothing was charged for this request. Ask for new commitments.")

type session struct {
	name    wire.Session
	epoch   uint32
	purpose wire.Purpose
	ends    wire.Time
	secrets [][]byte
	// request is the only one that the secrets may answer, once it is set.
	request []byte
}

func (s *session) mayAnswer(request wire.TokensRequest, id []byte) bool {
	return s != nil && s.name == request.Session && s.epoch == request.Epoch && s.purpose == request.Purpose &&
		(s.request == nil || bytes.Equal(s.request, id))
}

func (i *Issuer) commitments(ctx context.Context, request wire.CommitmentsRequest) (answer wire.Commitments, err error) {
	o, err := i.takeOrder(ctx, request.Credential, request.Epoch, request.Purpose, int64(request.Count))
	if err != nil {
		return answer, err
	}
	if !o.keys.Scheme.Interactive() {
		return answer, malformed("This network's tokens need no commitments.")
	}
	leave, err := i.desks.enter(ctx, o.member)
	if err != nil {
		return answer, err
	}
	defer leave()

	s := &session{epoch: request.Epoch, purpose: o.purpose, ends: i.clock().Add(wire.SpanOf(SessionLife)), secrets: make([][]byte, o.count)}
	rand.Read(s.name[:])
	if err := i.db.Read(ctx, func(tx *sql.Tx) error { return o.checkQuota(ctx, tx) }); err != nil {
		return answer, err
	}
	if err := i.desks.openSession(o.member, s, i.clock()); err != nil {
		return answer, err
	}
	answer = wire.Commitments{Session: s.name, Values: make([][]byte, o.count)}
	err = i.onAllCores(ctx, o.count, func(n int) (err error) {
		s.secrets[n], answer.Values[n], err = o.keys.signers[o.purpose].Commit()
		return err
	})
	if err == nil {
		err = i.asMember(ctx, o.credential, func(tx *sql.Tx, m *member) error { return storeSession(ctx, tx, m, s.name[:]) })
	}
	if err != nil {
		i.desks.closeSession(o.member, s.name)
	}
	return answer, err
}

// answerSession signs, which is cheap, and releases the answer only once it is stored with its charge.
func (i *Issuer) answerSession(ctx context.Context, o order, id []byte, request wire.TokensRequest) ([][]byte, error) {
	var fresh, answer []byte
	if s := i.desks.session(o.member, i.clock()); s.mayAnswer(request, id) {
		if len(s.secrets) != o.count {
			return nil, malformed("Send one blinded value for each commitment. Nothing was charged.")
		}
		responses, err := i.sign(ctx, o, s.secrets, request.Blinded)
		if err != nil {
			return nil, err
		}
		// Before the write, because one that reports failure may still have happened.
		s.request, fresh = id, wire.Encode(responses)
	}
	err := i.asMember(ctx, o.credential, func(tx *sql.Tx, m *member) (err error) {
		var repeated bool
		if answer, repeated, err = o.findCharge(ctx, tx, id); err != nil || repeated || !bytes.Equal(m.session, request.Session[:]) {
			return err
		}
		if err := storeSession(ctx, tx, m, nil); err != nil || fresh == nil {
			return err
		}
		answer = fresh
		return o.charge(ctx, tx, id, answer)
	})
	if err != nil {
		return nil, err
	}
	i.desks.closeSession(o.member, request.Session)
	if answer == nil {
		return nil, errSessionExpired
	}
	return wire.Decode[[][]byte](answer)
}

func storeSession(ctx context.Context, tx *sql.Tx, m *member, name []byte) error {
	_, err := tx.ExecContext(ctx, `UPDATE members SET session = $2 WHERE name = $1`, m.name, name)
	return err
}
