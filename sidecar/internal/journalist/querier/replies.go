package querier

import (
	"context"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	maxReposts = 3
	// maxRepliesRead bounds what members or the hub can make one search download.
	maxRepliesRead = 2 * wire.MaxCheckpointEntries
)

func (q *Querier) pollReplies(ctx context.Context, key []byte, query openQuery) error {
	line, open := q.SettledLine()
	if !open {
		return nil
	}
	params, now := line.Epoch.Params, q.LocalNow()
	last := now >= query.PostedAt.Add(crossing.SearchLife(params))
	// Reading one reply again shows whether the hub's list is still the same list.
	from := query.Read - min(query.Read, 1)
	page, err := line.Hub.Replies(ctx, wire.RepliesRequest{Query: query.Entry.ID(), From: from})
	if wire.CodeOf(err) == wire.CodeUnknownQuery {
		return table.Update(q.Store, func(tx table.Tx) { forgottenByHub(tx, key, query, params, last) })
	}
	// A hub that only ever fails must not keep a search polling often, or for ever.
	overdue := now >= query.PostedAt.Add(crossing.SearchLife(params)+params.Window)
	if err != nil {
		return errors.Join(err, table.Update(q.Store, func(tx table.Tx) {
			changeQuery(tx, key, func(q *openQuery) { q.PolledAt, q.More = now, false })
			if overdue {
				closeUnread(tx, key, query, params)
			}
		}))
	}
	answers := q.openReplies(query, page)
	defer q.MatchWaiting()
	return table.Update(q.Store, func(tx table.Tx) {
		if searches.Has(tx, key) {
			keepAnswers(tx, key, answers, q.View().Nym)
		}
		if page.First > query.Read {
			markMissed(tx, key)
		}
		changeQuery(tx, key, func(q *openQuery) {
			q.PolledAt, q.ReadAt = now, now
			q.advance(page, from)
			last = last && (!q.More || overdue)
		})
		if last {
			openQueries.Delete(tx, key)
		}
	})
}

func (q *openQuery) advance(page wire.ReplyPage, from uint32) {
	overlaps := q.Read > 0 && page.First == from
	if page.Total < q.Read || (overlaps && len(page.Sealed) > 0 && wire.Sum(page.Sealed[0]) != q.LastRead) {
		q.Read, q.More = 0, page.Total > 0
		return
	}
	before := q.Read
	if end := uint64(page.First) + uint64(len(page.Sealed)); len(page.Sealed) > 0 && end <= maxRepliesRead {
		q.Read, q.LastRead = uint32(end), wire.Sum(page.Sealed[len(page.Sealed)-1])
	}
	q.More = q.Read > before && q.Read < page.Total
}

func markMissed(tx table.Tx, key []byte) {
	changeSearch(tx, key, func(s *storedSearch) { s.Missed = true })
}

// closeUnread ends a round whose last read failed. That lost nothing if owners had stopped answering by the read before.
func closeUnread(tx table.Tx, key []byte, query openQuery, params wire.Params) {
	openQueries.Delete(tx, key)
	if query.More || query.ReadAt < query.PostedAt.Add(params.Retention+params.Window) {
		markMissed(tx, key)
	}
}

// forgottenByHub posts a search again if the hub lost it, as when it is restored from a backup.
func forgottenByHub(tx table.Tx, key []byte, query openQuery, params wire.Params, expired bool) {
	switch {
	case expired:
		closeUnread(tx, key, query, params)
	case query.Reposts >= maxReposts:
		failSearch(tx, key)
	default:
		changeQuery(tx, key, func(q *openQuery) { q.Reposts, q.Read = q.Reposts+1, 0 })
		queryBox(key).Put(tx, outbox.Item{Post: wire.Post{Entry: query.Entry}, Tokens: 1})
	}
}

func (q *Querier) openReplies(query openQuery, page wire.ReplyPage) []*search.Answer {
	if query.Secrets == nil || len(page.Sealed) == 0 || len(page.Sealed) > wire.MaxRepliesPerBatch {
		return nil
	}
	opener, id, epochs := query.Secrets.Opener(), query.Entry.ID(), q.View().Epochs
	answers := make([]*search.Answer, len(page.Sealed))
	search.InParallel(len(answers), func(i int) {
		if wire.Sum(page.Sealed[i]) == query.LastRead {
			return
		}
		if answer, err := search.OpenReply(opener, id, page.Sealed[i], epochs); err == nil {
			answers[i] = &answer
		}
	})
	return answers
}

// keepAnswers keeps each owner's first. The member's own was fetched like any other, and stops here.
func keepAnswers(tx table.Tx, key []byte, answers []*search.Answer, own wire.Nym) {
	room := -1
	for _, answer := range answers {
		if answer == nil || answer.Owner == own {
			continue
		}
		if room < 0 {
			room = max(maxRepliesRead-len(unmatched.Keys(tx, key)), 0)
		}
		if at := resultKey(key, answer.Owner); room > 0 && !results.Has(tx, at) && !unmatched.Has(tx, at) {
			unmatched.Put(tx, at, *answer)
			room--
		}
	}
}
