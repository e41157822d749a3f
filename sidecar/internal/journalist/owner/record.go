package owner

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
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

// Contacts implements crossing.Publisher.
func (o *Owner) Contacts(tx table.Tx) []mailbox.Secret { return ownRecord.Get(tx).Contacts }

// PostAgain asks for a new record, with its filter, since the hub may have lost both.
func (o *Owner) PostAgain(tx table.Tx) {
	ownRecord.Change(tx, func(r *recordState) { r.Due, r.HubHolds = true, wire.Hash{} })
}

// isLive reports whether others can match replies made from this publication.
func isLive(tx table.Tx, own publication) bool {
	return !own.Held && ownRecord.Get(tx).Announced == own.Shape.Filter
}

// ReviewRecord asks for a new record when the contact key is old, or when the chain does not show the last one.
func (o *Owner) ReviewRecord(tx table.Tx, shown crossing.Peer, known bool, now wire.Time, params wire.Params) {
	own := ownRecord.Get(tx)
	overdue := now >= own.PostedAt.Add(max(params.Window/2, crossing.StalePeriods*params.Period))
	switch {
	case o.View().Revoked() || shown.Revoked:
		if known && overdue {
			o.reviewRevocation(tx, shown)
		}
		return
	case shown.Sequence > own.Sequence:
		o.overtaken(tx, shown)
		own.Sequence = shown.Sequence
	case own.Due || recordBox.Full(tx):
		return
	case overdue && (shown.Entry != own.Posted || shown.SeenAt == 0):
		// After a long absence the record may simply have lapsed.
		if own.Posted != (wire.Hash{}) && now < own.PostedAt.Add(params.Retention) {
			o.Notices.Warn(tx, notice.HubInconsistent)
		}
	case now < own.RotatesAt:
		return
	}
	own.Due = true
	ownRecord.Set(tx, own)
}

// overtaken handles a record that this vault did not make: it was restored from a backup, or its key
// was stolen. What it shares may have been withdrawn since, so it waits for the journalist's consent.
func (o *Owner) overtaken(tx table.Tx, shown crossing.Peer) {
	o.Notices.Warn(tx, notice.RecordOvertaken)
	if own := published.Get(tx); !own.Empty && own.Shape != shown.Publication {
		settings.Row.Change(tx, func(s *settings.Settings) { s.Paused = true })
	}
}

func (o *Owner) recordJobs(tx table.Tx) []schedule.Job {
	view, own := o.View(), self.Get(tx)
	switch {
	case own.Revoking && !own.Revoked:
		return []schedule.Job{{Name: "revoke", Wait: o.Periods(1.0 / 16), Run: o.postRevocation}}
	case !view.Revoked() && (ownRecord.Get(tx).Due || recordBox.Full(tx)):
		return []schedule.Job{{Name: "record", Wait: o.Periods(0.5), Run: o.postRecord}}
	}
	return nil
}

func (o *Owner) postRecord(ctx context.Context, _ schedule.Dice) error {
	line, open := o.FreshLine()
	view := o.View()
	if !open || view.Revoked() {
		return schedule.Done
	}
	secrets, err := o.secrets()
	if err != nil {
		return err
	}
	err = recordBox.Send(ctx, line, outbox.Sender{
		Fill: func(tx table.Tx) (outbox.Item, bool) { return nextRecord(tx, view, line) },
		Bind: func(body []byte, tokenKey wire.PublicKey) []byte {
			record, _ := wire.Decode[wire.Record](body) // made by nextRecord
			return wire.Encode(record.Sign(secrets.Signing, line.Epoch, tokenKey))
		},
		Settle: func(tx table.Tx, item outbox.Item, refusal wire.Code) { settleRecord(tx, item, refusal, line.Now) },
	})
	if err == nil || wire.CodeOf(err) != "" {
		// Whatever is still due is taken up after the next read of the chain.
		return schedule.Done
	}
	return err
}

func nextRecord(tx table.Tx, view *crossing.View, line outbox.Line) (outbox.Item, bool) {
	installStaged(tx, line.Now)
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
	own.Due, own.Sequence = false, max(own.Sequence, view.Peers[view.Nym].Sequence, uint64(line.Now.Floor(params.Window)))+1
	ownRecord.Set(tx, own)

	shape := published.Get(tx).Shape
	record := wire.Record{Owner: self.Get(tx).Public, Sequence: own.Sequence, Contact: own.Contacts[0].Public(), Publication: shape}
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
			// ReviewRecord tries again later, so a hub that refuses everything drains tokens slowly.
			r.Posted, r.PostedAt = wire.Hash{}, now
		}
	})
}
