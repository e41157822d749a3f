package talk

import (
	"cmp"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// repeatAcks holds when each role last sent an acknowledgement that brought nothing new.
const repeatAcks table.Of[wire.Time] = "repeat-ack"

// repeatAckGap is the least time between two of those, over all of a role's conversations.
func repeatAckGap(timing thread.Timing) wire.Span { return timing.FirstResend / 2 }

type turn struct {
	id []byte
	conversation
}

// nextTurn chooses the conversation for a stream's slot: the one that has waited longest.
// A repeated acknowledgement takes only a slot that would have been cover.
func (t *Talk) nextTurn(tx table.Tx, now wire.Time, timing thread.Timing, stream delivery.Stream) (turn, bool) {
	carried := t.carriedBy(tx, stream)
	// Where the roles must share a stream, nothing done to the pseudonym may delay the querier.
	slices.SortStableFunc(carried, func(a, b turn) int {
		return cmp.Or(cmp.Compare(b.role(), a.role()), cmp.Compare(a.ServedAt, b.ServedAt))
	})
	for _, next := range carried {
		if next.Thread.WantsSlot(now, timing) {
			return next, true
		}
	}
	for _, next := range carried {
		role := []byte{byte(next.role())}
		last, _ := repeatAcks.Get(tx, role)
		if next.RepeatAck && (now >= last.Add(repeatAckGap(timing)) || now < last) {
			repeatAcks.Put(tx, role, now)
			return next, true
		}
	}
	return turn{}, false
}

func (t *Talk) carriedBy(tx table.Tx, stream delivery.Stream) []turn {
	var byRole [delivery.Roles][]turn
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.Session != nil {
			byRole[c.role()] = append(byRole[c.role()], turn{id, c})
		}
	})
	if stream.To == nil {
		return byRole[stream.Role]
	}
	// As an owner she keeps out of the streams that she writes in as a querier, while there is another.
	asking := t.byRecipient(tx, byRole[delivery.AsQuerier], nil)
	owning := t.byRecipient(tx, byRole[delivery.AsOwner], asking)
	return slices.Concat(asking[*stream.To], owning[*stream.To])
}

// byRecipient sorts conversations into pairwise streams. An owner does not know her querier, so she
// borrows the stream of a member drawn at random. So does a querier whose owner has lapsed.
func (t *Talk) byRecipient(tx table.Tx, turns []turn, taken map[wire.Nym][]turn) map[wire.Nym][]turn {
	streams := map[wire.Nym][]turn{}
	if len(turns) == 0 {
		return streams
	}
	others := t.View().Others
	free := slices.DeleteFunc(slices.Clone(others), func(r delivery.Recipient) bool { return taken[r.Nym] != nil })
	if len(free) == 0 {
		free = others
	}
	isFree := func(nym wire.Nym) bool {
		return slices.ContainsFunc(free, func(r delivery.Recipient) bool { return r.Nym == nym })
	}
	for _, next := range turns {
		if next.Querier && isFree(next.Owner) {
			streams[next.Owner] = append(streams[next.Owner], next)
			continue
		}
		if !isFree(next.Borrowed) && len(free) > 0 {
			next.Borrowed = free[schedule.Secure().IntN(len(free))].Nym
			conversations.Put(tx, next.id, next.conversation)
		}
		streams[next.Borrowed] = append(streams[next.Borrowed], next)
	}
	return streams
}
