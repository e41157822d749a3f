package journalist

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/board"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// follower hands what the board read to the identities that it concerns.
type follower struct{ j *Journalist }

func (f follower) Queried(tx table.Tx, query *wire.Checked, at wire.Time) {
	owner.QueueQuery(tx, query, at)
}

func (f follower) Revoked(tx table.Tx, nym wire.Nym, params wire.Params, at wire.Time) {
	if nym == f.j.host.View().Nym {
		f.j.StopOwning(tx, params, at)
	} else {
		f.j.OwnerRevoked(tx, nym, params, at)
	}
}

func (f follower) Mailed(tx table.Tx, arrivals delivery.Arrivals) { f.j.ReadMail(tx, arrivals) }

func (f follower) HistoryChanged(tx table.Tx) { f.j.PostAgain(tx) }

func (f follower) NewWindow(tx table.Tx, now wire.Time, params wire.Params) {
	f.j.Querier.NewWindow(tx, now, params, board.Roster(tx, f.j.host.View().Nym))
	inUse := f.j.Talk.NewWindow(tx, now, params)
	f.j.Owner.NewWindow(tx, now, params, inUse)
	f.j.Enrolment.NewWindow(tx, now, params)
}

func (f follower) CaughtUp(tx table.Tx, now wire.Time, params wire.Params) {
	shown, known := board.Peer(tx, f.j.host.View().Nym)
	f.j.ReviewRecord(tx, shown, known, now, params)
}

func (f follower) FiltersArrived() { f.j.MatchWaiting() }

// listener lets the owner be made before talk, which needs the owner.
type listener struct{ j *Journalist }

func (l listener) Listen(tx table.Tx, prekey crossing.Prekey) { l.j.Listen(tx, prekey) }

func (l listener) StopListening(tx table.Tx, own wire.Nym, params wire.Params, now wire.Time) {
	l.j.StopListening(tx, own, params, now)
}
