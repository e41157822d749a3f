package journalist

import (
	"context"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxExpirySeconds is ten years.
const MaxExpirySeconds = 10 * 365 * 24 * 3600

func checkExpiry(seconds int) error {
	if seconds < 0 || seconds > MaxExpirySeconds {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_expiry", "The expiry must be between 0 (never) and %d seconds.", MaxExpirySeconds)
	}
	return nil
}

// SetExpiry erases each message that long after its time, and the conversation with the last.
func (j *Journalist) SetExpiry(conversationID string, seconds int) error {
	if err := checkExpiry(seconds); err != nil {
		return err
	}
	return j.changeConversation(conversationID, func(_ table.Tx, _ []byte, c *conversation) error {
		c.ExpireAfter = wire.SpanOf(time.Duration(seconds) * time.Second)
		return nil
	})
}

// expiryJob needs no network, so that a laptop kept offline still forgets.
func (j *Journalist) expiryJob() schedule.Job {
	var last time.Time
	return schedule.Job{
		Name: "expiry",
		Wait: func(schedule.Dice) time.Duration {
			if now := j.config.Now().Round(0); now.Sub(last) >= j.expiryGap() {
				return 0
			}
			return j.expiryGap()
		},
		Run: func(context.Context, schedule.Dice) error {
			last = j.config.Now().Round(0)
			return table.Update(j.store, j.expire)
		},
	}
}

func (j *Journalist) expiryGap() time.Duration { return max(j.params().Period.Duration(), time.Minute) }

func (j *Journalist) expire(tx table.Tx) {
	now := j.localNow()
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.ExpireAfter == 0 || c.LastRow == 0 {
			return
		}
		if c.UpdatedAt.Add(c.ExpireAfter) <= now {
			c.erase(tx, id, j.params(), j.now())
			return
		}
		before := c.Stored
		messages.While(tx, id, func(key []byte, stored message) bool {
			expired := stored.At.Add(c.ExpireAfter) <= now
			if expired {
				c.forget(stored)
				messages.Delete(tx, key)
			}
			return expired
		})
		if c.Stored != before {
			conversations.Put(tx, id, c)
		}
	})
}

func (c *conversation) forget(stored message) {
	if c.Stored--; stored.Unread {
		c.Unread--
	}
	c.Thread.Withdraw(stored.ThreadID)
	delete(c.Rows, stored.ThreadID)
}
