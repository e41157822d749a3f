package journalist

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// recordState is this member's side of her record.
type recordState struct {
	// Due asks for a new record.
	Due      bool
	Sequence uint64
	// Contacts are the current contact secret and, while others may still use it, the one before.
	Contacts  []mailbox.Secret
	RotatesAt wire.Time
	// Posted is the last record that the hub took.
	Posted   wire.Hash
	PostedAt wire.Time
	// Announced is that record's filter. HubHolds is the same, unless the hub may have lost it.
	Announced, HubHolds wire.Hash
}

const (
	ownRecord table.One[recordState] = "record"
	recordBox outbox.Box             = "record"
)

func contactSecrets(tx table.Tx) []mailbox.Secret { return ownRecord.Get(tx).Contacts }

// isLive reports whether others can match replies made from this publication.
func isLive(tx table.Tx, own publication) bool {
	return ownRecord.Get(tx).Announced == own.Shape.Filter
}

// reviewRecord asks for a new record when the contact key is old, or when the chain does not show the last one.
func (j *Journalist) reviewRecord(tx table.Tx, state chainState, params wire.Params) {
	own, now := ownRecord.Get(tx), state.Cursor.Time
	shown, known := peers.Get(tx, j.view().nym[:])
	overdue := now >= own.PostedAt.Add(max(params.Window/2, stalePeriods*params.Period))
	switch {
	case j.view().revoked() || shown.Revoked:
		if known && overdue {
			j.reviewRevocation(tx, shown)
		}
		return
	case shown.Sequence > own.Sequence:
		j.overtaken(tx, shown)
		own.Sequence = shown.Sequence
	case own.Due || recordBox.Full(tx):
		return
	case overdue && (shown.Entry != own.Posted || shown.SeenAt == 0):
		// After a long absence the record may simply have lapsed.
		if own.Posted != (wire.Hash{}) && now < own.PostedAt.Add(params.Retention) {
			j.warn(tx, HubInconsistent)
		}
	case now < own.RotatesAt:
		return
	}
	own.Due = true
	ownRecord.Set(tx, own)
}

// overtaken handles a record that this vault did not make: it was restored from a backup, or its key
// was stolen. What it shares may have been withdrawn since, so it waits for the journalist's consent.
func (j *Journalist) overtaken(tx table.Tx, shown peer) {
	j.warn(tx, RecordOvertaken)
	if own := published.Get(tx); !own.Empty && own.Shape != shown.Publication {
		settings.Change(tx, func(s *Settings) { s.Paused = true })
	}
}

func (j *Journalist) recordJobs(tx table.Tx) []schedule.Job {
	view := j.view()
	switch {
	case view.self.Revoking && !view.self.Revoked:
		return []schedule.Job{{Name: "revoke", Wait: j.periods(1.0 / 16), Run: j.postRevocation}}
	case !view.revoked() && (ownRecord.Get(tx).Due || recordBox.Full(tx)):
		return []schedule.Job{{Name: "record", Wait: j.periods(0.5), Run: j.postRecord}}
	}
	return nil
}

func (j *Journalist) postRecord(ctx context.Context, _ schedule.Dice) error {
	line, open := j.freshLine()
	view := j.view()
	if !open || view.revoked() {
		return schedule.Done
	}
	err := recordBox.Send(ctx, line, outbox.Sender{
		Fill: func(tx table.Tx) (outbox.Item, bool) { return nextRecord(tx, view, line) },
		Bind: func(body []byte, tokenKey wire.PublicKey) []byte {
			record, _ := wire.Decode[wire.Record](body) // made by nextRecord
			return wire.Encode(record.Sign(view.self.Signing, line.Epoch, tokenKey))
		},
		Settle: func(tx table.Tx, item outbox.Item, refusal wire.Code) { settleRecord(tx, item, refusal, line.Now) },
	})
	if err == nil || wire.CodeOf(err) != "" {
		// Whatever is still due is taken up after the next read of the chain.
		return schedule.Done
	}
	return err
}

func nextRecord(tx table.Tx, view *snapshot, line outbox.Line) (outbox.Item, bool) {
	own, params := ownRecord.Get(tx), line.Epoch.Params
	if !own.Due {
		return outbox.Item{}, false
	}
	if line.Now >= own.RotatesAt {
		own.Contacts = append([]mailbox.Secret{mailbox.NewSecret()}, own.Contacts[:min(len(own.Contacts), 1)]...)
		// All members rotate at the same boundaries, so the rhythm does not date a joining.
		own.RotatesAt = line.Now.Floor(params.Rotation).Add(params.Rotation)
	}
	// Counting from the window's time passes even a record that both this vault and the hub have lost.
	own.Due, own.Sequence = false, max(own.Sequence, view.peers[view.nym].Sequence, uint64(line.Now.Floor(params.Window)))+1
	ownRecord.Set(tx, own)

	shape := published.Get(tx).Shape
	record := wire.Record{Owner: view.self.Public, Sequence: own.Sequence, Contact: own.Contacts[0].Public(), Publication: shape}
	post := wire.Post{Entry: wire.Entry{Kind: wire.KindRecord, Body: wire.Encode(record)}}
	if own.HubHolds != shape.Filter {
		post.Filter = ownFilter.Get(tx)
	}
	return outbox.Item{Post: post, Receipt: shape.Filter[:]}, true
}

func settleRecord(tx table.Tx, item outbox.Item, refusal wire.Code, now wire.Time) {
	ownRecord.Change(tx, func(r *recordState) {
		filter := wire.Hash(item.Receipt)
		switch {
		case refusal == "":
			r.Posted, r.PostedAt, r.Announced, r.HubHolds = item.Post.Entry.ID(), now, filter, filter
		case refusal == wire.CodeFilterMissing && len(item.Post.Filter) == 0:
			r.Due, r.HubHolds = true, wire.Hash{}
		default:
			// reviewRecord tries again later, so a hub that refuses everything drains tokens slowly.
			r.Posted, r.PostedAt = wire.Hash{}, now
		}
	})
}
