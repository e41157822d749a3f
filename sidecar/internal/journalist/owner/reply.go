package owner

import (
	"context"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxWaitingQueries bounds the searches that wait for an answer. Later ones are not answered.
const MaxWaitingQueries = 50_000

const day = wire.Span(24 * time.Hour / time.Millisecond)

type waitingQuery struct {
	ID    wire.Hash
	Query wire.Query
	At    wire.Time
}

type replyTally struct {
	Waiting  int
	Day      wire.Time
	Answered int
}

const (
	// waitingQueries is in order of time. seenQueries outlasts every token that could repost one.
	waitingQueries table.Of[waitingQuery] = "query"
	seenQueries    table.Of[wire.Time]    = "seen-query"
	// batchedQueries are those whose replies wait in the outbox.
	batchedQueries table.Of[waitingQuery] = "batched-query"
	tally          table.One[replyTally]  = "reply-tally"
	replyBox       outbox.Box             = "replies"
)

// answeredOn counts from the last day seen, so setting the clock back frees no answers.
func (t replyTally) answeredOn(now wire.Time) int {
	if now.Floor(day) > t.Day {
		return 0
	}
	return t.Answered
}

// QueueQuery cannot tell this member's own searches from any other.
func QueueQuery(tx table.Tx, entry *wire.Checked, at wire.Time) {
	id, counts := entry.ID(), tally.Get(tx)
	if seenQueries.Has(tx, id[:]) || counts.Waiting >= MaxWaitingQueries {
		return
	}
	params := entry.Epoch.Params
	seenQueries.Put(tx, id[:], entry.Epoch.End.Add(params.Retention+4*params.Window))
	waitingQueries.Put(tx, slices.Concat(table.Key(at), id[:]), waitingQuery{id, entry.Query, at})
	counts.Waiting++
	tally.Set(tx, counts)
}

func dropOldQueries(tx table.Tx, now wire.Time, params wire.Params) {
	dropped := 0
	waitingQueries.While(tx, nil, func(key []byte, row waitingQuery) bool {
		old := row.At.Add(params.Retention+params.Window) <= now
		if old {
			waitingQueries.Delete(tx, key)
			dropped++
		}
		return old
	})
	tally.Change(tx, func(t *replyTally) { t.Waiting -= dropped })
}

// requeueBatch has a discarded batch's queries answered afresh.
func requeueBatch(tx table.Tx) {
	batchedQueries.Each(tx, nil, func(key []byte, row waitingQuery) {
		batchedQueries.Delete(tx, key)
		waitingQueries.Put(tx, key, row)
		tally.Change(tx, func(t *replyTally) { t.Waiting++ })
	})
}

// replyJob is the paper's Reply, in shuffled batches on a schedule of their own.
func (o *Owner) replyJob() schedule.Job {
	backlog := false
	return schedule.Job{
		Name: "replies",
		Wait: func(dice schedule.Dice) time.Duration {
			if backlog {
				return dice.Exponential(o.Params().ReplyGap.Duration() / 8)
			}
			return dice.Exponential(o.Params().ReplyGap.Duration())
		},
		Run: func(ctx context.Context, _ schedule.Dice) (err error) {
			backlog, err = o.reply(ctx)
			return err
		},
	}
}

type batch struct {
	from    publication
	keys    [][]byte
	queries []waitingQuery
	replies []wire.Reply
	prekeys []mailbox.Prekey
}

func (o *Owner) reply(ctx context.Context) (backlog bool, err error) {
	line, open := o.FreshLine()
	if !open || o.View().Revoked() {
		return false, nil
	}
	var next batch
	var own identity
	var paused, retrying bool
	err = table.View(o.Store, func(tx table.Tx) {
		own, paused, retrying = self.Get(tx), settings.Row.Get(tx).Paused, replyBox.Full(tx)
		if !paused && !retrying {
			next = chooseBatch(tx, line.Now)
		}
	})
	if err != nil || paused || (!retrying && len(next.queries) == 0) {
		return false, err
	}
	next.answer(search.Owner{Signing: own.Signing, Identity: own.Public, Secret: next.from.Secret, Filter: next.from.Shape.Filter, Epoch: line.Epoch})
	line.Hub.SignBatch = func(batch wire.Entry) wire.Signer { return wire.SignBatch(own.Signing, own.Public, batch) }
	err = replyBox.Send(ctx, line, outbox.Sender{
		Fill:   func(tx table.Tx) (outbox.Item, bool) { return next.commit(tx, line, o.listener) },
		Settle: func(tx table.Tx, _ outbox.Item, _ wire.Code) { batchedQueries.Clear(tx, nil) },
	})
	if err == nil {
		o.Notices.Clear(notice.HubFull)
	}
	return err == nil && len(next.queries) == wire.MaxRepliesPerBatch, err
}

// chooseBatch holds to the owner's own cap, whatever the issuers have handed out.
func chooseBatch(tx table.Tx, now wire.Time) batch {
	next := batch{from: published.Get(tx)}
	room := min(settings.Row.Get(tx).DailyCap-tally.Get(tx).answeredOn(now), wire.MaxRepliesPerBatch)
	if room > 0 && isLive(tx, next.from) {
		waitingQueries.While(tx, nil, func(key []byte, row waitingQuery) bool {
			next.keys, next.queries = append(next.keys, key), append(next.queries, row)
			return len(next.keys) < room
		})
	}
	return next
}

func (b *batch) answer(owner search.Owner) {
	b.replies, b.prekeys = make([]wire.Reply, len(b.queries)), make([]mailbox.Prekey, len(b.queries))
	search.InParallel(len(b.queries), func(i int) {
		// A query with an unusable key gets no reply, from any owner.
		b.replies[i], b.prekeys[i], _ = owner.Reply(b.queries[i].ID, b.queries[i].Query)
	})
}

// commit stores the batch's effects, unless the journalist withdrew or paused while it was computed.
func (b *batch) commit(tx table.Tx, line outbox.Line, listener crossing.Listener) (outbox.Item, bool) {
	own, params := published.Get(tx), line.Epoch.Params
	if len(b.queries) == 0 || own.Secret != b.from.Secret || settings.Row.Get(tx).Paused {
		return outbox.Item{}, false
	}
	var replies []wire.Reply
	taken := 0
	for i, key := range b.keys {
		if !waitingQueries.Has(tx, key) {
			continue
		}
		waitingQueries.Delete(tx, key)
		if taken++; b.replies[i].Sealed != nil {
			replies = append(replies, b.replies[i])
			batchedQueries.Put(tx, key, b.queries[i])
			listener.Listen(tx, crossing.Prekey{Prekey: b.prekeys[i], Filter: own.Shape.Filter, Until: line.Now.Add(crossing.PrekeyLife(params))})
		}
	}
	tally.Change(tx, func(t *replyTally) {
		*t = replyTally{Waiting: t.Waiting - taken, Day: max(t.Day, line.Now.Floor(day)), Answered: t.answeredOn(line.Now) + len(replies)}
	})
	own.Answered += len(replies)
	published.Set(tx, own)
	schedule.Secure().Shuffle(len(replies), func(a, b int) { replies[a], replies[b] = replies[b], replies[a] })
	entry := wire.Entry{Kind: wire.KindReplies, Body: wire.Encode(replies)}
	return outbox.Item{Post: wire.Post{Entry: entry}, Deadline: line.Now.Add(crossing.SearchLife(params))}, len(replies) > 0
}
